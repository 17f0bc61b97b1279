import * as v from 'valibot';
import { notNegative, positive } from '../../base/options.js';
import { defineForecaster } from '../forecaster.js';
import { changesOf, LAMBDA, lastPrice, nextVariance, ratePath, rebasePrice, samplePath } from './prices.js';

/** No change: every step forecasts the last price, and the variance of the log price grows with the step. */
export const randomWalk = defineForecaster({
  name: 'random-walk',
  summary: 'The last price: the benchmark of every rate forecast',
  needs: 'prices',
  target: 'rate',
  options: { lambda: LAMBDA },
  state: v.object({ price: positive, variance: notNegative }),
  requirements: () => ({ columns: ['prices'], minimumRows: 3 }),
  async fit(rows, { lambda }) {
    const variance = nextVariance(changesOf(rows), lambda);
    return {
      status: 'converged',
      parameters: { sigma: Math.sqrt(variance) },
      notes: variance === 0 ? ['The price never changes, so the intervals have no width.'] : [],
      state: { price: lastPrice(rows), variance },
    };
  },
  update: async ({ price, variance }, rows, { lambda }) => ({
    price: lastPrice(rows),
    variance: nextVariance(changesOf(rows, price), lambda, variance),
  }),
  forecast({ price, variance }, request) {
    const { horizon } = request;
    const steps = Array.from({ length: horizon }, (_, i) => ({ mean: 0, variance: (i + 1) * variance }));
    return ratePath(price, steps, request);
  },
  rebase: rebasePrice,
  inSample: async (_, rows, { lambda }) => samplePath(changesOf(rows), lambda),
});
