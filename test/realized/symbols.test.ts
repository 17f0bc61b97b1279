/** Many symbols in one pass, and their covariances. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  covarianceCsv,
  readSeries,
  readSymbols,
  realized,
  realizedCsv,
  type RealizedOptions,
  renderReport,
} from '../../ts/index.js';
import { symbolsOfPaths } from '../../ts/input/ticks/paths.js';
import { scratchFolder, volcast, volcastJson } from '../support/cli.js';
import { dataPath, testWithData } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { seeded } from '../support/random.js';
import { fromReturns, HOUR, MINUTE, START, type Trade, tradesCsv, walk } from './support.js';

const ALL = { symbol: 'all' } as const;
type Line = [symbol: string, ...Trade];
const mixedCsv = (lines: Line[]) => `symbol,time,price\n${lines.map((line) => `${line}\n`).join('')}`;
const linesOf = (market: Record<string, Trade[]>) =>
  Object.entries(market).flatMap(([symbol, trades]) => trades.map((trade): Line => [symbol, ...trade]));
const byTime = (lines: Line[]) => lines.toSorted((a, b) => a[1] - b[1]);

/** In alphabetical order. They differ in pace, in price and in the length of their names; one has a spike. */
const MARKET: Record<string, Trade[]> = {
  A: walk(9000, 30_000, 1).map(([time, price], at) => [time, at === 4000 ? 3 * price : price]),
  ALL: walk(30, 3 * HOUR, 2).map(([time, price]) => [time, price / 8]),
  'BRK.B': walk(3000, 60_000, 3).map(([time, price]) => [time + 20 * HOUR, 40 * price]),
  'btc-25DEC24-18000-C': walk(700, 5 * MINUTE, 4),
  中国平安: walk(200, 10 * MINUTE, 5),
};
const LINES = byTime(linesOf(MARKET));

async function alone(options: RealizedOptions = {}, market = MARKET) {
  const each = Object.entries(market).map(async ([symbol, trades]) =>
    (await realized(tradesCsv(trades), { ...options, partial: false })).periods.map((period) => ({
      ...period,
      symbol,
    })),
  );
  return (await Promise.all(each)).flat();
}

