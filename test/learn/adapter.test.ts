import { describe, expect, test } from 'vitest';
import { mean, meanSquare } from '../../ts/base/math.js';
import { compare, fit, forecast, type ModelSpec, risk, update } from '../../ts/index.js';
import type { FuzzyState } from '../../ts/learn/fuzzy/fuzzy-svr.js';
import type { Quantile } from '../../ts/models/learned/run.js';
import type { LearnedState } from '../../ts/models/learned/state.js';
import { logReturns } from '../../ts/series/rows.js';
import { readData, sp500, testWithData } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { market, rowsOf } from '../support/market.js';

const whole = market(4000);
const { prices, rv, high, low } = rowsOf(whole, 0, 500);
const returns = Array.from(logReturns(prices).subarray(1));
const SEARCH = { population: 8, generations: 2 };
const MODELS: ModelSpec[] = [
  'svr',
  'forest',
  'quantile-forest',
  'denfis',
  { model: 'ga-svr', ...SEARCH },
  { model: 'fuzzy-svr', ...SEARCH },
];
const variances = async (...given: Parameters<typeof fit>) =>
  (await forecast(await fit(...given), { horizon: 30 })).map(({ variance }) => variance);

describe.each(MODELS.map((spec) => [spec]))('%j', (spec) => {
  test('returns scaled by 100 and by 1/100 scale the variances by the square', async () => {
    const expected = await variances(spec, { returns });
    for (const factor of [100, 0.01]) {
      const found = await variances(spec, { returns: returns.map((value) => factor * value) });
      found.forEach((value, i) => expectClose(value, factor * factor * expected[i], 1e-9));
    }
  });

  test('mostly zero returns with one huge jump give sane forecasts', async () => {
    const pegged = returns.map((value, i) => (i === 200 ? 0.3 : i % 5 < 3 || i > 450 ? 0 : value));
    for (const value of await variances(spec, { returns: pegged })) {
      expect(value).toBeGreaterThan(0);
      expect(value).toBeLessThan(5 * meanSquare(pegged));
    }
  });
});

test('it learns from rv, else from the range, else from squared returns', async () => {
  const proxyOf = async (...given: Parameters<typeof fit>) => (await fit(...given)).details?.proxy;
  expect(await proxyOf('svr', { prices, rv, high, low })).toBe('rv');
  expect(await proxyOf('svr', { rv })).toBe('rv');
  expect(await proxyOf('svr', { prices, high, low })).toBe('range');
  expect(await proxyOf('svr', { prices, high: prices, low: prices })).toBe('squares');
  expect(await proxyOf('svr:range=false', { prices, high, low })).toBe('squares');
  await expectRefusal(update(await fit('svr', { prices, rv }), { prices: [100] }), 'MISSING_COLUMN', /rv/);
});

test('forecasts are close-to-close whatever the scale of rv, and tend to the mean square', async () => {
  const gappy = rv.map((value, i) => (i % 50 === 7 ? NaN : value));
  const steps = await forecast(await fit('forest', { prices, rv: gappy }), { horizon: 3000 });
  const [halved] = await variances('forest', { prices, rv: gappy.map((value) => value / 2) });
  expectClose(halved, steps[0].variance, 1e-9);
  expectClose(steps[2999].variance, meanSquare(returns.filter((_, i) => (i + 1) % 50 !== 7)), 1e-4);
});

test('a forest follows a crisis far beyond anything that it was trained on', async () => {
  const crisis = 100 * Math.max(...rv);
  const moved = await update(await fit('forest', { rv }), { rv: new Array(30).fill(crisis) });
  const [{ variance }] = await forecast(moved, { horizon: 1 });
  expect(variance).toBeGreaterThan(10 * Math.max(...rv));
  expect(variance).toBeLessThan(2 * crisis);
});

