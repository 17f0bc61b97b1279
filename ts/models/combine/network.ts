/** Combining by a multilayer perceptron: it learns, from how the members differ, a factor for their mean. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { clamp, ln, mean, meanSquare } from '../../base/math.js';
import { numbers, positive } from '../../base/options.js';
import { type Context, quiet } from '../../engine/context.js';
import { type Matrix, matrixOf } from '../../learn/matrix.js';
import { predictNetwork, type Recipe, trainNetwork } from '../../learn/networks/network.js';
import type { VariancePath } from '../forecaster.js';
import { scaled } from '../learned/scaling.js';
import type { TrackRecord } from './record.js';

/** Small and strongly decayed: a track record is a few hundred noisy rows. */
const RECIPE: Recipe = {
  shape: { hidden: 3, activation: 'tanh', output: 'linear', skip: false },
  loss: 'squared',
  optimizer: { levenbergMarquardt: { iterations: 100 } },
  range: [-0.5, 0.5],
};
/** The decay is this many residual variances, shared among the rows: a normal prior on the weights. */
const PRIOR_PRECISION = 8;
/** The factor stays within this of 1, either way. */
const LARGEST_FACTOR = 3;
/** Fixed scalings of the inputs and the target. `scaled` then clips a ratio at e², and an outcome at 21 forecasts. */
const [INPUT, TARGET] = [
  { centre: 0, spread: 0.5 },
  { centre: 1, spread: 5 },
];

export const combinerSchema = v.object({ level: positive, weights: numbers });
type Combiner = v.InferOutput<typeof combinerSchema>;

function meansOf(forecasts: readonly number[][]): number[] {
  return forecasts[0].map((_, row) => mean(forecasts.map((member) => member[row])));
}

/** The log of each member over their mean, and of that mean over its usual `level`. */
function inputsOf(forecasts: readonly number[][], level: number): Matrix {
  const means = meansOf(forecasts);
  return matrixOf(means.length, forecasts.length + 1, (row, member) =>
    scaled(ln(member < forecasts.length ? forecasts[member][row] / means[row] : means[row] / level), INPUT),
  );
}

/** Squared loss on outcome / mean forecast gives the conditional mean, and weighs calm and wild days alike. */
export async function trainCombiner({ forecasts, actual }: TrackRecord, context: Context): Promise<Combiner> {
  const means = meansOf(forecasts);
  const level = mean(means);
  if (!(level > 0)) {
    const message = 'The last rows have no measured variance for the network to learn from. Use method=mean.';
    throw new VolcastError('INVALID_DATA', message);
  }
  const y = Float64Array.from(actual, (value, row) => TARGET.spread * scaled(value / means[row], TARGET));
  const decay = (PRIOR_PRECISION * meanSquare(y)) / y.length;
  const { weights } = await trainNetwork(inputsOf(forecasts, level), y, { ...RECIPE, decay }, quiet(context));
  return { level, weights };
}

/** The members' `blended` path, with each step and its band times the network's factor. */
export async function combined(
  { level, weights }: Combiner,
  members: readonly VariancePath[],
  blended: VariancePath,
  context: Context,
): Promise<VariancePath> {
  const forecasts = members.map(({ variance }) => variance);
  const outputs = await predictNetwork(RECIPE.shape, weights, inputsOf(forecasts, level), quiet(context));
  const times = (values: number[]): number[] =>
    values.map((value, i) => value * clamp(TARGET.centre + outputs[i], 1 / LARGEST_FACTOR, LARGEST_FACTOR));
  const { variance, lower, upper } = blended;
  const bands = lower && upper && { lower: times(lower), upper: times(upper) };
  return { ...blended, variance: times(variance), ...bands };
}
