/** Shrinking a network's predicted change towards zero, which is the random walk's forecast. */
import * as v from 'valibot';
import { ewmaLevels, meanSquare, squared, sum } from '../../../base/math.js';
import { finite, notNegative } from '../../../base/options.js';

/** The EWMA of squared changes remembers about a month of days. */
const LAMBDA = 0.97;
/** Recent changes may be this many times smaller than usual before the weight falls with them. */
const TOLERATED_CALM = 1.5;

export const shrinkageSchema = v.object({
  weight: finite,
  /** The mean squared change on the validation rows, and lately. */
  usual: notNegative,
  recent: notNegative,
});
type Shrinkage = v.InferOutput<typeof shrinkageSchema>;

export const NO_SHRINKAGE: Shrinkage = { weight: 1, usual: 0, recent: 0 };

/**
 * The weight is the slope of actual on predicted changes, held between 0 and 1. Its prior is N(1, 1), so
 * predictions too small to judge are left as they are, and large ones are shrunk unless they proved right.
 */
export function estimateShrinkage(actual: Float64Array, predicted: Float64Array): Shrinkage {
  const noise = meanSquare(actual.map((change, i) => change - predicted[i]));
  const slope =
    (sum(actual.map((change, i) => change * predicted[i])) + noise) /
    (predicted.length * meanSquare(predicted) + noise);
  const usual = meanSquare(actual);
  return { weight: slope > 0 ? Math.min(1, slope) : 0, usual, recent: usual };
}

/** The weight falls when the market calms, as under a peg, where an old drift would be most of the error. */
export function weightNow({ weight, usual, recent }: Shrinkage): number {
  return usual > 0 ? weight * Math.min(1, TOLERATED_CALM * Math.sqrt(recent / usual)) : weight;
}

/** The weight before each of `changes`, and the shrinkage after them. */
export function weightsOver(
  before: Shrinkage,
  changes: Float64Array,
): [weights: Float64Array, after: Shrinkage] {
  const levels = ewmaLevels(squared(changes), LAMBDA, before.recent);
  const weights = levels.map((recent) => weightNow({ ...before, recent }));
  return [weights, { ...before, recent: levels[changes.length] }];
}
