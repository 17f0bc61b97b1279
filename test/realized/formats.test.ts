/** Files that hold the same trades in other ways give the same rows. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { realized } from '../../ts/index.js';
import { workbook } from '../input/workbook.js';
import { scratchFolder } from '../support/cli.js';
import { expectRefusal } from '../support/expect.js';
import { chunked, DAY, HOUR, SECOND, START, type Trade, tradesCsv, walk } from './support.js';

const TRADES = walk(600, 30).map(([time, price]): Trade => [
  START + 9 * HOUR + (time - START) * SECOND,
  price,
]);
const OPTIONS = { sample: '1m' };
const { periods: PERIODS } = await realized(tradesCsv(TRADES), OPTIONS);

const iso = (time: number) => new Date(time).toISOString().slice(0, 19);
const clock = (time: number) => iso(time).slice(11);
const serial = (time: number) => time / DAY + 25_569;
const lines = (header: string, line: (time: number, price: number, at: number) => string, trades = TRADES) =>
  `${header && `${header}\n`}${trades.map(([time, price], at) => `${line(time, price, at)}\n`).join('')}`;
const plain = (time: number, price: number) => `${iso(time)},${price}`;
const remarked = (trades: Trade[], every: number) =>
  lines(
    'time,note,price',
    (time, price, at) => `${time},${at % every === every - 1 ? '"late,\r\n""odd"" lot"' : ''},${price}`,
    trades,
  );

async function expectTrades(content: string | Uint8Array, options = {}, name = 'ticks') {
  const { periods, input } = await realized({ name, content }, { ...OPTIONS, ...options });
  expect(periods).toEqual(PERIODS);
  return input;
}

test.each<[string, string | Uint8Array]>([
  ['JSON Lines', lines('', (time, price) => JSON.stringify({ data: { time, price: `${price}` } }))],
  ['JSON', JSON.stringify({ trades: TRADES.map(([time, price]) => ({ time, price })) })],
  [
    'a workbook',
    workbook({
      A: lines(
        '<row><c t="inlineStr"><is><t>Time</t></is></c><c t="inlineStr"><is><t>Price</t></is></c></row>',
        (time, price) => `<row><c s="1"><v>${serial(time)}</v></c><c><v>${price}</v></c></row>`,
      ),
    }),
  ],
  ['newest first', lines('time,price', plain, TRADES.toReversed())],
  ['a footer', `${lines('time,price', plain)}\nTotal,600\nPrices are delayed.\n`],
  [
    'a code page',
    Buffer.from(
      lines('heure;prix;marché', (time, price) => `${iso(time)};${price};Zürich`),
      'latin1',
    ),
  ],
  ['serial dates', lines('Date,Price', (time, price) => `${serial(time)},${price}`)],
  [
    'the name of a place',
    lines('time,price', (time, price) => `${iso(time - 5 * HOUR)} US/Eastern,${price}`),
  ],
  ['line breaks in quotes', remarked(TRADES, 7)],
  [
    "kdb+'s stamps",
    lines(
      'time,price',
      (time, price) => `${iso(time).replaceAll('-', '.').replace('T', 'D')}.000000000,${price}`,
    ),
  ],
  [
    "kdb+'s spans",
    lines('date,sym,time,price', (time, price) => `2024.01.02,IBM,0D${clock(time)}.000000000,${price}`),
  ],
  [
    'Chinese names',
    lines(
      '交易日,合约代码,最新价,最后修改时间,业务日期',
      (time, price) => `20240103,cu2405,${price},${clock(time)},20240102`,
    ),
  ],
  [
    'the largest float for no quote',
    lines(
      'time,bid,ask',
      (time, price, at) =>
        `${plain(time, price)},${price}${at % 50 < 30 ? `\n${plain(time, price)},${Number.MAX_VALUE}` : ''}`,
    ),
  ],
  [
    'a trading day beside the calendar day',
    lines(
      'TradingDay,LastPrice,UpdateTime,ActionDay',
      (time, price) => `20240103,${price},${clock(time)},20240102`,
    ),
  ],
])('%s', (_, content) => expectTrades(content));

test('line breaks in quotes may lie across chunks, or late in a file that workers read', async () => {
  const cuts = Array.from({ length: 2000 }, (_, at) => 7 * at);
  expect((await realized(chunked(remarked(TRADES, 7), cuts), OPTIONS)).periods).toEqual(PERIODS);
  const [many, path] = [walk(900_000, 100), join(scratchFolder(), 'ticks.csv')];
  writeFileSync(path, remarked(many, 400_000));
  expect((await realized({ path }, OPTIONS)).periods).toEqual(
    (await realized(tradesCsv(many), OPTIONS)).periods,
  );
});

test('a night session that has only its trading day is refused for that', () => {
  const text =
    'TradingDay,UpdateTime,LastPrice\n20240103,21:00:00,100\n20240103,21:00:01,101\n20240103,09:00:00,102\n';
  return expectRefusal(realized(text), 'INVALID_DATA', /line 4.*night session.*calendar day/);
});

describe('times of day alone', () => {
  const text = lines('time,price', (time, price) => `${clock(time)},${price}`);
  test("take their day from `date`, or from the file's name", async () => {
    await expectTrades(text, { date: '2024-01-02' }, 'x_2020-05-05.csv');
    await expectTrades(text, {}, 'x_20240102.csv');
  });
  test('are refused with neither', () =>
    expectRefusal(realized(text), 'MISSING_COLUMN', /times of day.*no date.*`date/));
});

describe('of order events, only the trades count', () => {
  const events = (
    header: string,
    kinds: unknown[],
    line: (time: number, price: number, kind: unknown) => string,
  ) =>
    lines(header, (time, price) =>
      kinds.map((kind, at) => line(time, at === 1 ? price : price + 1 - at, kind)).join('\n'),
    );

  test.each([
    [
      'LOBSTER',
      events(
        '',
        [1, 4, 3],
        (time, price, kind) =>
          `${(time - START) / SECOND}.000000000,${kind},7001,100,${Math.round(1e4 * price)},-1`,
      ),
    ],
    [
      'Databento',
      events(
        'ts_event,rtype,action,side,price,size,order_id',
        ['A', 'T', 'F'],
        (time, price, kind) => `${time}000000,160,${kind},B,${Math.round(100 * price)}0000000,1,7001`,
      ),
    ],
    [
      'Bloomberg',
      events(
        'time,type,value,size',
        ['ASK', 'TRADE', 'BID'],
        (time, price, kind) => `${iso(time)},${kind},${price},100`,
      ),
    ],
  ])('%s', async (_, text) => {
    const { notes, reasons } = await expectTrades(text, {}, 'XYZ_2024-01-02_34200000_57600000_message_1.csv');
    expect(notes.join()).toMatch(/Only the trades/);
    expect(reasons.otherEvents).toBe(2 * TRADES.length);
  });

  test('an opening picture of the book does not turn the file round', () => {
    const orders = Array.from(
      { length: 200 },
      (_, at) => `${START - at * SECOND}000000,160,A,99.5,${at}`,
    ).join('\n');
    return expectTrades(
      lines(
        `ts_event,rtype,action,price,order_id\n${orders}`,
        (time, price) => `${time}000000,160,T,${price},0`,
      ),
    );
  });

  test('`priceColumn` gives the trades, though the first comes late', async () => {
    const opening = `${iso(START)},BID,90\n${iso(START)},ASK,110\n`.repeat(100);
    const text = events(
      `time,type,value\n${opening.trim()}`,
      ['ASK', 'TRADE', 'BID'],
      (time, price, kind) => `${iso(time)},${kind},${price}`,
    );
    await expectTrades(text, { priceColumn: 'value' });
    await expectRefusal(
      realized(chunked(text, []), { priceColumn: 'value' }),
      'AMBIGUOUS_INPUT',
      /other events further on/,
    );
    await expectTrades(
      lines('time,type,value', (time, price, at) => `${iso(time)},${at % 2 ? 'bid' : 'ask'},${price}`),
      { priceColumn: 'value' },
    );
  });

  test('bids and asks alone give their mid', async () => {
    const sides = lines(
      'time,type,value',
      (time, price) => `${iso(time)},BID,${price}\n${iso(time)},ASK,${price + 1}`,
    );
    const { periods, input } = await realized(sides, OPTIONS);
    const [quotes] = (
      await realized(
        lines('time,bid,ask', (time, price) => `${plain(time, price)},${price + 1}`),
        OPTIONS,
      )
    ).periods;
    expect(periods).toMatchObject([{ rv: quotes.rv, close: quotes.close }]);
    expect(input.notes.join()).toMatch(/their mid/);
  });
});
