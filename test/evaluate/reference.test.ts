/** Losses and tests against scripts/reference/evaluate.py. */
import { expect, test } from 'vitest';
import * as stats from '../../ts/stats.js';
import { reference, sp500 } from '../support/data.js';
import { expectClose } from '../support/expect.js';

const expected = reference('evaluate');
const ranges = stats.parkinson(await sp500());
const start = ranges.length - expected.rows;
const y = ranges.slice(start);
const forecasts: Float64Array[] = expected.windows.map((window: number) =>
  y.map((_, i) => ranges.slice(start + i - window, start + i).reduce((sum, value) => sum + value) / window),
);
const losses = forecasts.map((forecast) => stats.qlikeLosses(y, forecast));
const [f, , , g] = forecasts;
/** Three standard errors of the gap between two p-values from 20,000 replications each. */
const [replications, NOISE] = [20_000, 0.015];

test('every loss agrees with scikit-learn, SciPy or NumPy', () => {
  for (const [name, value] of Object.entries<number>(expected.losses))
    expectClose(stats[name as 'mse'](y, f), value, 1e-10, name);
  expectClose(stats.pinball(y, f, 0.9), expected.pinball, 1e-10);
});

test('the two forms of QLIKE differ by a term that no forecast changes, and only one takes a zero', () => {
  const offset = (forecast: Float64Array) => stats.qlike(y, forecast, 'log') - stats.qlike(y, forecast);
  expectClose(offset(f), offset(g), 1e-12);
  expect(stats.qlike([0], [Math.E], 'log')).toBeCloseTo(1, 14);
  expect(() => stats.qlike([1, 0], [1, 1])).toThrow(/index 1.*'log'/);
});

test('Diebold–Mariano, Clark–West and Mincer–Zarnowitz agree with statsmodels', async () => {
  for (const { horizon, ...tests } of expected.pairwise) {
    const found = {
      dm: await stats.dieboldMariano(losses[0], losses[3], { horizon }),
      cw: await stats.clarkWest(y, f, g, { horizon }),
      mz: await stats.mincerZarnowitz(y, f, { horizon }),
    };
    for (const [name, fields] of Object.entries(found))
      for (const [field, value] of Object.entries(fields))
        expectClose(value, tests[name][field], 1e-7, `${name} ${field}`);
  }
});

test("Christoffersen's independence statistic is SciPy's G test of the transitions", async () => {
  const { independence } = await stats.christoffersen(
    y.map((value, i) => Number(value > 3 * g[i])),
    0.05,
  );
  expectClose(independence?.statistic, expected.independence, 1e-10);
});

test('the model confidence set agrees with arch, on any number of threads', async () => {
  const set = await stats.modelConfidenceSet(losses, { replications, threads: 2 });
  set.forEach(({ p }, i) => expect(Math.abs(p - expected.mcs[i])).toBeLessThan(NOISE));
  expect(await stats.modelConfidenceSet(losses, { replications, threads: 1 })).toEqual(set);
});

test('the test of superior predictive ability agrees with arch', async () => {
  for (const { benchmark, ...pValues } of expected.spa) {
    const rivals = losses.filter((_, i) => i !== benchmark);
    const found = await stats.superiorPredictiveAbility(losses[benchmark], rivals, { replications });
    for (const name of ['lower', 'p', 'upper'] as const)
      expect(Math.abs(found[name] - pValues[name])).toBeLessThan(NOISE);
  }
});

test('identical forecasts stay in the confidence set together, or leave it together', async () => {
  const worse = losses[0].map((loss) => 2 * loss + 1);
  const set = await stats.modelConfidenceSet([losses[0], worse, losses[0], worse]);
  expect(set.map(({ p }) => p)).toEqual([1, 0, 1, 0]);
  expect((await stats.superiorPredictiveAbility(losses[0], [losses[0]])).p).toBe(1);
});
