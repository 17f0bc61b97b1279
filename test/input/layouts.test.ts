import { expect, test } from 'vitest';
import { readSeries } from '../../ts/index.js';
import { type Bar, BARS, expectBars, lines, makeBars, PLAIN } from './samples.js';

const ohlc = ({ open, high, low, close }: Bar, separator = ',') => [open, high, low, close].join(separator);
const comma = (value: number) => String(value).replace('.', ',');
const grouped = (value: number, locale: string) => value.toLocaleString(locale, { minimumFractionDigits: 2 });
const written = ({ time }: Bar, locale: string, month: 'short' | 'long') =>
  new Date(time).toLocaleDateString(locale, { day: 'numeric', month, year: 'numeric', timeZone: 'UTC' });
const serial = ({ time }: Bar) => time / 86_400_000 + 25_569;
const REVERSED = BARS.toReversed();

const CLOSES: Record<string, string> = {
  'old Mac line ends': PLAIN.replaceAll('\n', '\r'),
  'doubled carriage returns': PLAIN.replaceAll('\n', '\r\r\n'),
  'a hint of the separator': `sep=;\n${PLAIN.replaceAll(',', ';')}`,
  'a Markdown table': lines('| Date | Close |\n|---|---:|', (b) => `| ${b.iso} | ${b.close} |`),
  'aligned columns': lines('Date        Adj Close   Volume', (b) => `${b.iso}   ${b.close}   ${b.volume}`),
  'whole lines in quotes': lines('"Date,Close"', (b) => `"${b.iso},${b.close}"`),
  'a name that spans two lines': lines(
    'Date,"Close\n(USD)",Volume',
    (b) => `${b.iso},${b.close},${b.volume}`,
  ),
  'a comment that spans two lines': lines(
    'date,note,close',
    (b, i) => `${b.iso},${i === 3 ? '"a,\nb"' : ''},${b.close}`,
  ),
  'stray quotes': lines('date,close,note', (b, i) => `${b.iso},${b.close},${{ 3: '"a', 5: 'b"' }[i] ?? ''}`),
  'row names with no name': lines('"Date" "Close"', (b, i) => `"${i + 1}" ${b.iso} ${b.close}`),
  'a zoo index': lines(
    '"Index","X.Open","X.Close","X.Volume"',
    (b) => `${b.iso},${b.open},${b.close},${b.volume}`,
  ),
  'a pandas index': lines(',Date,0', (b, i) => `${3 * i},${b.iso},${b.close}`),
  'a separator after the rows alone': lines('Päev;Väärtus', (b) => `${b.iso};${b.close};`),
  'an unnamed last column': lines('Date;Last;Close', (b) => `${b.iso};'${b.open};'${b.close};${b.low}`),
  'several times in a row': lines(
    'timeOpen;timeClose;timeHigh;name;priceClose',
    (b) => `${b.time};${b.time + 86_399_999};${b.time + 9e6};2781;${b.close}`,
  ),
  'an epoch of unknown name at the right': lines(
    'volume,close,window_start',
    (b) => `${b.volume},${b.close},${b.time}000000`,
  ),
  'a code for a name': lines('Date,7203', (b) => `${b.y}${b.m}${b.d},${b.close}`),
  'terminal notes above': lines(
    'Security,ABC Index\nStart Date,1/4/2021 0:00\nPeriod,D\nRows,40\n\nDate,PX_LAST,PX_VOLUME',
    (b) => `${+b.m}/${+b.d}/${b.y},${b.close},${b.volume}`,
    REVERSED,
  ),
  'a central bank with flags': `${lines(',ABC.D.1,ABC.D.1_FLAGS\n,Reference rate,\nDecimals,2,\nunit,USD,\nlast update,2021-03-01 16:00:00,', (b) => `${b.iso},${b.close},`)}2021-03-06,.,No value available\n"",Source: a bank`,
  'sections above': lines(
    '"TERMS"\n"https://example.org/terms"\n\n"SERIES"\n"id","label"\n"FXABC","A/B"\n\n"OBSERVATIONS"\n"date","FXABC"',
    (b) => `"${b.iso}","${b.close}"`,
  ),
  'a statistical long form': lines(
    'KEY,FREQ,CURRENCY,TIME_PERIOD,OBS_VALUE,OBS_STATUS,DECIMALS,UNIT_MULT',
    (b) => `X.D.A,D,USD,${b.iso},${b.close},A,4,0`,
  ),
  'a footer of extremes': `${PLAIN}\nHighest: 1600,Lowest: 1400\nAverage,1500.5\n`,
  'a repeated header': PLAIN.replace(BARS[20].iso, `date,close\n${BARS[20].iso}`),
  'a previous close first': lines(
    'Date ,Series ,PREV. CLOSE ,ltp ,close ,vwap ,52W H ',
    (b) => `${b.iso},EQ,${b.open},${b.high},${b.close},${b.low},2000`,
  ),
  'names with explanations': lines(
    'Date,Close Close price adjusted for splits.,Adj Close Adjusted close price adjusted for splits and dividends.',
    (b) => `${b.iso},${b.open},${b.close}`,
  ),
  'an expiry before the date': lines(
    'Expiry,Trade Date,Settle,Open Interest',
    (b) => `2021-06-18,${b.iso},${b.close},${b.volume}`,
  ),
  'a volume and no header': lines('', (b) => `${b.iso},${b.volume},${b.close}`),
  'dates along a row': `Name,${BARS.map((b) => b.iso)}\nGold,${BARS.map((b) => b.close)}\n`,
  'German money': lines(
    'Datum;Schlusskurs;Stück',
    (b) => `${b.d}.${b.m}.${b.y};${grouped(b.close, 'de')} €;${b.volume}`,
  ),
  'French spaces': lines('Date\tClôture', (b) => `${b.d}/${b.m}/${b.y}\t${grouped(b.close, 'fr')}`),
  'Swiss apostrophes': lines('Datum;Kurs', (b) => `${b.iso};${grouped(b.close, 'de-CH')}`),
  'quoted decimal commas': lines('Fecha,Cierre', (b) => `${b.d}-${b.m}-${b.y.slice(2)},"${comma(b.close)}"`),
  'year first in two digits': lines('date,close', (b) => `${b.y.slice(2)}/${b.m}/${b.d},${b.close}`),
  'six digits': lines(
    '<TICKER>,<PER>,<DATE>,<TIME>,<CLOSE>',
    (b) => `AB,D,${b.y.slice(2)}${b.m}${b.d},000000,${b.close}`,
  ),
  'day first in eight digits': lines('data;valor', (b) => `${b.d}${b.m}${b.y};${comma(b.close)}`),
  'three columns of date': lines('Year,Month,Day,Price', (b) => `${b.y},${+b.m},${+b.d},${b.close}`),
  'serial dates with no header': lines('', (b) => `${serial(b)},${b.close}`),
  'a closing time': lines('Date,Close', (b) => `${+b.m}/${+b.d}/${b.y} 16:00:00,${b.close}`),
  'midnight in Tokyo': lines('Date,Close', (b) => `${b.iso} 00:00:00+09:00,${b.close}`),
  'epochs that change unit': lines('time,close', (b, i) => `${b.time * (i < 25 ? 1 : 1000)},${b.close}`),
  nanoseconds: lines('ts_event,close', (b) => `${b.time}000000,${b.close}`),
  ...Object.fromEntries(
    ['en-GB', 'en-US', 'de', 'fr', 'es', 'pt', 'it', 'nl', 'sv', 'pl', 'tr', 'ru', 'ja', 'zh', 'ko'].map(
      (locale) => [
        `dates in ${locale}`,
        lines('date;close', (b, i) => `${written(b, locale, i % 2 ? 'short' : 'long')};${b.close}`),
      ],
    ),
  ),
};

