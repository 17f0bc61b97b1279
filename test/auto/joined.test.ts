import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  catchUp,
  compare,
  fit,
  forecast,
  readEvents,
  readSeries,
  type Series,
  update,
} from '../../ts/index.js';
import { checkColumns } from '../../ts/series/check.js';
import { scratchFolder, volcast, volcastJson } from '../support/cli.js';
import { expectRefusal } from '../support/expect.js';
import { market, rowsOf } from '../support/market.js';
import { reportingStock } from '../support/reports.js';

const ROWS = 930;
const { bars, events, implied } = reportingStock(ROWS);
const index = market(ROWS, 7).prices;
const dated = (prices: number[], start = 0, end?: number) => rowsOf({ time: bars.time, prices }, start, end);
const day = (time: number) => new Date(time).toISOString().slice(0, 10);
const joined = (time: string[], other: Series) =>
  Array.from(checkColumns({ time, prices: time.map(() => 1), implied: other }).implied!);

describe('a row gets the last value known at its own time', () => {
  const daily = { time: ['2024-03-04', '2024-03-05', '2024-03-07'], prices: [4, 5, 7] };

  test("a daily row gets its own day's, and that day's intraday rows do not", () => {
    const days = ['2024-03-01', '2024-03-04', '2024-03-05', '2024-03-06', '2024-03-07', '2024-03-20'];
    expect(joined(days, daily)).toEqual([NaN, 4, 5, 5, 7, NaN]);
    const hours = [
      '2024-03-04T22:00',
      '2024-03-05T00:00',
      '2024-03-05T15:00',
      '2024-03-05T23:59',
      '2024-03-06T01:00',
    ];
    expect(joined(hours, daily)).toEqual([NaN, 4, 4, 4, 5]);
  });

  test('a timed value is known from its time', () => {
    const timed = { time: ['2024-03-04T15:00', '2024-03-04T21:00', '2024-03-05T15:00'], prices: [1, 2, 3] };
    expect(joined(['2024-03-04T14:59', '2024-03-04T15:00', '2024-03-04T22:00'], timed)).toEqual([NaN, 1, 2]);
    expect(joined(['2024-03-04', '2024-03-05'], timed)).toEqual([2, 3]);
  });

  test('a week that is stamped with its Monday is known only when it is over', () => {
    const weekly = { time: ['2024-02-26', '2024-03-04', '2024-03-11'], prices: [1, 2, 3] };
    expect(joined(['2024-03-06', '2024-03-07', '2024-03-08', '2024-03-11', '2024-03-12'], weekly)).toEqual([
      1, 1, 1, 2, 2,
    ]);
  });
});

test('no later value of a joined series, and no event beyond the horizon, changes a forecast', async () => {
  const CUT = ROWS - 20;
  const early = async (outside: Series) => {
    const options = { horizons: [1, 5], riskHorizons: [1, 5], test: 60, refit: 25 };
    const { forecasts } = await compare(['auto'], { ...bars, ...outside }, options);
    const known = forecasts.filter(({ origin }) => Date.parse(String(origin)) < bars.time[CUT]);
    return known.map(({ forecast, valueAtRisk }) => [forecast, valueAtRisk]);
  };
  const wild = (values: number[], from: number) =>
    dated(values.map((value, row) => (row < from ? value : 1.2 * value)));
  const whole = { implied: dated(implied), market: dated(index), events };
  const original = await early(whole);
  const soon = events.filter((time) => time <= bars.time[CUT + 5]);
  expect(await early({ implied: wild(implied, CUT), market: wild(index, CUT), events: soon })).toEqual(
    original,
  );
  expect(await early({ implied: dated(implied, 0, CUT), market: dated(index, 0, CUT), events })).toEqual(
    original,
  );
  // One row earlier, each does change it.
  expect(await early({ ...whole, implied: wild(implied, CUT - 1) })).not.toEqual(original);
  expect(await early({ ...whole, market: wild(index, CUT - 1) })).not.toEqual(original);
});

