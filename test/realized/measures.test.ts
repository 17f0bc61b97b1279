import { expect, test } from 'vitest';
import { fit, forecast, readSeries, realized, realizedCsv, simulateTicks } from '../../ts/index.js';
import { dataPath, reference, testWithData } from '../support/data.js';
import { expectClose } from '../support/expect.js';
import {
  alternating,
  DAY,
  fromReturns,
  HOUR,
  MINUTE,
  SECOND,
  START,
  type Trade,
  tradesCsv,
  walk,
} from './support.js';

const periodsOf = async (trades: Trade[], options = {}) =>
  (await realized(tradesCsv(trades), options)).periods;
const NEW_YORK = 'America/New_York';

test('the measures of five returns follow their formulas', async () => {
  const [day] = await periodsOf(fromReturns([0.01, -0.02, 0, 0.03, 0.01]));
  const expected = {
    rv: 15e-4,
    rsv_down: 4e-4,
    rsv_up: 11e-4,
    bv: (Math.PI / 2) * 5e-4,
    medrv: (Math.PI / (6 - 4 * Math.sqrt(3) + Math.PI)) * (5 / 3) * 6e-4,
    rq: (5 / 3) * 99e-8,
    jump: (1 - Math.PI / 6) / Math.sqrt((Math.PI ** 2 / 4 + Math.PI - 5) / 5),
    samples: 5,
    coverage: 25 / 1440,
  };
  for (const [name, value] of Object.entries(expected)) expectClose(day[name], value, 1e-12, name);
});

test('a grid time takes the last tick at or before it, and midnight closes the earlier day', async () => {
  const days = await periodsOf([
    [START - 5 * MINUTE, 100],
    [START - MINUTE, 100.5],
    [START, 101],
    [START + 1, 102],
  ]);
  expect(days).toMatchObject([
    { time: '2024-01-01', close: 101, ticks: 3, samples: 1 },
    { time: '2024-01-02', open: 102, ticks: 1, samples: 1 },
  ]);
  expectClose(days[0].rv, Math.log(1.01) ** 2, 1e-12);
  expectClose(days[1].rv, Math.log(102 / 101) ** 2, 1e-12);
});

test('a nanosecond after midnight is the next day', async () => {
  const { periods } = await realized(`time,price\n${START}000000,100\n${START}000001,101\n`);
  expect(periods.map(({ time }) => time)).toEqual(['2024-01-01', '2024-01-02']);
});

test.each([
  ['2024-03-10', 276],
  ['2024-11-03', 300],
  ['2024-06-02', 288],
])('the New York day %s has %i five-minute returns', async (date, samples) => {
  const trades = fromReturns(alternating(900, 0.001), Date.parse(date) - DAY);
  const day = (await periodsOf(trades, { tz: NEW_YORK })).find(({ time }) => time === date)!;
  expect(day).toMatchObject({ samples, ticks: samples, coverage: 1 });
  expectClose(day.rv, samples * 1e-6, 1e-9);

  // On New York's own clocks, an hour is missing or comes twice.
  const clock = new Intl.DateTimeFormat('sv', {
    timeZone: NEW_YORK,
    dateStyle: 'short',
    timeStyle: 'medium',
  });
  const local = `time,price\n${trades.map(([time, price]) => `${clock.format(time)},${price}\n`).join('')}`;
  expect((await realized(local, { tz: NEW_YORK, inputTz: NEW_YORK })).periods).toContainEqual(day);
});

test('the FX day that ends on Monday at 17:00 is Monday', async () => {
  const close = Date.parse('2024-01-08T17:00-05:00');
  const days = await periodsOf(fromReturns(alternating(24, 0.001), close - 23 * HOUR, HOUR), {
    tz: NEW_YORK,
    dayEnd: '17:00',
  });
  expect(days.map(({ time, ticks }) => [time, ticks])).toEqual([
    ['2024-01-08', 24],
    ['2024-01-09', 1],
  ]);
});

