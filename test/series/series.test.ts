import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ewmaLevels, exp, ln } from '../../ts/base/math.js';
import { fit, forecast } from '../../ts/index.js';
import { formatSpec, parseSpecText } from '../../ts/models/spec-text.js';
import { autocovariance, autocovariances } from '../../ts/series/autocorrelation.js';
import { expectClose } from '../support/expect.js';

test("ln and exp are within two units in the last place of the engine's", () => {
  const within = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  const options = { seed: 1, numRuns: 3000 };
  fc.assert(
    fc.property(fc.oneof(within(5e-324, 1e308), within(0.5, 2)), (x) =>
      expectClose(ln(x), Math.log(x), 4.5e-16),
    ),
    options,
  );
  fc.assert(
    fc.property(fc.oneof(within(-700, 709), within(0.1, 9)), (x) =>
      expectClose(exp(x), Math.exp(x), 4.5e-16),
    ),
    options,
  );
  expect([ln(0), ln(-1), ln(Infinity), exp(-800), exp(800), exp(NaN)]).toEqual([
    -Infinity,
    NaN,
    Infinity,
    0,
    Infinity,
    NaN,
  ]);
});

const days = (count: number, stride = 1) =>
  Array.from({ length: count }, (_, i) => new Date(Date.UTC(2021, 0, 4 + stride * i)));
const isWeekday = (date: Date) => date.getUTCDay() % 6 !== 0;
const hours = Array.from({ length: 24 * 26 }, (_, i) => new Date(Date.UTC(2021, 0, 4, i)));

test.for([
  ['weekdays', days(180).filter(isWeekday), 252, ['2021-07-05', '2021-07-06']],
  ['every day', days(180), 365, ['2021-07-03', '2021-07-04']],
  ['weeks', days(60, 7), 52, ['2022-02-28', '2022-03-07']],
  [
    'month ends',
    Array.from({ length: 37 }, (_, i) => Date.UTC(2021, i + 1, 0)),
    12,
    ['2024-02-29', '2024-03-31'],
  ],
  [
    'trading hours',
    hours.filter((t) => isWeekday(t) && t.getUTCHours() >> 3 === 1),
    8 * 252,
    ['2021-02-01T08:00:00Z', '2021-02-01T09:00:00Z'],
  ],
] as const)('%s give their own year and their own next times', async ([, time, periodsPerYear, next]) => {
  const model = await fit('ewma', { time, prices: time.map((_, i) => 100 + (i % 3)) });
  expectClose(model.periodsPerYear, periodsPerYear, 0);
  expect((await forecast(model, { horizon: 2 })).map((step) => step.time)).toEqual(next);
});

test('the units of returns are inferred with a note, and never change a result', async () => {
  const returns = Array.from({ length: 99 }, (_, i) => (i % 3) - 1);
  const [inferred, stated] = [
    await fit('ewma', { returns }),
    await fit('ewma', { returns }, { units: 'decimal' }),
  ];
  expect([inferred.units, inferred.notes.length, stated.units, stated.notes.length]).toEqual([
    'percent',
    1,
    'decimal',
    0,
  ]);
  expect(await forecast(stated)).toEqual(await forecast(inferred));
});

test('model text has lists, groups and nested models', () => {
  const text = 'combine:models=gjr(dist=t,p=2)+har,fixed.omega=1e-7,leverage=true';
  const spec = {
    model: 'combine',
    models: ['gjr:dist=t,p=2', 'har'],
    fixed: { omega: 1e-7 },
    leverage: true,
  };
  expect(parseSpecText(text)).toEqual(spec);
  expect(formatSpec(spec)).toBe(text);
});

test('an EWMA of a constant closes the gap from its start by the factor lambda at each step', () => {
  expect([...ewmaLevels([2, 2, 2], 0.75, 66)]).toEqual([66, 2 + 48, 2 + 36, 2 + 27]);
});

test("the autocovariance at one lag, and the core's at all lags, are sums of lagged products over n", async () => {
  const values = Float64Array.of(1, -2, 3, 4);
  const expected = [1 + 4 + 9 + 16, -2 - 6 + 12, 3 - 8, 4].map((total) => total / 4);
  expect(expected.map((_, lag) => autocovariance(values, lag))).toEqual(expected);
  expect(await autocovariances(values, 3)).toEqual(expected);
});