test('an implied volatility that knows the next day lowers the loss, in any units', async () => {
  const lossOf = async (series: Series) =>
    (await compare(['auto'], series, { horizons: 1, test: 300, refit: 300, levels: [] })).results[0].losses
      .qlike!;
  const informed = await lossOf({ ...bars, events, implied });
  expect(informed).toBeLessThan((await lossOf({ ...bars, events })) - 0.02);
  expect(await lossOf({ ...bars, events, implied: implied.map((value) => value / 100) })).toBeCloseTo(
    informed,
    6,
  );
});

test('an update says what it needs, and takes the last value for a late one', async () => {
  const model = await fit('auto', { ...rowsOf(bars, 0, -1), implied: implied.slice(0, -1) });
  const row = rowsOf(bars, -1);
  await expectRefusal(update(model, row), 'MISSING_COLUMN', /needs `implied`.*late/);
  const late = await update(model, { ...row, implied: [NaN] });
  expect(late.warnings).toMatchObject([
    { code: 'STALE_PRICES', message: expect.stringContaining('`implied`') },
  ]);
  expect(await forecast(late)).toEqual(
    await forecast(await update(model, { ...row, implied: [implied[ROWS - 2]] })),
  );
});

test('a value that came late is taken in with no new row, as if it had been on time', async () => {
  const outside = (end?: number) => ({ implied: dated(implied, 0, end), market: dated(index, 0, end) });
  const model = await fit('auto', rowsOf(bars, 0, -1), outside());
  const [late, onTime] = [await catchUp(model, bars, outside(-1)), await catchUp(model, bars, outside())];
  expect(late.notes.join()).toMatch(/`implied` ends at/);
  expect(await forecast(late)).not.toEqual(await forecast(onTime));
  const arrived = await catchUp(JSON.parse(JSON.stringify(late)), bars, outside());
  expect([await forecast(arrived), arrived.notes]).toEqual([await forecast(onTime), onTime.notes]);
});

test('an implied volatility may change between percent and decimal, and by no other such step', async () => {
  const model = await fit('auto', { ...rowsOf(bars, 0, -1), implied: implied.slice(0, -1) });
  const after = async (factor: number) =>
    forecast(await update(model, { ...rowsOf(bars, -1), implied: [factor * implied[ROWS - 1]] }));
  expect((await after(0.01))[0].variance).toBeCloseTo((await after(1))[0].variance, 14);
  await expectRefusal(after(12), 'INVALID_DATA', /no volatility index does/);
  const prices = index.map((price) => 30 * price);
  expect((await fit('auto', { ...bars, implied: prices })).warnings).toMatchObject([{ code: 'UNITS' }]);
});

test('a joined series that ends early warns, and one that does not overlap is refused', async () => {
  const messages = async (other: Series) =>
    (await fit('auto', bars, { market: other })).warnings.map(({ message }) => message);
  expect(await messages(dated(index))).toEqual([]);
  expect((await fit('auto', bars, { market: dated(index, 0, -1) })).notes.join()).toMatch(/`market` ends at/);
  expect(await messages(dated(index, 0, -30))).toEqual([expect.stringMatching(/no recent value.*fades/)]);
  expect(await messages(dated(index, 0, 300))).toEqual([expect.stringMatching(/no recent value.*not used/)]);
  expect(await messages(dated(index, -30))).toEqual([expect.stringMatching(/not used.*too few rows/)]);
  const other = { time: ['1990-01-02', '1990-01-03'], prices: [1, 2] };
  await expectRefusal(
    fit('auto', bars, { market: other }),
    'INVALID_DATA',
    /1990-01-02 to 1990-01-03.*no row has a value/,
  );
  expect((await fit('garch', bars, { events })).notes).toEqual(['`events` is read only by auto.']);
});

