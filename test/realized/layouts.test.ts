import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { realized } from '../../ts/index.js';
import { scratchFolder } from '../support/cli.js';
import { dataPath, testWithData } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { chunked, DAY, HOUR, START } from './support.js';

/** The quotes of test/fixtures/ticks/make.py. */
const QUOTES = Array.from({ length: 60 }, (_, at) => {
  const [time, points] = [START + 1000 + 61_000 * at, 110_000 + ((at * at) % 17)];
  const [date, clock] = new Date(time).toISOString().slice(0, 19).split('T');
  return { at, time, date, clock, bid: points / 1e5, ask: (points + 4) / 1e5, size: 1 + ((at * 7) % 5) };
});
type Quote = (typeof QUOTES)[number];
const csv = (header: string, line: (quote: Quote) => string, quotes = QUOTES) =>
  `${header && `${header}\n`}${quotes.map(line).join('\n')}\n`;
const PLAIN = csv('time,bid,ask', ({ time, bid, ask }) => `${time},${bid},${ask}`);
const column = (name: 'time' | 'bid' | 'ask') => Float64Array.from(QUOTES, (quote) => quote[name]);
const mids = await realized({ time: column('time'), bid: column('bid'), ask: column('ask') });
const trades = await realized({ time: column('time'), price: column('bid') });
const fixture = (name: string) => readFileSync(`test/fixtures/ticks/${name}`);
const digits = (text: string) => text.replace(/\D/g, '');
const comma = (value: number) => String(value).replace('.', ',');

test('typed arrays give their first and last quote', () => {
  expect(mids.input).toMatchObject({
    ...{ ticks: 60, priceKind: 'mid', skipped: 0 },
    first: { time: '2024-01-02T00:00:01Z', price: 1.10002 },
    last: { time: '2024-01-02T01:00:00Z', price: 1.10015 },
  });
});

test.each<[string, string, (quote: Quote) => string]>([
  ['HistData', '', (q) => `${digits(q.date)} ${digits(q.clock)}000,${q.bid},${q.ask},0`],
  ['TrueFX', '', (q) => `EUR/USD,${digits(q.date)} ${q.clock}.000,${q.bid},${q.ask}`],
  [
    'Dukascopy',
    'Gmt time,Ask,Bid,AskVolume,BidVolume\r',
    (q) => `02.01.2024 ${q.clock}.000,${q.ask},${q.bid},1.5,2\r`,
  ],
  [
    'MetaTrader 5',
    '<DATE>\t<TIME>\t<BID>\t<ASK>\t<LAST>\t<VOLUME>\t<FLAGS>',
    (q) => `2024.01.02\t${q.clock}\t${q.bid}\t${q.ask}\t\t\t6`,
  ],
  [
    'Tardis',
    'exchange,symbol,timestamp,local_timestamp,ask_amount,ask_price,bid_price,bid_amount',
    (q) => `x,AB,${q.time}000,${q.time + 9}000,1.1,${q.ask},${q.bid},1.1`,
  ],
  [
    'Binance book',
    'update_id,best_bid_price,best_bid_qty,best_ask_price,best_ask_qty,transaction_time',
    (q) => `${1.7e12 + q.at},${q.bid},1,${q.ask},2,${q.time}`,
  ],
  ['the ask first, with no header', '', (q) => `${q.time / 1000},${q.ask},${q.bid},${q.size}`],
  ['sizes between the sides', '', (q) => `${q.time}000000|${q.bid}|${100 * q.size}|${q.ask}|${q.size}`],
  ['decimal commas', 'Datum;Zeit;Geld;Brief', (q) => `02.01.2024;${q.clock};${comma(q.bid)};${comma(q.ask)}`],
  [
    'quoted cells and a title',
    'Quotes of the day\n"t","Bid","Ask"',
    (q) => `"Jan 2, 2024 ${q.clock}","${q.bid}","${q.ask}"`,
  ],
  [
    'an index and an offset',
    ',datetime,bid,ask',
    (q) => `${q.at},${new Date(q.time + 2 * HOUR).toISOString().slice(0, 19)}+02:00,${q.bid},${q.ask}`,
  ],
  ['spaces', '', (q) => `${q.date} ${q.clock} ${q.bid} ${q.ask}`],
  [
    'a clock without its leading zeros',
    'date,time,bid,ask',
    (q) => `20240102,${+digits(q.clock)},${q.bid},${q.ask}`,
  ],
  ['fourteen digits', '', (q) => `${digits(q.date + q.clock)},${q.bid},${q.ask}`],
])('quotes are found in %s', async (_, header, line) => {
  expect((await realized(csv(header, line))).periods).toEqual(mids.periods);
});

