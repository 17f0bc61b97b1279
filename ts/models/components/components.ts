/**
 * The model of Yao and others: variance = a long component, forecast by an autoregressive network, plus a
 * short one that is AR(1). With no trend filter, the long component is the variance itself.
 */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { sampleIndices } from '../../base/lists.js';
import { extent, mean } from '../../base/math.js';
import { finite, numbers, positive } from '../../base/options.js';
import { type Context, inParallel, quiet } from '../../engine/context.js';
import { type Matrix, matrixOf } from '../../learn/matrix.js';
import { iterateNetwork } from '../../learn/networks/network.js';
import { applyScale, invertScale, scaleSchema } from '../../learn/sample.js';
import { autocorrelations } from '../../series/autocorrelation.js';
import { forwardMeans } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import { scalingOf } from '../../series/steps.js';
import { type ArnnOptions, shapeOf, trainArnn } from './network.js';

const [CHECKED_STEPS, CHECKED_ORIGINS] = [100, 1000];
/** A network with less than this share of the line's squared error in one step is kept in any case. */
const CLEAR_GAIN = 0.25;
/** Forecasts stay above the mean of the calmest run of this many training rows, and this share of the whole mean. */
const [CALM_SPAN, LEAST_FLOOR] = [22, 0.01];

/** The paper's smoothing: 100 × (rows in a year of 360 days)², with 8 rows in a day of hours. */
export function paperLambda({ intraday }: Rows): number {
  return intraday ? 829_440_000 : 12_960_000;
}

export const componentsSchema = v.object({
  /** Standardises the long component for the network. */
  scale: scaleSchema,
  weights: numbers,
  /** The range of the long component in training, which its forecasts cannot leave. */
  bounds: v.strictTuple([finite, finite]),
  /**
   * Whether a path stays at the bound that it meets. A network that has learned a smooth trend takes the corner there
   * for a sharp turn, and shoots to the other bound. Models that release 0.1 saved do without.
   */
  holds: v.optional(v.boolean()),
  /** The AR(1) coefficient of the short component. */
  alpha: v.pipe(finite, v.minValue(-1), v.maxValue(1)),
  /** The least forecast of the sum. */
  floor: positive,
});
type Components = v.InferOutput<typeof componentsSchema>;

/** Where forecasts set out from: for each origin, the lags of the long component and the last short one. */
interface Origins {
  lags: Matrix;
  short: ArrayLike<number>;
}

/** Every run of `order` successive values, as a row. */
export function lagsOf(values: ArrayLike<number>, order: number): Matrix {
  return matrixOf(values.length - order + 1, order, (row, lag) => values[row + lag]);
}

function floorOf(values: Float64Array): number {
  const calmest = forwardMeans(values, -1, CALM_SPAN).reduce((a, b) => Math.min(a, b), mean(values));
  return Math.max(calmest, LEAST_FLOOR * mean(values));
}

/** Fits both parts to `values` and their `long` component. `testError` is the RMSE on the last tenth. */
export async function fitComponents(
  values: Float64Array,
  long: Float64Array,
  options: ArnnOptions & { lambda: number },
  context: Context,
): Promise<{ components: Components; iterations: number; capped: boolean; testError: number }> {
  const floor = floorOf(values);
  if (!(floor > 0 && floor < Infinity)) {
    throw new VolcastError(
      'INVALID_DATA',
      'The variance is zero or missing on every training row. Check the column.',
    );
  }
  const scale = scalingOf('z-score', long);
  const standard = long.map((value) => applyScale(value, scale));
  const [X, y] = [lagsOf(standard.subarray(0, -1), options.lags), standard.subarray(options.lags)];
  const short = values.map((value, i) => value - long[i]);
  const [, alpha] = await autocorrelations(short, 1);
  const fixed = { scale, bounds: extent(long), holds: options.lambda > 0, alpha, floor };
  const candidates = await inParallel(
    options.hidden > 0 ? [options.iterations, 0] : [0],
    context,
    async (iterations, inner) => {
      const trained = await trainArnn({ X, y }, { ...options, iterations }, inner);
      const components = { ...fixed, weights: trained.weights };
      const seen = long.subarray(0, options.lags + trained.firstTested);
      const misses = trained.tested.map((value, i) => (value - y[trained.firstTested + i]) ** 2);
      const iterated = await iteratedError(components, seen, options, quiet(inner));
      return { ...trained, components, heldOut: mean(misses), iterated };
    },
  );
  // Training scores one step. The network must also beat the line that it set out from on rows that it has not seen,
  // and when iterated. A clear gain excuses the last: in a chaotic series only the first steps can be forecast at all.
  const { components, iterations, capped, heldOut } = candidates.reduce((network, line) =>
    network.heldOut <= (network.iterated <= line.iterated ? 1 : CLEAR_GAIN) * line.heldOut ? network : line,
  );
  return {
    components,
    iterations,
    capped: capped && iterations > 0,
    testError: scale.divisor * Math.sqrt(heldOut),
  };
}

/** The squared error of the long component over many steps, from origins spread over `long`. */
async function iteratedError(
  components: Components,
  long: Float64Array,
  options: ArnnOptions,
  context: Context,
): Promise<number> {
  const steps = Math.min(CHECKED_STEPS, long.length >> 1);
  const starts = sampleIndices(0, long.length - steps - options.lags + 1, 0, CHECKED_ORIGINS);
  const lags = matrixOf(starts.length, options.lags, (origin, lag) => long[starts[origin] + lag]);
  const paths = await componentPaths(
    components,
    { lags, short: starts.map(() => 0) },
    steps,
    options,
    context,
  );
  const actual = (at: number): number => long[starts[Math.floor(at / steps)] + options.lags + (at % steps)];
  return mean(paths.long.map((value, at) => (value - actual(at)) ** 2));
}

interface ComponentPaths {
  /** The steps of each origin in turn. `total` is `long` plus the short component, or the floor. */
  total: Float64Array;
  long: Float64Array;
  /** For each origin, the first step (from 1) at which a bound or the floor acted, or 0. */
  bounded: number[];
}

export async function componentPaths(
  { scale, weights, bounds, holds, alpha, floor }: Components,
  { lags, short }: Origins,
  steps: number,
  options: ArnnOptions,
  context: Context,
): Promise<ComponentPaths> {
  const standard = (value: number): number => applyScale(value, scale);
  const { values, bounded } = await iterateNetwork(
    { shape: shapeOf(options), weights, bounds: [standard(bounds[0]), standard(bounds[1])] },
    { ...lags, values: lags.values.map(standard) },
    steps,
    quiet(context),
  );
  const [long, total] = [new Float64Array(values.length), new Float64Array(values.length)];
  for (let origin = 0, at = 0; origin < lags.rows; origin++) {
    let remainder = short[origin];
    const lastMove = (holds && bounded[origin]) || steps;
    for (let step = 1; step <= steps; step++, at++) {
      remainder *= alpha;
      long[at] = step > lastMove ? long[at - 1] : invertScale(values[at], scale);
      total[at] = Math.max(floor, long[at] + remainder);
      if (total[at] === floor) bounded[origin] = Math.min(step, bounded[origin] || step);
    }
  }
  return { total, long, bounded };
}
