import * as v from 'valibot';
import { mean } from '../base/math.js';
import { finite, integer, notNegative, numbers, oneOf, option, positive } from '../base/options.js';
import { count } from '../base/text.js';
import { call } from '../engine/call.js';
import type { Core } from '../engine/operations.js';
import { defineLearner } from './learner.js';
import type { Matrix } from './matrix.js';

const MEGABYTE = 2 ** 20;
const HIGHEST_DEGREE = 20;

export const svrSchema = v.object({
  kernel: v.union([
    v.strictObject({ rbf: positive }),
    v.strictObject({ polynomial: v.strictTuple([positive, finite, integer(1, HIGHEST_DEGREE)]) }),
  ]),
  vectors: numbers,
  weights: numbers,
  bias: finite,
});
export type SvrState = v.InferOutput<typeof svrSchema>;

/** 1 / (columns × the variance of all values): scikit-learn's `gamma="scale"`. */
function scaledGamma({ columns, values }: Matrix): number {
  const centre = mean(values);
  const gamma = 1 / (columns * mean(values.map((value) => (value - centre) ** 2)));
  return gamma > 0 && gamma < Infinity ? gamma : 1;
}

/** Rough milliseconds to predict with a machine. */
export function predictionCost({ weights }: SvrState, X: Matrix): number {
  return 1e-6 * X.rows * weights.length * (8 + X.columns);
}

/** ε-insensitive support vector regression, with the options and defaults of scikit-learn's `SVR`. */
export const svr = defineLearner({
  name: 'svr',
  options: {
    C: option(positive, 'cost of an error beyond epsilon', 1),
    epsilon: option(notNegative, 'half-width of the tube in which errors cost nothing', 0.1),
    gamma: option(positive, 'scale of the kernel; 1 / (columns × variance of the inputs) if absent'),
    kernel: option(oneOf(['rbf', 'linear', 'polynomial']), 'rbf, linear or polynomial', 'rbf'),
    degree: option(integer(1, HIGHEST_DEGREE), 'degree of the polynomial kernel', 3),
    coef0: option(finite, 'constant of the polynomial kernel', 0),
    tolerance: option(positive, 'largest violation of the optimality conditions', 1e-3),
    maxIterations: option(integer(1, 2e9), 'most steps of the solver', 1e7),
    cacheSize: option(integer(1, 1000), 'megabytes of kernel rows to keep', 200),
  },
  state: svrSchema,
  mostRows: 100_000,
  async train(X, y, options, context) {
    const { C: cost, epsilon, gamma = scaledGamma(X), tolerance, maxIterations } = options;
    const kernels: Record<typeof options.kernel, Core.Kernel> = {
      rbf: { rbf: gamma },
      linear: { polynomial: [1, 0, 1] },
      polynomial: { polynomial: [gamma, options.coef0, options.degree] },
    };
    const settings = { cost, epsilon, tolerance, maxIterations, cacheBytes: options.cacheSize * MEGABYTE };
    // Steps grow with C and a tight tolerance, and without bound for the other kernels on unscaled inputs.
    const stepsPerRow =
      options.kernel === 'rbf' ? 2 * Math.max(1, cost) * Math.max(1, 1e-4 / tolerance) : Infinity;
    const work = X.rows * Math.min(maxIterations, stepsPerRow * X.rows) + 0.2 * X.rows * X.rows * X.columns;
    const { model, iterations, converged } = await call(
      'learn.trainSvr',
      [X, y, kernels[options.kernel], settings],
      context,
      1e-6 * work,
    );
    const capped = `The SVR solver stopped after ${count(iterations)} steps, short of its tolerance. Scale the inputs, lower C, or raise maxIterations.`;
    return {
      state: model,
      details: {
        supportVectors: model.weights.length,
        iterations,
        converged,
        ...(options.kernel !== 'linear' && { gamma }),
      },
      notes: converged ? [] : [capped],
    };
  },
  predict: (state, X, _, context) => call('learn.predictSvr', [state, X], context, predictionCost(state, X)),
});