describe('files of events', () => {
  const times = (...dates: string[]) => dates.map(Date.parse);

  test.for([
    ['bare dates', '2024-05-02\n2024-02-01\n'],
    ['a header', 'date\r\n2024-02-01\r\n2024-05-02\r\n2024-05-02\r\n'],
    ['words', 'Date,What\n"Feb 1, 2024",Q1\n"May 2, 2024",Q2\n'],
    ['symbols', 'symbol,date\nKO,2024-02-13\nAAPL,2024-02-01\naapl.,2024-05-02\n'],
    [
      'codes',
      'gvkey,tic,datadate,rdq\n3144,KO,2023-12-31,2024-02-13\n1690,AAPL,2023-12-31,2024-02-01\n1690,AAPL,2024-03-31,2024-05-02\n',
    ],
    ['a column for each symbol', 'KO,AAPL\n2024-02-13,2024-02-01\n2024-04-30,2024-05-02\n2024-07-23,\n'],
    ['flags', 'date,earnings\n2024-01-31,0\n2024-02-01,1\n2024-02-02,0\n2024-05-02,1\n2024-05-03,0\n'],
    ['meetings of two days', 'start,end\n2024-01-31,2024-02-01\n2024-05-01,2024-05-02\n'],
    ['no header', 'KO,2024-02-13\nAAPL,2024-02-01\nAAPL,2024-05-02\n'],
    [
      'fiscal dates',
      'fiscalDateEnding,reportedDate,eps\n2023-12-31,2024-02-01,2.18\n2024-03-31,2024-05-02,1.53\n',
    ],
  ])('with %s', async ([, text]) => {
    expect(await readEvents(text, { symbol: 'aapl' })).toEqual(times('2024-02-01', '2024-05-02'));
  });

  test('with one date, or times and zones', async () => {
    expect(await readEvents('2024-02-01')).toEqual(times('2024-02-01'));
    expect(await readEvents('date\n2024-02-01 16:30:00-05:00\n')).toEqual(times('2024-02-01T21:30Z'));
  });

  test('an unreadable date or an unknown symbol is refused', async () => {
    await expectRefusal(readEvents('date\n2024-02-01\n2024-02-31\n2024-05-02\n'), 'INVALID_DATA', /line 3/);
    const two = 'symbol,date\nKO,2024-02-13\nAAPL,2024-02-01\n';
    await expectRefusal(readEvents(two), 'AMBIGUOUS_INPUT', /`symbol`.*KO, AAPL/);
    await expectRefusal(readEvents(two, { symbol: 'MSFT' }), 'INVALID_DATA', /no events of "MSFT"/);
  });
});

test('the command takes a column, a file or FILE#COLUMN alike', async () => {
  const folder = scratchFolder();
  const write = (name: string, header: string, rows: unknown[][]) => {
    writeFileSync(join(folder, name), [header, ...rows].join('\n'));
    return join(folder, name);
  };
  const own = bars.time.map((time, row) => [day(time), bars.prices[row], bars.volume[row]]);
  const coming = events.filter((time) => time > bars.time[ROWS - 1]);
  const all = write('all.csv', 'date,close,volume,iv,spx,news', [
    ...own.map((cells, row) => [...cells, implied[row], index[row], Number(events.includes(bars.time[row]))]),
    ...coming.map((time) => [day(time), '', '', '', '', 1]),
  ]);
  const prices = write('ACME.csv', 'date,close,volume', own);
  const iv = write(
    'iv.csv',
    'date,close',
    bars.time.map((time, row) => [day(time), implied[row]]),
  );
  const dates = write('dates.csv', 'symbol,date', [
    ['KO', '2001-03-01'],
    ...events.map((time) => ['ACME', day(time)]),
  ]);
  const flags = ['--implied', iv, '--market', `${all}#spx`, '--events', dates];
  const byColumn = volcastJson(['forecast', all, '--implied', 'iv', '--market', 'spx', '--events', 'news']);
  const expected = await forecast(
    await fit('auto', { ...dated(bars.prices), volume: bars.volume, implied, market: index, events }),
  );
  expect(byColumn.forecast).toEqual(expected);
  expect(volcastJson(['forecast', prices, ...flags]).forecast).toEqual(expected);
  expect(volcastJson(['forecast', '-', ...flags, '--symbol', 'ACME'], readFileSync(prices)).forecast).toEqual(
    expected,
  );
  expect(volcast(['forecast', prices, ...flags]).stdout).toMatch(
    /What it used:[^]*implied volatility[^]*event, ×/,
  );
  expect(volcast(['forecast', prices, ...flags, '--save', iv]).stderr).toMatch(/would overwrite/);

  const lagged = (source: string) => volcastJson(['forecast', all, '--regressor', source]).forecast;
  expect(lagged(iv)).toEqual(lagged('iv'));
  expect((await readSeries(readFileSync(prices))).volume).toEqual(Float64Array.from(bars.volume));
});
