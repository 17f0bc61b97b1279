import { expect, test } from 'vitest';
import { study } from '../../ts/index.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { market } from '../support/market.js';

test('the errors of a window are pooled over its steps and origins, and one out of reach is null', async () => {
  // On a line of slope 1, no change misses step k by k, at 181 − k of the 180 origins.
  const rv = Array.from({ length: 400 }, (_, i) => 1 + i);
  const { results, sample, details } = await study(
    'nne2c',
    { rv },
    { models: 'no-change', protocol: 'causal' },
  );
  expect(sample).toEqual({ train: 220, test: 180 });
  const squares = [1, 2, 3, 4, 5].reduce((total, k) => total + k * k * (181 - k), 0);
  expectClose(results[0].metrics.rmse_1_5!, Math.sqrt(squares / 890), 1e-12);
  expect(results[0].metrics).toMatchObject({
    rmse_1_100: expect.any(Number),
    rmse_100_200: null,
    rmse_400_500: null,
  });
  expect(details).toMatchObject({ mean: 200.5, excessKurtosis: expect.closeTo(-1.2, 3) });
});

test('every model is scored in the unit of rv, and only the filter differs between protocols', async () => {
  const { results } = await study('nne2c', market(800));
  const [published, causal] = [results.slice(0, 6), results.slice(6)];
  expect(causal.map(({ model }) => model)).toEqual([
    'nne2c',
    'cgarch',
    'egarch',
    'arnn',
    'no-change',
    'historical',
  ]);
  for (const { metrics, model } of results)
    expectClose(metrics.rmse_1_100!, causal[5].metrics.rmse_1_100!, 0.75, model);
  expect(published.slice(1).map(({ metrics }) => metrics)).toEqual(
    causal.slice(1).map(({ metrics }) => metrics),
  );
  expect(published[0].metrics).not.toEqual(causal[0].metrics);
});

test('the last value changes the published training, and not the causal one', async () => {
  const { rv } = market(400);
  const [before, after] = await Promise.all(
    [rv, rv.with(-1, 100 * rv[0])].map(
      async (rv) => (await study('nne2c', { rv }, { models: 'nne2c' })).results,
    ),
  );
  expect(after[0].details!.alpha).not.toBe(before[0].details!.alpha);
  expect(after[3].details).toEqual(before[3].details);
});

test('a model that lacks its column costs only its own row, and a series with no rv is refused', async () => {
  const { rv, prices } = market(400);
  const { results } = await study('nne2c', { rv }, { models: 'egarch', protocol: 'causal' });
  expect(results[0]).toMatchObject({ metrics: {}, error: expect.stringMatching(/prices or returns/) });
  expect(results[1].metrics.rmse_1_5).toBeGreaterThan(0);
  await expectRefusal(study('nne2c', { prices }), 'MISSING_COLUMN', /volcast realized/);
});