test.each<[string, string, (quote: Quote) => string]>([
  ['Kraken', '', (q) => `${q.time / 1000},${q.bid},${q.size / 3}`],
  [
    'Binance, with numbers that look like seconds',
    '',
    (q) =>
      `${1.7e9 + q.at},${q.bid},${q.size / 3},${1.8e9 + 3 * q.at},${1.8e9 + 3 * q.at},${q.time},True,True`,
  ],
  [
    'Binance trades',
    'id,price,qty,quote_qty,time,is_buyer_maker',
    (q) => `${q.at},${q.bid},1,${q.bid},${q.time},true`,
  ],
  ['NinjaTrader', '', (q) => `${digits(q.date)} ${digits(q.clock)} 0000000;${q.bid};${q.size}`],
  ['a size before the price', '', (q) => `${q.date}T${q.clock}Z,${q.size},${q.bid}`],
  [
    'Binance bars',
    '',
    (q) => `${q.time - 61_000},1.1,1.2,1.09,${q.bid},${q.size},${q.time - 1},9.5,3`.replace('1.2,', '1.11,'),
  ],
])('prices are found in %s', async (_, header, line) => {
  expect((await realized(csv(header, line))).periods).toEqual(trades.periods);
});

test('an option tells apart columns whose names differ only in case', async () => {
  const text = csv('t,T,P,p', (q) => `${q.time + DAY},${q.time},${q.size},${q.bid}`);
  expect((await realized(text, { timeColumn: 'T', priceColumn: 'p' })).periods).toEqual(trades.periods);
});

test('options override what would be found', async () => {
  const text = csv('a:b:c', (q) => `${q.time - START}:${q.ask}:${q.bid}`);
  const { input, periods } = await realized(text, {
    separator: ':',
    timeColumn: 'a',
    priceColumn: 3,
    epochUnit: 'ms',
  });
  expect([input.first.time, periods[0].rv]).toEqual(['1970-01-01T00:00:01Z', trades.periods[0].rv]);
  const naive = csv('time,price', (q) => `${q.date} ${q.clock},${q.bid}`);
  for (const [inputTz, time] of [
    ['UTC-5', '02T05:00'],
    ['America/New_York+7', '01T22:00'],
    ['Asia/Kolkata', '01T18:30'],
  ])
    expect((await realized(naive, { inputTz })).input).toMatchObject({
      first: { time: `2024-01-${time}:01Z` },
      notes: [expect.stringContaining(inputTz)],
    });
});

test('the order of a date is settled by later dates, or else asked for', async () => {
  const day = (date: string) => csv('', (q) => `${date} ${q.clock},${q.bid}`);
  const firstDay = async (...sources: string[]) => (await realized(sources)).periods[0].time;
  expect(await firstDay(day('01/05/2012'), day('01/06/2012'))).toBe('2012-01-05');
  expect(await firstDay(day('01/05/2012').replace(/.*\n/g, '$&'.repeat(99)) + day('13/05/2012'))).toBe(
    '2012-05-01',
  );
  await expectRefusal(realized(day('01/05/2012')), 'AMBIGUOUS_INPUT', /line 1: .*`dateOrder` to dmy or mdy/);
  expect((await realized(day('01/05/2012'), { dateOrder: 'mdy' })).periods[0].time).toBe('2012-01-05');
});