test.each(Object.keys(CLOSES))('a file with %s', async (name) => {
  await expectBars(CLOSES[name]);
});

const FULL: Record<string, string> = {
  'no header': lines('', (b) => `${b.y}.${b.m}.${b.d},00:00,${ohlc(b)},${b.volume}`),
  'no header, newest first, low and high before open': lines(
    '',
    (b) => `${b.time / 1000},${b.low},${b.high},${b.open},${b.close},3.5`,
    REVERSED,
  ),
  'no header and the close first': lines('', (b) => `AB,${b.iso},${b.close},${b.high},${b.low},${b.open}`),
  'names in an unknown language': lines(
    'Päev,Avamine,Kõrgeim,Madalaim,Sulgemine,Maht',
    (b) => `${b.iso},${ohlc(b)},${b.volume}`,
  ),
  initials: lines('t,o,h,l,c,v', (b) => `${b.time},${ohlc(b)},${b.volume}`),
  'Russian names': lines(
    'Дата;Цена;Откр.;Макс.;Мин.;Изм. %',
    (b) => `${b.iso};${[b.close, b.open, b.high, b.low].map(comma).join(';')};0,1%`,
  ),
  'Korean names': lines(
    '일자,종가,대비,시가,고가,저가',
    (b) => `${b.iso},${b.close},1,${b.open},${b.high},${b.low}`,
  ),
  'a symbol in each name': lines(
    'Date,AB.Open,AB.High,AB.Low,AB.Close,AB.Volume,AB.Adjusted',
    (b) => `${b.iso},${ohlc(b)},1,${b.close}`,
  ),
  'adjusted columns of its own': lines(
    'date,open,high,low,close,adjOpen,adjHigh,adjLow,adjClose',
    (b) => `${b.iso},5,7,4,6,${ohlc(b)}`,
  ),
  'a symbol row above': lines(
    'Ticker,LOW,LOW,LOW,LOW\nPrice,Open,High,Low,Close\nDate,,,,',
    (b) => `${b.iso},${ohlc(b)}`,
  ),
  'a row of units': lines('Date,Open,High,Low,Close\n,USD,USD,USD,USD', (b) => `${b.iso},${ohlc(b)}`),
};

