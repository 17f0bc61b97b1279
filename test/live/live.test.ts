import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { fit, forecast, live, realized, risk, track, update } from '../../ts/index.js';
import { dataPath, testWithData } from '../support/data.js';
import { expectRefusal } from '../support/expect.js';
import { market, rowsOf as marketRows } from '../support/market.js';
import { csvOf, HOURLY, measuresOf, pieces, rowsOf, START, trades } from './ticks.js';

const HOUR = 3_600_000;
const ROUGH = trades(12_000, ['A', 'B', 'C'], true);
const CALM = trades(2000);
const periodsOf = async (source, options: object) => (await realized(source, options)).periods;

describe.for([
  { period: '1h', sample: '1m' },
  { period: '5m', sample: 'tick', maxGap: '10m' },
  { sample: '5m', tz: 'America/New_York', session: '09:30-12:00,13:00-16:00' },
  { period: '30m', sample: '30s', session: '18:00-17:00', spike: 0 },
])('the rows are those of realized, with %j', async (settings) => {
  const options = { ...settings, symbol: 'all' };
  const [text, lines] = [csvOf(ROUGH), ROUGH.map((tick) => `${JSON.stringify(tick)}\n`).join('')];
  const sources = {
    objects: () => ROUGH,
    lists: () => pieces(ROUGH, 50),
    text: () => pieces(text, 300),
    bytes: () => pieces(Buffer.from(text), 5000, 2),
    'JSON Lines': () => pieces(lines, 500),
    gzip: () => gzipSync(text),
  };
  test.for(Object.keys(sources))('from %s', async (kind) => {
    const rows = await rowsOf(sources[kind](), { ...options, model: 'ewma', horizon: 1 });
    expect(measuresOf(rows)).toEqual(await periodsOf(text, options));
  });
});

testWithData('and so on real trades of three symbols', async () => {
  const [path, options] = [
    dataPath('data/benchmarks/three-symbols-trades.csv.gz'),
    { period: '10m', sample: '10s', symbol: 'all' },
  ];
  const rows = await rowsOf(path, options);
  expect(rows.reduce((sum, { skipped }) => sum + (skipped?.repeats ?? 0), 0)).toBe(0);
  expect(measuresOf(rows)).toEqual(await periodsOf(path, options));
});

describe('the forecasts', async () => {
  const ticks = trades(30_000);
  const { series } = await realized(csvOf(ticks), { period: '1h', sample: '1m' });
  const part = (start: number, end: number) =>
    Object.fromEntries(
      Object.entries(series).map(([name, all]) => [
        name,
        typeof all === 'string' ? all : all.slice(start, end),
      ]),
    );
  const later = ticks.filter(({ time }) => time > START + 99 * HOUR);

  test('are those of update, and leave out what the history has', async () => {
    const rows = await rowsOf(later, { ...HOURLY, model: 'har', history: part(0, 100), refit: 0 });
    expect(rows[0].forecast).toEqual([]);
    let model = await fit('har', part(0, 100));
    for (const [i, row] of rows.slice(1).entries()) {
      model = await update(model, part(100 + i, 101 + i));
      expect([row.forecast, row.risk]).toEqual([await forecast(model, { horizon: 2 }), await risk(model)]);
    }
  });

  test('come from a refit a fixed number of periods after it began', async () => {
    const options = { ...HOURLY, model: 'har', history: part(0, 100), refitDelay: 3 };
    const [rows, plain] = [
      await rowsOf(later, { ...options, refit: 10 }),
      await rowsOf(later, { ...options, refit: 0 }),
    ];
    expect(rows.slice(0, 13)).toEqual(plain.slice(0, 13));
    const refitted = await update(await fit('har', part(0, 110)), part(110, 113));
    expect(rows[13].forecast).toEqual(await forecast(refitted, { horizon: 2 }));
    expect(rows[13].forecast).not.toEqual(plain[13].forecast);
  });

  test('start once the feed has given enough rows', async () => {
    const rows = await rowsOf(ticks, { ...HOURLY, model: 'har' });
    const first = rows.findIndex((row) => row.forecast.length > 0);
    await expectRefusal(fit('har', part(0, first)), 'TOO_FEW_ROWS', /rows/);
    expect(rows[first].forecast).toEqual(
      await forecast(await fit('har', part(0, first + 1)), { horizon: 2 }),
    );
  });

  test('need a history of the same period', () =>
    expectRefusal(rowsOf(later, { ...HOURLY, history: market(300) }), 'INVALID_OPTION', /not 1h apart/));
});

