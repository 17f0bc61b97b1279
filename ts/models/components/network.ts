/** The autoregressive network of Yao and others, which both forms of `nne2c` and `arnn` train. */
import { LIMITS } from '../../base/limits.js';
import { mean } from '../../base/math.js';
import { type Checked, integer, option } from '../../base/options.js';
import { type Context, quiet } from '../../engine/context.js';
import { leastSquares } from '../../engine/numerics.js';
import { sliceMatrix, splitColumns } from '../../learn/matrix.js';
import { bestOfRuns, predictNetwork, type Recipe, type Shape } from '../../learn/networks/network.js';
import { iterationCount, NETWORK_OPTIONS } from '../../learn/networks/training.js';
import { type Sample, sliceSample } from '../../learn/sample.js';

/** The paper's 80/10/10: the rows that train, and with them the rows that decide when to stop. */
const [TRAINING, VALIDATION] = [0.8, 0.9];
/** Steps that may pass with no new best on the validation rows. The paper gives no number. */
const PATIENCE = 6;
const FIRST_WEIGHTS = 0.5;

export const ARNN_OPTIONS = {
  lags: option(integer(1, LIMITS.order), 'lags that the network reads', 4),
  hidden: option(integer(1, 100), 'tanh units', 10),
  iterations: option(iterationCount, 'most steps of Levenberg–Marquardt', 100),
  decay: NETWORK_OPTIONS.decay,
  runs: NETWORK_OPTIONS.runs,
};
export type ArnnOptions = Checked<typeof ARNN_OPTIONS>;

export function shapeOf({ hidden }: Pick<ArnnOptions, 'hidden'>): Shape {
  return { hidden, activation: 'tanh', output: 'linear', skip: true };
}

/** The intercept and slopes by least squares. While the inputs depend on one another, the first gets no slope. */
async function linearModel({ X, y }: Sample, context: Context): Promise<number[]> {
  const [ones, inputs] = [y.map(() => 1), splitColumns(X)];
  for (let dropped = 0; dropped < inputs.length; dropped++) {
    const found = await leastSquares([ones, ...inputs.slice(dropped)], y, context);
    if (found) return found.coefficients.toSpliced(1, 0, ...new Array<number>(dropped).fill(0));
  }
  return [mean(y), ...inputs.map(() => 0)];
}

interface TrainedArnn {
  weights: number[];
  iterations: number;
  capped: boolean;
  /** The first row of the last tenth, which has no part in this training, and the outputs from there on. */
  firstTested: number;
  tested: number[];
}

/**
 * Sets out from least squares. From random weights, Levenberg–Marquardt stops early and well short of it,
 * because the lags of a smooth trend are almost the same column. With no hidden unit, it stays there.
 */
export async function trainArnn(
  sample: Sample,
  options: ArnnOptions,
  context: Context,
): Promise<TrainedArnn> {
  const [trained, firstTested] = [TRAINING, VALIDATION].map((share) => Math.floor(share * sample.X.rows));
  const shape = shapeOf(options);
  const training = sliceSample(sample, 0, trained);
  const recipe: Recipe & { runs: number } = {
    shape,
    loss: 'squared',
    optimizer: { levenbergMarquardt: { iterations: options.hidden > 0 ? options.iterations : 0 } },
    range: [-FIRST_WEIGHTS, FIRST_WEIGHTS],
    linear: await linearModel(training, quiet(context)),
    decay: options.decay,
    runs: options.runs,
    validation: { ...sliceSample(sample, trained, firstTested), patience: PATIENCE },
  };
  const { weights, iterations, capped } = await bestOfRuns(training.X, training.y, recipe, context);
  const tested = await predictNetwork(shape, weights, sliceMatrix(sample.X, firstTested), quiet(context));
  return { weights, iterations, capped, firstTested, tested };
}