test('quantiles do not cross, and cover what follows at their levels', async () => {
  const levels = [0.1, 0.5, 0.9];
  let model = await fit(
    { model: 'quantile-forest', quantiles: [0.9, 0.1, 0.5], horizons: [1, 5], trees: 40 },
    { rv: whole.rv.slice(0, 1000) },
  );
  const hits = [1, 5].map(() => levels.map((): number[] => []));
  for (let row = 1000; row < 3990; row += 5) {
    const steps = (await forecast(model, { horizon: 8 })).map(({ quantiles }) => quantiles as Quantile[]);
    expect(
      steps.filter(([a, b, c]) => !(a.variance > 0 && a.variance <= b.variance && b.variance <= c.variance)),
    ).toEqual([]);
    [1, 5].forEach((horizon, h) =>
      steps[horizon - 1].forEach(({ variance }, k) =>
        hits[h][k].push(Number(mean(whole.rv.slice(row, row + horizon)) <= variance)),
      ),
    );
    model = await update(model, { rv: whole.rv.slice(row, row + 5) });
  }
  for (const byLevel of hits)
    byLevel.forEach((hit, k) => expect(Math.abs(mean(hit) - levels[k])).toBeLessThan(0.08));
});

test('shocks have unit variance, so that risk and bands follow', async () => {
  const model = await fit('svr:maxRows=1800', { prices: whole.prices, rv: whole.rv });
  expectClose(meanSquare((model.state as LearnedState).shocks), 1, 0.1);
  const steps = await forecast(model, { horizon: 10, bands: 0.9 });
  expect(steps[9].lower).toBeLessThan(steps[9].volatility);
  expect(steps[9].upper).toBeGreaterThan(steps[9].volatility);
  const [{ valueAtRisk }] = await risk(model, { levels: [0.05], horizons: [1] });
  expectClose(valueAtRisk, 1.645 * steps[0].volatility, 0.15);
});

test('fuzzy-svr words its rules, and update moves only their weights', async () => {
  const model = await fit({ model: 'fuzzy-svr', ...SEARCH }, { rv });
  expect((model.details?.rules as string[]).slice(0, 2)).toEqual(
    ['low', 'high'].map((size) =>
      expect.stringMatching(
        `^Horizon 1: If recent volatility is ${size} \\(near [\\d.]+% a year.*SVR with C`,
      ),
    ),
  );
  const moved = await update(model, { rv: whole.rv.slice(500, 530) });
  const [before, after] = [model, moved].map(
    ({ state }) => (state as LearnedState).rungs[2].trained as FuzzyState,
  );
  expect({ ...after, rls: before.rls }).toEqual(before);
  expect(before.rls.weights).toEqual([1, 1]);
  expect(after.rls.weights).not.toEqual([1, 1]);
});

test('short and long samples, and damaged states, get a note or a clear error', async () => {
  await expectRefusal(fit('svr', { returns: returns.slice(0, 99) }), 'TOO_FEW_ROWS', /100 returns/);
  await expectRefusal(fit('svr', { rv: rv.map(() => 0) }), 'INVALID_DATA', /rv is zero/);
  expect((await fit('svr', { prices: prices.slice(0, 101) })).notes.join()).toMatch(/past 5 steps/);
  const model = await fit('svr:maxRows=200', { prices });
  expect(model.notes.join()).toMatch(/last 200 of 499 rows/);
  const state = model.state as LearnedState;
  for (const damage of [
    { inputs: [1] },
    { rungs: state.rungs.slice(1) },
    { rungs: [{ ...state.rungs[0], trained: {} }] },
  ])
    await expectRefusal(forecast({ ...model, state: { ...state, ...damage } }), 'INVALID_MODEL', /damaged/);
});

test('on S&P 500 closes alone, through 2020, none does much worse than ewma', async () => {
  const { prices = [] } = await sp500();
  const closes = { prices: Array.from(prices).slice(-1500) };
  const networks: ModelSpec[] = ['mlp', 'qrnn', 'pso-qrnn', 'grnn', 'gmdh', 'arnn', 'nne2c'];
  const { results } = await compare(['ewma', ...MODELS, ...networks], closes, {
    horizons: [1],
    test: 250,
    refit: 250,
  });
  for (const { losses, model } of results.slice(1))
    expect(losses.qlike, model).toBeLessThan(results[0].losses.qlike! + 0.05);
});

testWithData("on the Nikkei's rv, QLIKE is within 10% of log-har's", async () => {
  const series = await readData('data/realized/panel/N225.csv');
  const { results } = await compare(['log-har', ...MODELS], series, { horizons: [1], test: 250, refit: 250 });
  for (const { losses, model } of results.slice(1))
    expect(losses.qlike, model).toBeLessThan(1.1 * results[0].losses.qlike!);
});
