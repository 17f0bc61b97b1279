import * as v from 'valibot';
import { LIMITS } from '../base/limits.js';
import { fraction, integer, numbers, option } from '../base/options.js';
import { call } from '../engine/call.js';
import { defineLearner } from './learner.js';

const state = v.object({
  offsets: numbers,
  factors: numbers,
  centres: v.array(numbers),
  lines: v.array(numbers),
});

/** Rows for each coefficient of a local model, unless `minRows` is set. */
const ROWS_PER_COEFFICIENT = 10;

/** DENFIS (Kasabov and Song 2002): evolving clustering, and a blend of the nearest clusters' linear models. */
export const denfis = defineLearner({
  name: 'denfis',
  options: {
    threshold: option(fraction, 'largest radius of a cluster, with inputs scaled from 0 to 1', 0.1),
    active: option(integer(1, 1000), 'nearest rules that speak for a row', 3),
    minRows: option(
      integer(1, LIMITS.matrixRows),
      'fewest rows behind a rule; ten for each coefficient if absent',
    ),
  },
  state,
  mostRows: 100_000,
  async train(X, y, { minRows = ROWS_PER_COEFFICIENT * (X.columns + 1), ...options }, context) {
    const rules = Math.min(X.rows, X.columns / options.threshold ** 2);
    const cost = 1e-6 * rules * X.columns * (X.rows + X.columns * (minRows + X.columns));
    const model = await call('learn.trainDenfis', [X, y, { ...options, minRows }], context, cost);
    return { state: model, details: { rules: model.centres.length } };
  },
  predict: (model, X, options, context) =>
    call(
      'learn.predictDenfis',
      [model, X, { ...options, minRows: 0 }],
      context,
      1e-5 * X.values.length * model.centres.length,
    ),
});