test('the kernel of 28 returns that alternate ±1% is not negative, and far below rv', async () => {
  const [{ rk, rv }] = await periodsOf(fromReturns(alternating(28, 0.01)));
  expect(rk).toBeGreaterThanOrEqual(0);
  expect(rk).toBeLessThan(rv / 10);
});

test('the move across a silence is overnight, and empty periods give no row', async () => {
  const trades: Trade[] = [
    [START + HOUR, 100],
    [START + 2 * HOUR, 101],
    [START + 3 * DAY + HOUR, 110],
    [START + 3 * DAY + 3 * HOUR, 111],
  ];
  const days = await periodsOf(trades);
  expect(days).toMatchObject([
    { time: '2024-01-02', overnight: 0, samples: 12 },
    { time: '2024-01-05', samples: 24 },
  ]);
  expectClose(days[1].overnight, Math.log(110 / 101), 1e-12);
  expectClose(days[1].rv, Math.log(111 / 110) ** 2, 1e-12);
  const [, joined] = await periodsOf(trades, { maxGap: '4d' });
  expectClose(joined.rv, Math.log(110 / 101) ** 2 + Math.log(111 / 110) ** 2, 1e-12);
});

test.each([
  ['09:30-16:00', 78, 79],
  ['09:00-11:30,12:30-15:00', 60, 62],
  ['18:00-17:00', 276, 277],
])(
  'the session %s has %i returns, and the rest of the move is overnight',
  async (session, samples, ticks) => {
    const trades = fromReturns(Array(900).fill(0.001), START);
    const { periods, input } = await realized(tradesCsv(trades), { session, tz: NEW_YORK });
    const day = periods.find(({ time }) => time === '2024-01-03')!;
    expect(day).toMatchObject({ samples, ticks, coverage: 1 });
    expectClose(day.rv, samples * 1e-6, 1e-9);
    expectClose(day.overnight, (288 - samples) * 0.001, 1e-9);
    expect(input.ticks + input.reasons.outsideSession).toBe(901);
  },
);

test('hours are labelled with their start, and add up to their day', async () => {
  const trades = walk(3000, 20 * SECOND);
  const [hours, [day]] = [await periodsOf(trades, { period: '1h' }), await periodsOf(trades)];
  expect(hours[1]).toMatchObject({ time: '2024-01-02T01:00:00Z', samples: 12, coverage: 1 });
  expectClose(
    hours.reduce((sum, { rv }) => sum + rv, 0),
    day.rv,
    1e-10,
  );
});

test('a grid finer than the ticks gives the RV of every tick, and counts its empty steps', async () => {
  const trades = fromReturns(alternating(400, 0.001), START, 3.6 * HOUR);
  const [fine, every] = [
    await periodsOf(trades, { sample: '10ms' }),
    await periodsOf(trades, { sample: 'tick' }),
  ];
  expect([fine[2].samples, fine[2].bv]).toEqual([8_640_000, 0]);
  expect(fine.map(({ rv }) => rv)).toEqual(every.map(({ rv }) => rv));
});

test("a bar's close is a tick at the bar's end", async () => {
  const trades = fromReturns(alternating(2000, 0.001), START + MINUTE, MINUTE);
  const bars = (shift: number) =>
    `time,open,high,low,close\n${trades.map(([time, close]) => `${time - shift},100,101,99,${close}\n`).join('')}`;
  const expected = await periodsOf(trades);
  expect(await realized(bars(MINUTE))).toMatchObject({ input: { priceKind: 'bar' }, periods: expected });
  expect((await realized(bars(0), { barStamp: 'end' })).periods).toEqual(expected);
});

