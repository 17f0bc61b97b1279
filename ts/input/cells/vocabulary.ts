/**
 * What columns are called. Each entry is folded, with its spaces and marks taken out. For each role, the
 * first list is English and the second has the other languages.
 */
export const VOCABULARY = {
  date: [
    'date dates datetime timestamp tradedate tradingdate tradingday dt dtyyyymmdd yyyymmdd timeperiod asof ' +
      'asofdate effectivedate opentime snappedat unix epoch unixtime ts begin actionday calendarday caldt dlycaldt mthcaldt trddt',
    'datum data fecha dato tarih tanggal paivamaara ngay handelstag seance дата 日期 交易日期 交易日 业务日期 自然日 日付 ' +
      '年月日 날짜 일자 تاريخ תאריך วันที่ ημερομηνια',
  ],
  time: [
    'time',
    'zeit uhrzeit heure hora ora tijd tid czas godzina saat время 时间 更新时间 最后修改时间 時間 時刻 시간',
  ],
  year: ['year yr yyyy', 'jahr annee ano anno jaar rok yil год 年 년'],
  month: ['month mm', 'monat mois mes mese maand miesiac месяц 月 월'],
  day: ['day dd', 'tag jour dia giorno dag dzien gun день 日 일'],
  hour: ['hour hh', 'stunde'],
  symbol: [
    'symbol ticker tic code tscode stock stockcode security securityid secid instrument asset pair permno ' +
      'isin ric cusip contract seriesid coin currency stkcd gvkey',
    'wkn symbole simbolo codigo ativo titolo walor sembol тикер код инструмент 代码 股票代码 合约代码 证券代码 代號 ' +
      '證券代號 コード 銘柄コード 종목코드',
  ],
  adjusted: [
    'adjclose adjustedclose closeadj closeadjusted adjusted adjprice adjustedprice adjcloseprice',
    '复权收盘价 后复权收盘价 前复权收盘价 還原收盤價 調整後終値 終値調整値 調整終値 수정종가 수정주가',
  ],
  close: [
    'close closing closelast closeprice closingprice closevalue closeindexvalue pxlast pxclose clspric clsprc mclsprc',
    'schluss schlusskurs schlussstand cloture fermeture cierre fechamento fecho chiusura slot slotkoers ' +
      'slutkurs stangningskurs sluttkurs lukkekurs paatoskurssi zamkniecie zamkniecia kapanis penutupan ' +
      'закрытие закрытия закр 收盘 收盘价 收市 收市价 收盤 收盤價 收市價 收盤指數 終値 종가 إغلاق الإغلاق κλεισιμο',
  ],
  settlement: ['settle settlement', '结算价 清算値'],
  last: [
    'last lastprice ltp',
    'zuletzt letzter dernier ultimo laatste senaste siste viimeisin ostatnio simdi son terakhir 最新价 현재가',
  ],
  price: [
    'price prices prc px value obsvalue nav netassetvalue rate exchangerate mid midpoint spot level fixing',
    'kurs preis wert cours prix valeur precio valor cotizacion preco cotacao prezzo valore koers prijs pris ' +
      'cena fiyat harga цена курс значение 价格 價格 单位净值 净值 価格 株価 基準価額 가격',
  ],
  open: [
    'open opening pxopen opnpric opnprc mopnprc first',
    'eroffnung eroeffnung eroffnungskurs erster ouverture ouv apertura abertura oppning oppningskurs ' +
      'otwarcie otwarcia acilis pembukaan открытие открытия откр 开盘 开盘价 開盤 開盤價 開市 開盤指數 始値 시가',
  ],
  high: [
    'high highest hi max maximum pxhigh hghpric hiprc',
    'hoch hochst hochstkurs tageshoch haut plushaut maximo maxima massimo hoog hoogste hogsta najwyzszy ' +
      'maks maksimum yuksek tertinggi максимум макс 最高 最高价 最高價 最高指數 高 高値 고가',
  ],
  low: [
    'low lowest lo min minimum pxlow lwpric loprc',
    'tief tiefst tiefstkurs tagestief bas plusbas minimo minima laag laagste lagsta najnizszy dusuk ' +
      'terendah минимум мин 最低 最低价 最低價 最低指數 低 安値 저가',
  ],
  returns: [
    'return returns ret logret logreturn logreturns pctchange',
    'rendite renditen rendement rendimiento retorno rendimento доходность 收益率 수익률',
  ],
  counter: ['obs observation id no nr num row rownames idx unnamed sno srno', '序号'],
  /** Numbers that are no price. One of these words outweighs any other in a name. */
  other: [
    'volume vol volumes tickvol turnover trades transactions tradecount count quantity qty shares amount ' +
      'size interest openint oi change chg diff previous prev pre prior cap marketcap dividend dividends ' +
      'split splits factor gains spread ignore flag flags 52 52w ma sma ema rsi coverage ticks overnight',
    'volumen umsatz stuck stucke veranderung vortag var variation variacion variacao variazione veille ' +
      'anterior wolumen obrot zmiana hacim fark объем изм 成交量 成交额 成交金额 成交股數 涨跌 涨跌额 涨跌幅 ' +
      '漲跌 前收盘 昨收 换手率 总市值 流通市值 出来高 前日比 거래량 대비 등락률',
  ],
} as const;

/** Traded volume. "Vol" with anything beside it is more often a volatility. */
export const VOLUME =
  /^(?:vol|v|tickvol|volumen?|wolumen|hacim|объем|成交量|成交股數|出来高|거래량|(?!open|avg|average)[a-z]*volume(?:usd|btc)?)$/;

/** Words that mark a price as adjusted for splits and dividends. */
export const ADJUSTED =
  /^(?:adj|adjusted|bereinigt|bereinigter|angepasst|ajuste|ajustee|ajustado|ajus|aggiustata|rettificata)$/;

/** Words that do not tell one instrument from another. */
export const FILLERS =
  /^(?:\d[ab]?|24h|price|value|index|daily|px|de|do|di|du|kurs|cours|precio|preco|prezzo|цена|usd|eur|元|円)$/;

/** Names of roles that, in capitals, may be symbols instead. */
export const ALSO_SYMBOLS = /^(?:SPOT|NAV|RATE|MID|PX|RET)$/;

const side = (names: string): RegExp =>
  new RegExp(`^(?:best|price)?(?:${names})0?1?(?:price|px|prc|kurs|rate|quote|close)?0?[01]?$`);
/** The best bid and the best ask. They have no role, since neither is a series of prices by its name alone. */
export const SIDES = [
  side('bids?|bp|b|geld|申?买(?:一价|价一?)'),
  side('asks?|offer|ofr|ap|a|brief|申?卖(?:一价|价一?)'),
];

/** The date by the calendar. An exchange gives its evening session the next trading day. */
export const CALENDAR_DAY = /^(?:action|calendar|cal|natural|actual)(?:day|date|dt)$|^(?:自然日|业务日期)$/;

export const TRADING_DAY = /^trad(?:e|ing)(?:day|date)$|^交易日$/;

/** Realized measures with their sampling or their kernel in the name, as the Oxford-Man library has them. */
export const SAMPLED_MEASURE = /^(rv|bv|rk)(?:\d{1,2}(?:m|min)?|parzen|twoscale|th2)?(?:ss)?$/;

/** The symbols of kdb+ and TAQ. They have no role either, since SYM is also a share. */
export const TICK_SYMBOLS = /^(?:sym|symroot)$/;

/** The initials that services use, which count only when all four prices have one. */
export const INITIALS = { o: 'open', h: 'high', l: 'low', c: 'close', t: 'date', v: 'volume' } as const;