describe('a feed that misbehaves', () => {
  const totals = (rows) =>
    ['late', 'repeats', 'bad'].map((kind) =>
      rows.reduce((sum, { skipped }) => sum + (skipped?.[kind] ?? 0), 0),
    );

  test('late ticks, repeats, bad messages and a wild stamp change no measure, and are counted', async () => {
    const wild = { ...CALM[1500], time: Date.UTC(2090, 0) };
    const bad = [null, { time: 'soon', price: 1 }, { time: CALM[700].time, price: 'n/a' }];
    const feed = [
      ...CALM.slice(0, 500),
      CALM[3],
      ...CALM.slice(500, 700),
      ...bad,
      ...CALM.slice(700, 1000),
      ...CALM.slice(900, 1500),
      wild,
      ...CALM.slice(1500),
    ];
    const notes: string[] = [];
    const rows = await rowsOf(feed as never, { ...HOURLY, onNote: (note) => notes.push(note) });
    expect(measuresOf(rows)).toEqual(measuresOf(await rowsOf(CALM, HOURLY)));
    const recent = CALM.slice(900, 1000).filter(({ time }) => time >= CALM[999].time - 60_000).length;
    expect(totals(rows)).toEqual([101 - recent, recent, 4]);
    expect(rows.flatMap(({ warnings }) => warnings).filter(({ code }) => code === 'FEED')).toHaveLength(4);
    expect(notes.at(-1)).toMatch(/in all: \d+ late ticks, \d repeated ticks?, 4 bad messages/);
  });

  test.for([
    ['CSV', csvOf(CALM).split(/^/m), ['garbage\n', '12,A\n', `${CALM[600].time},A,1x\n`]],
    [
      'JSON',
      CALM.map((tick) => `${JSON.stringify(tick)}\n`),
      ['{"time":16\n', '{"type":"ping"}\n', 'pong\n'],
    ],
  ] as const)('so do bad lines of %s, early and late', async ([, lines, bad]) => {
    const text = [
      ...lines.slice(0, 9),
      ...bad.slice(1),
      ...lines.slice(9, 600),
      ...bad,
      ...lines.slice(600),
    ].join('');
    const rows = await rowsOf(pieces(text, 200), HOURLY);
    expect(measuresOf(rows)).toEqual(measuresOf(await rowsOf(CALM, HOURLY)));
    expect(totals(rows)).toEqual([0, 0, 5]);
  });

  test.for([
    [3 * HOUR, 1],
    [9000 * HOUR, 5],
  ])('a stamp %d ms ahead, %d times, loses no other tick', async ([ahead, times]) => {
    const wild = CALM.slice(900, 900 + times).map((tick) => ({ ...tick, time: tick.time + ahead }));
    const rows = await rowsOf([...CALM.slice(0, 900), ...wild, ...CALM.slice(900)], HOURLY);
    expect(measuresOf(rows)).toEqual(measuresOf(await rowsOf(CALM, HOURLY)));
    expect(totals(rows)).toEqual([0, 0, times]);
  });

  test('the move across an outage is not taken for that of one period', async () => {
    const all = trades(60_000).map((tick, i) => ({ ...tick, price: tick.price * (i < 50_000 ? 1 : 1.08) }));
    const rows = await rowsOf([...all.slice(0, 40_000), ...all.slice(50_000)], HOURLY);
    const at = rows.findIndex(({ warnings }) =>
      warnings.some(({ message }) => /periods after .* are missing/.test(message)),
    );
    expect(Date.parse(rows[at].time) - Date.parse(rows[at - 1].time)).toBeGreaterThan(50 * HOUR);
    expect(rows[at].forecast[0].volatility / rows[at - 1].forecast[0].volatility).toBeLessThan(1.5);
  });

  test('a symbol that never comes is an error', () =>
    expectRefusal(rowsOf(CALM, { symbol: 'Z' }), 'TOO_FEW_ROWS', /symbol: Z/));

  test('columns that move are refused', () =>
    expectRefusal(
      rowsOf(pieces(`${csvOf(CALM)}price,symbol,time\n`, 200), HOURLY),
      'INVALID_DATA',
      /another header/,
    ));

  test('mixed symbols are refused unless they are asked for', () =>
    expectRefusal(rowsOf(ROUGH, HOURLY), 'AMBIGUOUS_INPUT', /symbol: all/));
});