test('an archive may change to microseconds, and gain a header, between its files', async () => {
  const older = csv('', (q) => `${q.time},${q.bid},${q.ask}`, QUOTES.slice(0, 30));
  const newer = csv('time,bid,ask', (q) => `${q.time}000,${q.bid},${q.ask}`, QUOTES.slice(30));
  const report = Buffer.from('Status report\nGap of 62s found between 20240102000001 and 20240102000103.\n');
  const zip = zipSync({
    'a.csv': Buffer.from(newer),
    'b.csv.gz': [gzipSync(older), { level: 0 }],
    'c.txt': report,
  });
  for (const source of [zip, chunked(zip, [3, 100]), older + newer, [newer, older]])
    expect((await realized(source)).periods).toEqual(mids.periods);
});

test('every kind of source gives the same rows', async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'EURUSD/2024/00/02'), { recursive: true });
  writeFileSync(join(folder, 'EURUSD/2024/00/02/00h_ticks.bi5'), fixture('hour.bi5'));
  writeFileSync(join(folder, 'EURUSD/2024/00/02/01h_ticks.bi5'), '');
  const [bid, ask] = [column('bid'), column('ask')];
  const sources = [
    ...[
      new Blob([PLAIN]),
      new Blob([gzipSync(PLAIN)]).stream(),
      Readable.from(PLAIN.split(/(?<=\n)/)),
      folder,
    ],
    ...[
      Buffer.from(`\ufeff${PLAIN}`, 'utf16le'),
      `\ufeff${PLAIN}`,
      PLAIN.replaceAll('\n', '\r'),
      PLAIN.trimEnd(),
    ],
    Buffer.concat([gzipSync(PLAIN.slice(0, 99)), gzipSync(PLAIN.slice(99))]),
    ...[
      fixture('stamps.parquet'),
      'test/fixtures/ticks/text.parquet',
      chunked(fixture('stamps.parquet'), [9]),
    ],
    { time: BigInt64Array.from(QUOTES, ({ time }) => BigInt(time) * 1_000_000n), bid, ask },
    { time: QUOTES.map(({ time }) => new Date(time)), bid, ask },
  ];
  for (const [at, source] of sources.entries())
    expect((await realized(source)).periods, `source ${at}`).toEqual(mids.periods);
});

test('a .bi5 outside its folders takes its hour and its scale from options', async () => {
  await expectRefusal(realized(fixture('hour.bi5')), 'AMBIGUOUS_INPUT', /`hour: 2019/);
  expect(
    (await realized(fixture('hour.bi5'), { hour: '2024-01-02T00:00', priceScale: 1e5 })).periods,
  ).toEqual(mids.periods);
});

test('one symbol can be taken from a file of several', async () => {
  const text = csv(
    'symbol,time,bid,ask',
    (q) => `USD/JPY,${q.time - DAY},150,151\nEUR/USD,${q.time},${q.bid},${q.ask}`,
  );
  const { periods, input } = await realized(text, { symbol: 'eurusd' });
  expect([periods, input.symbol, input.reasons.otherSymbols]).toEqual([mids.periods, 'EUR/USD', 60]);
  await expectRefusal(realized(text, { symbol: 'GBP' }), 'TOO_FEW_ROWS', /120 ticks of other symbols/);
});

testWithData("the vendors' files are read as expected.json says", async () => {
  const entries = JSON.parse(readFileSync(dataPath('user-files/expected.json'), 'utf8')).filter(
    ({ ticks }) => ticks,
  );
  expect(entries).toHaveLength(10);
  for (const { file, ticks, priceKind, firstPrice, lastPrice, firstTime } of entries) {
    const { input } = await realized(dataPath(`user-files/${file}`), {
      inputTz: /-05:00$/.test(firstTime) ? 'UTC-5' : undefined,
    });
    expect([input.ticks, input.priceKind], file).toEqual([ticks, priceKind]);
    expectClose(input.first.price, firstPrice, 1e-12, file);
    expectClose(input.last.price, lastPrice, 1e-12, file);
    expect(Date.parse(input.first.time), file).toBe(Date.parse(firstTime.replace(/\.\d+$/, '$&Z')));
  }
});
