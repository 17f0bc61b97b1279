import * as v from 'valibot';
import { LIMITS } from '../../base/limits.js';
import { integer, numbers, option, positive } from '../../base/options.js';
import { call } from '../../engine/call.js';
import { defineLearner } from '../learner.js';
import { scaled, scaleInputs, scalesSchema, unscale } from '../sample.js';

/** Specht's general regression network: a Gaussian-weighted mean of the targets, on standardised inputs. */
export const grnn = defineLearner({
  name: 'grnn',
  options: {
    sigma: option(positive, 'width of the kernel, in standard deviations; by cross-validation if absent'),
    gap: option(integer(0, LIMITS.matrixRows), 'neighbours on each side that are left out with a row', 0),
  },
  state: v.pipe(
    v.object({ scales: scalesSchema, sigma: positive, patterns: numbers, targets: numbers }),
    v.check((state) => state.patterns.length === state.targets.length * state.scales.inputs.length),
  ),
  mostRows: 200_000,
  async train(X, y, options, context) {
    const sample = scaled({ X, y });
    const cost = 1e-6 * Math.min(X.rows, 1000) * X.rows * (40 + X.columns);
    const [sigma, error] = options.sigma
      ? [options.sigma]
      : await call('network.grnnWidth', [[sample.X, sample.y], options.gap], context, cost);
    return {
      state: {
        scales: sample.scales,
        sigma,
        patterns: Array.from(sample.X.values),
        targets: Array.from(sample.y),
      },
      details: {
        sigma,
        ...(error !== undefined && { leaveOutError: error * sample.scales.target.divisor ** 2 }),
      },
    };
  },
  async predict({ scales, sigma, patterns, targets }, X, _, context) {
    const stored = { columns: X.columns, values: new Float64Array(patterns) };
    const cost = 1e-6 * X.rows * targets.length * (8 + X.columns);
    const input = [[stored, new Float64Array(targets)], sigma, scaleInputs(X, scales)] as const;
    return unscale(await call('network.grnnPredict', input, context, cost), scales.target);
  },
});
