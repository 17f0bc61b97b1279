import { expect, test } from 'vitest';
import { fit, forecast, type ModelSpec, update } from '../../ts/index.js';
import * as stats from '../../ts/stats.js';
import { readData, reference, sp500, testWithData } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { market, rowsOf } from '../support/market.js';

const expected = reference('har');
const index = await sp500();
const [prices, open, high, low] = [index.prices!, index.open!, index.high!, index.low!].map((values) =>
  Array.from(values).slice(-1500),
);
const bars = { prices, open, high, low };
const rv = stats.parkinson(bars);
const measures = {
  rv,
  rq: rv.map((value, i) => value * Math.log(prices[i] / open[i]) ** 2),
  rsv_down: rv.map((value, i) => (value * Math.log(open[i] / low[i])) / Math.log(high[i] / low[i])),
};
const variances = async (model: Awaited<ReturnType<typeof fit>>, horizon: number) =>
  (await forecast(model, { horizon })).map(({ variance }) => variance);

test('the range estimators agree with pandas', () => {
  for (const [name, value] of Object.entries<number>(expected.last))
    expectClose(stats[name as 'parkinson']({ open, high, low, close: prices }).at(-1), value, 1e-10, name);
  expect(() => stats.garmanKlass({ high, low, close: prices })).toThrow(/needs the column open/);
  expect(() => stats.parkinson({ high: [2, 1], low: [1, 2] })).toThrow(/index 1/);
});

test.each(Object.keys(expected.models))('%s agrees with statsmodels', async (spec) => {
  const wanted = expected.models[spec];
  const model = await fit(spec as ModelSpec, { ...bars, ...measures });
  expect(Object.keys(model.parameters).sort()).toEqual(Object.keys(wanted.parameters).sort());
  for (const name of Object.keys(wanted.parameters)) {
    expectClose(model.parameters[name], wanted.parameters[name], 1e-6, name);
    expectClose(model.standardErrors?.[name], wanted.standardErrors[name], 1e-6, name);
  }
  const path = await variances(model, 22);
  for (const horizon of [1, 5, 22])
    expectClose(
      path.slice(0, horizon).reduce((sum, value) => sum + value) / horizon,
      wanted[`mean${horizon}`],
      1e-6,
    );
});

testWithData('HAR on rv alone gives the coefficients of Bollerslev, Patton and Quaedvlieg', async () => {
  const model = await fit('har', await readData('data/realized/harq-sp500.csv'));
  expect(Object.values(model.parameters).map((value) => value.toFixed(4))).toEqual([
    '0.1123',
    '0.2273',
    '0.4903',
    '0.1864',
  ]);
  expect(model.basis).toBe('rv');
});

/** A model of `rv` alone with one regression, as given. */
async function withRegression(name: 'har' | 'log-har', regression: object) {
  const model = await fit({ model: name, horizons: [1] }, { rv });
  Object.assign((model.state as { regressions: object[] }).regressions[0], regression);
  return model;
}

test('a predicted log of −9 with residual variance 0.5 gives exp(−8.75)', async () => {
  const model = await withRegression('log-har', { coefficients: [-9, 0, 0, 0], residualVariance: 0.5 });
  expectClose((await variances(model, 1))[0], Math.exp(-8.75), 1e-14);
});

test("plain HAR gives the last month's mean in place of a negative variance", async () => {
  const model = await withRegression('har', { coefficients: [0, -1, 0, 0] });
  expectClose((await variances(model, 1))[0], rv.slice(-22).reduce((sum, value) => sum + value) / 22, 1e-14);
});

test('rows with a zero or missing measure are passed over, with a note', async () => {
  const damaged = await fit('log-har', { rv: [...rv.slice(0, 700), 0, NaN, ...rv.slice(700)] });
  const clean = await fit('log-har', { rv });
  expect(damaged.parameters).toEqual(clean.parameters);
  expect(damaged.notes.join()).toMatch(/2 rows without a positive rv/);
  expect(await variances(await update(clean, { rv: [0] }), 3)).toEqual(await variances(clean, 3));
});

test('without rv every member of the family runs on the range, and keeps to it in updates', async () => {
  const series = market(400);
  const { prices, open, high, low } = rowsOf(series, 0, 399);
  const last = rowsOf(series, 399);
  for (const name of ['har', 'log-har', 'harq', 'shar'] as const) {
    const model = await fit(name, { prices, open, high, low });
    expect(model.details?.measure).toBe('garman-klass');
    const withRv = await variances(await update(model, last), 1);
    expect(await variances(await update(model, { ...last, rv: undefined }), 1)).toEqual(withRv);
  }
  expect((await fit('har', { prices, high, low })).details?.measure).toBe('parkinson');
});

test('returns in percent scale the forecast by 10⁴', async () => {
  const returns = prices.slice(1).map((price, i) => Math.log(price / prices[i]));
  const [decimal, percent] = await Promise.all(
    [1, 100].map(async (unit) => {
      const series = {
        returns: returns.map((value) => unit * value),
        rv: rv.slice(1).map((value) => unit * unit * value),
      };
      return variances(await fit('log-har:leverage=true', series), 40);
    }),
  );
  percent.forEach((value, i) => expectClose(value, 1e4 * decimal[i], 1e-8));
});

test('a 90% band holds the later one-step forecast about that often', async () => {
  const series = market(2500, 3);
  let model = await fit('log-har', rowsOf(series, 0, 1000));
  let inside = 0;
  for (let row = 1000; row < 2500; row += 5) {
    const { lower, upper } = (await forecast(model, { horizon: 6, bands: 0.9 }))[5];
    model = await update(model, rowsOf(series, row, row + 5));
    const [{ volatility }] = await forecast(model, { horizon: 1 });
    if (lower! < volatility && volatility < upper!) inside++;
  }
  expect(Math.abs(inside / 300 - 0.9)).toBeLessThan(0.06);
});

test('a series that cannot carry the model is refused', async () => {
  await expectRefusal(fit('har', { prices }), 'MISSING_COLUMN', /rv, or else high and low/);
  await expectRefusal(fit('harq', { rv }), 'MISSING_COLUMN', /rq/);
  await expectRefusal(fit('har', { rv: rv.slice(0, 40) }), 'TOO_FEW_ROWS', /52/);
  await expectRefusal(fit('har', { rv: rv.map(() => 1) }), 'INVALID_DATA', /constant/);
});
