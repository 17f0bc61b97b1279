import { afterEach, expect, test, vi } from 'vitest';
import { compare, type CompareOptions, type ModelSpec } from '../../ts/index.js';
import { resolveSpec } from '../../ts/models/spec.js';
import { market } from '../support/market.js';

const { prices } = market(500);
/** A stretch with no change, on which the windows of a rolling backtest cannot be fitted. */
const frozen = prices.map((price, i) => (i > 330 && i < 420 ? prices[330] : price));
/** A wrong price, which the screen takes back a row later. */
const spiked = prices.map((price, i) => (i === 470 ? 10 * price : price));

afterEach(() => vi.restoreAllMocks());

test.for<[ModelSpec, number[], CompareOptions & { refit: number }]>([
  ['gjr:dist=t', prices, { refit: 1 }],
  ['garch:ar=1,ma=1', prices, { refit: 7, window: 300, levels: [0.01, 0.05] }],
  ['egarch', prices, { refit: 2, levels: [] }],
  ['gjr', spiked, { refit: 5, side: 'short' }],
  ['garch', frozen, { refit: 1, window: 60 }],
])('the fast path of %s forecasts what one window at a time does', async ([spec, prices, options]) => {
  const walk = async () => {
    const { results, ...rest } = await compare(spec, { prices }, { test: 180, horizons: [1, 5], ...options });
    return { ...rest, results: results.map((result) => ({ ...result, seconds: 0 })) };
  };
  const refit = vi.spyOn(resolveSpec(spec).forecaster, 'refit');
  const between = vi.spyOn(resolveSpec(spec).forecaster, 'walk');
  const fast = await walk();
  const served = refit.mock.settledResults.flatMap(({ value }) => value).filter(Boolean);
  expect(served.length).toBeGreaterThan(20);
  const walked = between.mock.settledResults.filter(({ value }) => value);
  expect(walked.length).toBeGreaterThanOrEqual(options.refit > 1 ? 20 : 0);
  refit.mockResolvedValue([]);
  between.mockResolvedValue(undefined);
  expect(fast).toEqual(await walk());
});