describe('a period closes', () => {
  /** Each row, with the time of the last tick that had been asked for. */
  async function timed(ticks: typeof CALM, options: object) {
    let now = 0;
    const source = (function* () {
      for (const tick of ticks) yield ((now = tick.time), tick);
    })();
    const rows = [];
    for await (const row of live(source, { ...HOURLY, ...options }))
      rows.push({ ...row, late: now - Date.parse(row.time) - HOUR });
    return rows;
  }

  test('with the first tick past the allowance for disorder, and the source waits for the consumer', async () => {
    for (const { late } of (await timed(CALM, {})).slice(0, -1))
      expect(late > 60_000 && late <= 100_001).toBe(true);
  });

  test("for a quiet symbol, by the feed's time", async () => {
    const ticks = CALM.map((tick, i) => (i < 100 && i % 2 ? { ...tick, symbol: 'Q' } : tick));
    const lateness = async (options: object) =>
      (await timed(ticks, { symbol: 'all', ...options })).find(({ symbol }) => symbol === 'Q')!.late;
    expect(await lateness({})).toBeLessThan(4 * HOUR);
    expect(await lateness({ closeAfter: '5m' })).toBeLessThan(8 * 60_000);
  });

  test('in silence, by the clock; and an abort ends the wait', async () => {
    const stop = new AbortController();
    const silent = (async function* () {
      yield [100, 400, 700].map((after, i) => ({ time: START + after, price: 100 + i / 10 }));
      await new Promise(() => undefined);
    })();
    const rows = live(silent, {
      period: '1s',
      sample: '100ms',
      maxDisorder: '0s',
      clock: true,
      signal: stop.signal,
    });
    expect((await rows.next()).value).toMatchObject({ ticks: 3, close: 100.2 });
    const next = rows.next();
    stop.abort();
    await expect(next).rejects.toThrow(/abort/i);
  });

  test('and is given before that on request', async () => {
    const rows = await rowsOf(CALM, { ...HOURLY, soFar: '20m' });
    expect(rows.filter(({ soFar }) => !soFar)).toEqual(await rowsOf(CALM, HOURLY));
    const count = CALM.findIndex(({ time }) => time > START + 2 * 20 * 60_000) + 1;
    const [expected] = await periodsOf(csvOf(CALM.slice(0, count)), { period: '1h', sample: '1m' });
    expect(rows[1]).toEqual({ ...expected, soFar: true, forecast: [], risk: [], warnings: [] });
  });
});

test.for(['garch', 'auto', 'har'])(
  'a tracked %s gives what the functions give, in the order of its calls',
  async (spec) => {
    const series = market(620);
    let model = await fit(spec, marketRows(series, 0, 600));
    const tracked = track(model);
    for (let row = 600; row < 620; row++) {
      void tracked.update(marketRows(series, row, row + 1));
      model = await update(model, marketRows(series, row, row + 1));
    }
    await expectRefusal(tracked.update(marketRows(series, 0, 1)), 'INVALID_DATA', /later rows/);
    expect([await tracked.forecast(), await tracked.risk(), tracked.toJSON()]).toEqual([
      await forecast(model),
      await risk(model),
      model,
    ]);
  },
);