function folderOf(files: Record<string, string>): string {
  const folder = scratchFolder();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

const filesOf = (pathOf: (symbol: string) => string) =>
  Object.fromEntries(Object.entries(MARKET).map(([symbol, trades]) => [pathOf(symbol), tradesCsv(trades)]));

describe("each symbol's rows are those of a run on it alone", () => {
  test.each([{}, { sample: 'tick' }, { period: '1h', sample: '1m', maxGap: '20m', session: '09:30-16:00' }])(
    'in a mixed file, by time or by symbol, with %j',
    async (options) => {
      const expected = await alone(options);
      for (const lines of [LINES, linesOf(MARKET), LINES.toReversed()])
        expect((await realized(mixedCsv(lines), { ...options, ...ALL })).periods).toEqual(expected);
    },
  );

  test('with no header, and as arrays', async () => {
    const expected = await alone();
    const text = LINES.map(
      ([symbol, time, price]) => `${time},X${symbol.replace(/中.*/, 'ZH')},7,${price}\n`,
    ).join('');
    expect((await realized(text, ALL)).periods.map(({ rv }) => rv)).toEqual(expected.map(({ rv }) => rv));
    const columns = {
      symbol: LINES.map((line) => line[0]),
      time: LINES.map((line) => line[1]),
      price: LINES.map((line) => line[2]),
    };
    expect((await realized(columns, ALL)).periods).toEqual(expected);
    expect((await realized(columns, { symbol: 'ALL' })).input.ticks).toBe(30);
    await expectRefusal(realized(columns), 'AMBIGUOUS_INPUT', /the symbol .* follows/);
  });

  test('in a folder with a file, a folder or a partition for each', async () => {
    const expected = await alone();
    for (const pathOf of [
      (symbol: string) => `${symbol}_2024-01.csv`,
      (symbol: string) => `${symbol}/2024/01/trades.csv`,
      (symbol: string) => `year=2024/symbol=${encodeURIComponent(symbol)}/part-0.csv`,
    ]) {
      const folder = folderOf(filesOf(pathOf));
      expect((await realized(folder, ALL)).periods).toEqual(expected);
      expect((await realized(folder, { symbol: 'brk.b' })).input).toMatchObject({
        symbol: 'BRK.B',
        ticks: 3000,
      });
    }
  });

  test('in files that were sorted by symbol and then cut, whose first ticks give no order', async () => {
    const [lines, cuts] = [linesOf(MARKET), [0, 8800, 12_100, 12_930]];
    const files = cuts.slice(1).map((end, at) => mixedCsv(lines.slice(cuts[at], end)));
    expect((await realized(files, ALL)).periods).toEqual(await alone());
    await expectRefusal(realized([...files, files[1]], ALL), 'INVALID_DATA', /line \d+: the time goes back/);
  });

  test('for 500 symbols in a file that threads read in ranges', async () => {
    const { uniform } = seeded(6);
    const market: Record<string, Trade[]> = {};
    const lines = walk(1_500_000, 100).map(([time, price]): Line => {
      const number = Math.floor(500 * uniform() ** 2);
      const [symbol, own] = [`S${number}`, Math.round(price * (1 + number)) / 100];
      (market[symbol] ??= []).push([time, own]);
      return [symbol, time, own];
    });
    const { periods, symbols } = await realized(folderOf({ 'ticks.csv': mixedCsv(lines) }), {
      ...ALL,
      threads: 2,
    });
    const sorted = Object.fromEntries(symbols!.map(({ symbol }) => [symbol, market[symbol]]));
    expect(symbols).toHaveLength(500);
    expect(periods).toEqual(await alone({}, sorted));
  });
});

test('each symbol has its own counts and series, and the result has no one series', async () => {
  const result = await realized(`${mixedCsv(LINES)},${START},5\n`, ALL);
  const own = await realized(tradesCsv(MARKET.A));
  expect(result.symbols![0]).toMatchObject({
    symbol: 'A',
    series: own.series,
    input: { ticks: 8999, reasons: { spikes: 1 } },
  });
  expect(result.input).toMatchObject({ ticks: LINES.length - 1, skipped: 2 });
  expect(result.input.notes.join()).toContain('1 tick with no symbol');
  expect(() => result.series).toThrow(/5 symbols/);
  expect(JSON.parse(JSON.stringify(result)).periods).toEqual(result.periods);
  expect(await renderReport(result)).toMatch(/5 symbols[^]*BRK\.B/);
});

test('what would mix symbols is refused', async () => {
  const partitions = folderOf({
    'symbol=EURUSD/a.csv': tradesCsv(fromReturns([0.01])),
    'symbol=GBPUSD/a.csv': tradesCsv(fromReturns([0.01], START + 5 * HOUR)),
  });
  await expectRefusal(realized(partitions), 'AMBIGUOUS_INPUT', /"GBPUSD" is not the "EURUSD"/);
  await expectRefusal(realized(partitions, { symbol: 'EURUDS' }), 'INVALID_OPTION', /Did you mean EURUSD/);
  await expectRefusal(realized(tradesCsv(MARKET.A), ALL), 'MISSING_COLUMN', /no column of symbols/);
  const late: Line[] = [...LINES.slice(0, 500), ['A', START, 100]];
  await expectRefusal(realized(mixedCsv(late), ALL), 'INVALID_DATA', /line 502: the time goes back/);
  const orders = walk(50_001, 10).map((trade, at): Line => [`O${at}`, ...trade]);
  await expectRefusal(
    realized(mixedCsv(orders), ALL),
    'LIMIT_EXCEEDED',
    /line 50002: there are more than 50,000 symbols/,
  );
});

test.each([
  [
    ['t/AAPL.csv', 't/T.csv.gz', 't/BRK-B.parquet', 't/EUR_USD.csv'],
    ['AAPL', 'T', 'BRK-B', 'EUR_USD'],
  ],
  [['BTCUSDT-trades-2024-03-04.zip/BTCUSDT-trades-2024-03-04.csv'], ['BTCUSDT']],
  [
    ['DAT_ASCII_EURUSD_T_202001.csv', 'USDSGD_2010-08.csv.gz', '2024-01-02_MSFT.csv'],
    ['EURUSD', 'USDSGD', 'MSFT'],
  ],
  [
    ['AAPL_2012-06-21_34200000_57600000_message_1.csv', 'ESH4_ticks_part2.csv'],
    ['AAPL', 'ESH4'],
  ],
  [
    ['jp/7203.csv', 'jp/2002.csv', 'jp/600519.SH.csv'],
    ['7203', '2002', '600519.SH'],
  ],
  [
    ['/home/me/ticks/2023.csv', '/home/me/ticks/2024.csv'],
    [undefined, undefined],
  ],
  [
    ['d/A/2024/01/part-00000-c000.snappy.parquet', 'd/B/date=2024-01-02/data_0.parquet'],
    ['A', 'B'],
  ],
  [
    ['d/AAA/00000000.parquet', 'd/BBB/00000000.parquet'],
    ['AAA', 'BBB'],
  ],
  [
    ['xnas-itch-20140917.trades.AAPL.csv.zst', 'binance_trades_2014-09-17_BTCUSDT.csv.gz'],
    ['AAPL', 'BTCUSDT'],
  ],
  [
    ['BTCUSDT2014-09-17.csv.gz', 'okx_2024-01-02_ethusdt.csv', 'AAPL_2014Q3.csv'],
    ['BTCUSDT', 'okx_ethusdt', 'AAPL'],
  ],
  [
    ['EURUSD_Ticks_17.09.2014-18.09.2014.csv', 'hk/2018.HK.csv', '7203.T.csv'],
    ['EURUSD', '2018.HK', '7203.T'],
  ],
])('the symbols of %j', (paths, symbols) => expect(symbolsOfPaths(paths)).toEqual(symbols));

test('files that are named for other symbols are not joined, and an overlap names both files', async () => {
  const [early, late] = [START, START + 5 * HOUR].map((start) =>
    tradesCsv(fromReturns([0.01, 0.01, 0.01], start)),
  );
  await expectRefusal(
    realized(folderOf({ 'RIO.L.csv': early, 'BHP.csv': late }), { symbol: 'MSFT' }),
    'INVALID_OPTION',
    /no symbol "MSFT".*BHP, RIO.L/,
  );
  expect(
    (await realized(folderOf({ 'ESH4.csv': early, 'ESM4.csv': late }), { symbol: 'ES' })).input.ticks,
  ).toBe(8);
  const venues = folderOf({ 'venue=N/symbol=A/a.csv': early, 'venue=Q/symbol=A/b.csv': early });
  await expectRefusal(
    realized(venues, ALL),
    'INVALID_DATA',
    /b.csv line 2: .* It follows .*a.csv, as both were taken for "A"/,
  );
});

test('a partition may be named as a column, and that of no symbol is left out', async () => {
  const text = tradesCsv(MARKET.ALL);
  const folder = folderOf({ 'contract=X/a.csv': text, 'contract=__HIVE_DEFAULT_PARTITION__/a.csv': text });
  const { symbols, input } = await realized(folder, { ...ALL, symbolColumn: 'contract' });
  expect([symbols!.map(({ symbol }) => symbol), input.notes.join()]).toEqual([
    ['X'],
    expect.stringContaining('have no symbol'),
  ]);
});

test('a row of units does not hide the column of symbols, and symbols that look alike get a note', async () => {
  const { symbols, input } = await realized(
    `${mixedCsv(LINES).replace('\n', '\n-,ms,USD\n')}brk-b,${START},5\n`,
    ALL,
  );
  expect(symbols).toHaveLength(6);
  expect(input.notes).toContain(
    'These symbols differ only in case or marks, and were kept apart: brk-b, BRK.B.',
  );
});

test('a column of prices is none of symbols, whatever its name', async () => {
  const text = `time,stock,price\n${MARKET.ALL.map(([time, price]) => `${time},${price + 0.001},${price}\n`).join('')}`;
  expect((await realized(text)).input.ticks).toBe(30);
});

test('the length of bars is that of each symbol', async () => {
  const barsOf = (symbol: string, step: number) =>
    fromReturns(
      walk((12 * HOUR) / step, 1).map(([, price]) => (price - 100) / 1e4),
      START,
      step,
    ).map(([time, price]): Line => [symbol, time, price]);
  const [fast, slow] = [barsOf('FAST', MINUTE), barsOf('SLOW', 30 * MINUTE)];
  const csv = (lines: Line[]) => `time,close\n${lines.map((line) => `${line.slice(1)}\n`).join('')}`;
  const options = { sample: '1h', session: '02:00-09:00' };
  const { series } = await realized(csv(slow), options);
  const folder = folderOf({ 'FAST.csv': csv(fast), 'SLOW.csv': csv(slow) });
  const mixed = mixedCsv(byTime([...fast, ...slow])).replace('price', 'close');
  expect((await realized(folder, { ...options, ...ALL })).symbols![1].series).toEqual(series);
  for (const source of [folder, mixed])
    expect((await realized(source, { ...options, symbol: 'SLOW' })).series).toEqual(series);
  await expectRefusal(realized(mixed, { ...options, ...ALL }), 'AMBIGUOUS_INPUT', /bars of 30m for "SLOW"/);
});

testWithData('the partitions of the cases', async () => {
  const [overlapping, inTurn] = ['hive_sym', 'hive_sym_seq'].map((name) =>
    dataPath(`cases/containers/ticks/${name}`),
  );
  await expectRefusal(realized(inTurn), 'AMBIGUOUS_INPUT', /"GBPUSD" is not the "EURUSD"/);
  const [one, all] = [await realized(overlapping, { symbol: 'EURUSD' }), await realized(overlapping, ALL)];
  expect(one.periods).toEqual((await realized(join(overlapping, 'symbol=EURUSD'))).periods);
  expect(all.symbols!.map(({ symbol }) => symbol)).toEqual(['EURUSD', 'USDJPY']);
  expect(all.symbols![0].series).toEqual(one.series);
});

describe('covariances', () => {
  const WANTED = { covariance: true };

  test('are sums of products of the returns in the same interval, and null where a symbol has no period', async () => {
    const market = {
      B: fromReturns([0.004, -0.002, 0.003], START + HOUR + 5 * MINUTE),
      A: [...fromReturns([0.001, 0.002, -0.003]), ...fromReturns([0.005], START + 30 * HOUR)],
    };
    const { covariance, periods } = await realized(mixedCsv(linesOf(market)), WANTED);
    const [first, second] = covariance!.periods;
    expectClose(first.matrix[0][1]!, 0.002 * 0.004 + 0.003 * 0.002, 1e-9);
    expect(first.matrix).toEqual([
      [periods[0].rv, first.matrix[0][1]],
      [first.matrix[0][1], periods[2].rv],
    ]);
    expect(second).toEqual({
      time: '2024-01-03',
      matrix: [
        [periods[1].rv, null],
        [null, null],
      ],
    });
    expect(covarianceCsv(covariance!).split('\n')).toEqual([
      'time,A_A,A_B,B_B',
      `2024-01-02,${periods[0].rv},${first.matrix[0][1]},${periods[2].rv}`,
      `2024-01-03,${periods[1].rv},,`,
      '',
    ]);
  });

  test.each([{}, { session: '09:02-11:33,11:34-16:00', maxGap: '5m', period: '4h' }])(
    'of a symbol with its own copy are its rv, with %j',
    async (options) => {
      const market = { A: MARKET['btc-25DEC24-18000-C'], B: MARKET['btc-25DEC24-18000-C'] };
      const { covariance } = await realized(mixedCsv(linesOf(market)), { ...options, ...WANTED });
      for (const { matrix } of covariance!.periods) expectClose(matrix[0][1]!, matrix[0][0]!, 1e-12);
      expect(covariance!.periods.length).toBeGreaterThan(2);
    },
  );

  // From the highfrequency package's sample of trades, by an independent program. Times 10⁴.
  testWithData.for([
    ['5m', [4.852332, 3.03695, 2.958958, 3.296001, 2.716877, 2.806536]],
    ['1s', [8.857669, 0.644435, 0.609772, 3.478709, 1.216825, 3.138005]],
  ] as const)('of three stocks at %s', ([sample, expected]) => {
    const out = join(scratchFolder(), 'covariance.csv');
    const file = dataPath('data/benchmarks/three-symbols-trades.csv.gz');
    volcast([
      'realized',
      file,
      '--symbol',
      'all',
      '--session',
      '09:30-16:00',
      '--sample',
      sample,
      '--covariance',
      out,
    ]);
    const [header, row] = readFileSync(out, 'utf8').split('\n');
    expect(header).toBe('time,AAA_AAA,AAA_BBB,AAA_ETF,BBB_BBB,BBB_ETF,ETF_ETF');
    expected.forEach((value, at) =>
      expect(Math.abs(1e4 * Number(row.split(',')[at + 1]) - value)).toBeLessThan(6e-7),
    );
  });

  test('need a common grid and every symbol', async () => {
    for (const options of [{ sample: 'tick' }, { maxGap: '1m' }])
      await expectRefusal(
        realized(mixedCsv(LINES), { ...WANTED, ...options }),
        'INVALID_OPTION',
        /grid that all symbols share/,
      );
    await expectRefusal(
      realized(mixedCsv(LINES), { ...WANTED, symbol: 'A' }),
      'INVALID_OPTION',
      /One symbol/,
    );
  });
});

describe('partials of many symbols', async () => {
  const options = { covariance: true, period: '6h' };
  const whole = await realized(mixedCsv(LINES), options);
  const partialOf = async (text: string, more = {}) =>
    JSON.parse(JSON.stringify(await realized(text, { ...options, ...more, partial: true })));

  test.each([
    ['time', LINES],
    ['symbol', linesOf(MARKET)],
  ])('that are cut by %s merge into one pass, in any order', async (_, lines) => {
    const cuts = [0, 3, 40, 5000, 5001, 9010, 12_500, lines.length];
    const [first, ...rest] = await Promise.all(
      cuts.slice(1).map((end, at) => partialOf(mixedCsv(lines.slice(cuts[at], end)))),
    );
    const joined = await realized(rest.slice(0, 3).reverse(), { merge: true, partial: true });
    const merged = await realized([...rest.slice(3), first, joined], { merge: true });
    expect([merged.periods, merged.covariance, merged.input]).toEqual([
      whole.periods,
      whole.covariance,
      whole.input,
    ]);
  });

  test('join those of one symbol, and give one symbol back', async () => {
    const each = await Promise.all(
      Object.keys(MARKET).map((symbol) => partialOf(mixedCsv(LINES), { symbol, covariance: false })),
    );
    expect((await realized(each, { merge: true, ...ALL })).periods).toEqual(whole.periods);
    await expectRefusal(
      realized(each, { merge: true, ...ALL, covariance: true }),
      'INVALID_OPTION',
      /holds no returns/,
    );
    const { series } = await realized(await partialOf(mixedCsv(LINES)), { merge: true, symbol: 'BRK.B' });
    expect(series).toEqual(whole.symbols![2].series);
  });

  test('of format 2 still open', async () => {
    const merged = await realized('test/fixtures/ticks/partial-2.json', { merge: true });
    const direct = await realized('test/fixtures/parquet/quotes.csv', {
      sample: '1h',
      period: '6h',
      covariance: true,
    });
    expect([merged.periods, merged.covariance]).toEqual([direct.periods, direct.covariance]);
  });
});

describe('the rows of many symbols', async () => {
  const market = {
    7203: walk(30_000, 10 * MINUTE, 7),
    ALL: walk(25_000, 10 * MINUTE, 8),
    NEW: walk(300, 10 * MINUTE, 9),
  };
  const text = realizedCsv(await realized(mixedCsv(linesOf(market)), ALL));

  test('are read by symbol, as each alone', async () => {
    const { input, ...columns } = await readSeries(realizedCsv(await realized(tradesCsv(market.ALL))));
    expect(await readSeries(text, { symbol: 'ALL' })).toMatchObject(columns);
    const readings = await readSymbols(text);
    expect(readings.map(({ column }) => column)).toEqual(['7203', 'ALL', 'NEW']);
    expect(readings[1]).toMatchObject({ series: { ...columns, input: { ...input, symbol: 'ALL' } } });
    await expectRefusal(readSeries(text, ALL), 'INVALID_OPTION', /the ticker is ALL/);
  });

  test('are forecast together, saved and loaded, and one that is too short stops no other', () => {
    const folder = folderOf({ 'rv.csv': text });
    const path = join(folder, 'rv.csv');
    const flags = ['forecast', path, '--symbol', 'all', '--json'];
    const { stdout, stderr, status } = volcast([
      ...flags,
      '--model',
      'log-har',
      '--save',
      join(folder, 'models'),
    ]);
    const { series } = JSON.parse(stdout);
    expect([status, series[1].input.symbol]).toEqual([2, 'ALL']);
    expect(stderr).toMatch(/^volcast: NEW: /m);
    expect(series[1].forecast).toEqual(
      volcastJson(['forecast', path, '--symbol', 'ALL', '--model', 'log-har']).forecast,
    );
    expect(
      JSON.parse(volcast([...flags, '--load', join(folder, 'models')]).stdout).series[0].forecast,
    ).toEqual(series[0].forecast);
    expect(volcast(['forecast', path, '--symbol', 'all', '--model', 'ewma']).stdout).toMatch(
      /Symbol +Status[^]*\n *7203 /,
    );
    expect(volcast(['compare', path, '--symbol', 'all']).stderr).toContain('Give one --symbol');
  });
});