test('zero prices, crossed quotes and lone spikes are dropped and counted, and a lasting jump is kept', async () => {
  const lines = walk(400, MINUTE).map(([time, price], at) => [
    time,
    price * (at < 300 ? 1 : 1.2),
    price * (at < 300 ? 1 : 1.2) + 0.02,
  ]);
  const dirty = lines.flatMap(([time, bid, ask], at) => [
    [time, bid, ask],
    ...({
      50: [[time, 0, 0]],
      100: [[time, ask, bid]],
      150: [[time, 1.05 * bid, 1.05 * ask]],
      160: [[time, 0.9 * bid, 0.9 * ask]],
      302: [[time, bid / 10, ask / 10]],
    }[at] ?? []),
  ]);
  const [clean, cleaned, kept] = await Promise.all(
    [[lines], [dirty], [dirty, 0]].map(([rows, spike]) =>
      realized(`time,bid,ask\n${rows.join('\n')}`, { spike }),
    ),
  );
  expect(cleaned.periods).toEqual(clean.periods);
  expect(cleaned.input).toMatchObject({
    ticks: 400,
    skipped: 5,
    reasons: { nonPositive: 1, crossed: 1, spikes: 3 },
  });
  expect(cleaned.input.notes.join()).toMatch(/1 tick with a zero.*1 crossed quote; 3 lone spikes/);
  expect(kept.input.ticks).toBe(403);
});

test('ticks that are a little late are counted and put in their place', async () => {
  const trades = walk(9000, 10 * SECOND);
  const late = trades.map((_, at) => trades[at % 10 === 3 ? at + 1 : at % 10 === 4 ? at - 1 : at]);
  const { periods, input } = await realized(tradesCsv(late));
  expect(input.outOfOrder).toBe(900);
  expect(periods).toEqual(await periodsOf(trades));
});

test('each line of the signature is the mean RV at that step', async () => {
  const text = tradesCsv(walk(5000, 40 * SECOND));
  const { signature, periods } = await realized(text, { signature: true });
  expect(periods).toEqual((await realized(text)).periods);
  for (const { sample, rv } of signature!) {
    const days = (await realized(text, { sample })).periods;
    expectClose(rv, days.reduce((sum, day) => sum + day.rv, 0) / days.length, 1e-10, sample);
  }
  expect(signature).toHaveLength(12);
});

test('simulated ticks have their stated volatility, and their days go into a model', async () => {
  const options = { ticks: 200_000, interval: '1m', volatility: 0.2 };
  const days = await realized(simulateTicks(options));
  expect((await realized(simulateTicks({ ...options, stamps: 'iso' }))).periods).toEqual(days.periods);
  const read = await readSeries(realizedCsv(days));
  for (const series of [days.series, read]) {
    const [{ variance }] = await forecast(await fit('log-har', series));
    // A day's RV has a relative error of 8%, and the close-to-close scale of 139 days one of 12%.
    expectClose(variance, 0.04 / 365, 0.35);
  }
  expectClose(
    days.periods.reduce((sum, { rv }) => sum + rv, 0),
    (0.04 / 365) * (200_000 / 1440),
    0.025,
  );
});

testWithData.each([
  ['utc', {}],
  ['fx', { sample: '10s', tz: NEW_YORK, dayEnd: '17:00' }],
  ['hourly', { sample: '1m', period: '1h' }],
  ['tick', { sample: 'tick' }],
])('every measure of the USD/SGD quotes equals that of NumPy: %s', async (name, options) => {
  const expected = reference('realized')[name];
  const { periods, input, series } = await realized(dataPath('data/ticks/usdsgd'), options);
  expect([input.ticks, periods.length]).toEqual([4_420_949, expected.periods]);
  for (const [measure, sum] of Object.entries<number>(expected.sums)) {
    const own = periods.reduce(
      (total, period, at) => total + (1 + (at % 7)) * Math.abs(period[measure] ?? 0),
      0,
    );
    expectClose(own, sum, measure === 'jump' ? 1e-6 : 1e-9, measure);
  }
  for (const { time, ...row } of expected.rows) {
    const own = periods.find((period) => period.time === time)!;
    for (const [measure, value] of Object.entries<number>(row))
      expectClose(own[measure] ?? 0, value ?? 0, 1e-8, `${time} ${measure}`);
  }
  const hasStubs = ['utc', 'tick'].includes(name);
  expect(/`dayEnd: 17:00`/.test(input.notes.join())).toBe(hasStubs);
  if (hasStubs) expect(series.rv).toEqual((await readSeries(realizedCsv({ periods }))).rv);
});