test.each(Object.keys(FULL))('bars with %s', async (name) => {
  const series = await expectBars(FULL[name]);
  for (const role of ['open', 'high', 'low']) expect([...series[role]]).toEqual(BARS.map((bar) => bar[role]));
});

test.each([
  ['named', 'Date,Open,High,Low,Close,Adj Close'],
  ['found by its values', ''],
])('open, high and low are scaled to an adjusted close that is %s', async (_, header) => {
  const factor = (index: number) => (index < 20 ? 0.5 : 1);
  const series = await readSeries(lines(header, (b, i) => `${b.iso},${ohlc(b)},${b.close * factor(i)}`));
  for (const [index, bar] of BARS.entries()) {
    expect(series.prices![index]).toBe(bar.close * factor(index));
    expect(series.high![index]).toBeCloseTo(bar.high * factor(index), 9);
  }
});

test.each([
  ['Date,Time,Close', (hour: number) => `01/13/2021,${hour}:30,`],
  ['Date,Time,Close', (hour: number) => `20210113,${hour}3000,`],
  ['Time,Date,Close', (hour: number) => `${hour % 12 || 12}:30 ${hour < 12 ? 'AM' : 'PM'},13-Jan-21,`],
  ['Date,Close', (hour: number) => `2021-01-13T${hour + 2}:30:00+02:00,`],
  ['Date,Close', (hour: number) => `${44209 + (hour + 0.5) / 24},`],
])('intraday rows under %s keep their time of day (%#)', async (header, stamp) => {
  const hours = BARS.slice(0, 8);
  const { input } = await readSeries(lines(header, (b, i) => stamp(9 + i) + b.close, hours));
  expect([input.first.time, input.last.time]).toEqual(['2021-01-13T09:30:00Z', '2021-01-13T16:30:00Z']);
});

test.each([
  [1968, (b: Bar) => `${b.m}/${b.d}/${b.y.slice(2)}`],
  [1999, (b: Bar) => `${b.d}/${b.m}/${b.y.slice(2)}`],
  [1969, (b: Bar) => b.time],
])('dates carry on across the end of %i', async (year, date) => {
  const bars = makeBars(700, { start: Date.UTC(year - 1, 5, 1) });
  await expectBars(
    lines('date,close', (b) => `${date(b)},${b.close}`, bars),
    {},
    bars,
  );
});

test.each(['202001', '2020-01', 'Jan 20', '2020M01'])(
  'months written as %s give 12 periods a year',
  async (first) => {
    const name = (month: number) => new Date(Date.UTC(2020, month)).toUTCString().slice(8, 11);
    const month = (at: number) =>
      first.replace(/01$/, String(at + 1).padStart(2, '0')).replace('Jan', name(at));
    const { input } = await readSeries(
      lines('date,close', (b, i) => `${month(i)},${b.close}`, BARS.slice(0, 12)),
    );
    expect(input).toMatchObject({ periodsPerYear: 12, last: { time: '2020-12-01' } });
  },
);

test.each([
  ['alone', lines('', (b) => b.close)],
  ['with decimal commas', lines('Kurs', (b) => comma(b.close))],
  ['with thousands commas', lines('', (b) => grouped(b.close, 'en'))],
  ['after a counter', lines('t,gold', (b, i) => `${i + 1},${b.close}`)],
])('undated prices %s', async (_, text) => {
  const { prices, time } = await readSeries(text);
  expect([time, Array.from(prices!)]).toEqual([undefined, BARS.map(({ close }) => close)]);
});
