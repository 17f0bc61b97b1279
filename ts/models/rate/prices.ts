/** What rate models share: log changes in, and prices with intervals out. */
import { VolcastError } from '../../base/errors.js';
import { exp, meanSquare, squared } from '../../base/math.js';
import { option, share } from '../../base/options.js';
import { count } from '../../base/text.js';
import { ewmaLevels, normalQuantile } from '../../engine/numerics.js';
import { isFlat } from '../../series/autocorrelation.js';
import { columnOf, logReturns } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import { type ForecastRequest, RATE_COVERAGE, type RatePath, type SamplePath } from '../forecaster.js';

export const LAMBDA = option(
  share,
  'weight of the previous error variance in the intervals; 1 keeps it constant',
  0.97,
);

export function pricesOf(rows: Rows): Float64Array {
  return columnOf(rows, 'prices', 'A rate model');
}

/** Decimal log changes of the prices, whatever other returns the rows carry. */
export function changesOf(rows: Rows, previous?: number): Float64Array {
  return logReturns(pricesOf(rows), previous).subarray(previous === undefined ? 1 : 0);
}

export function rebasePrice<State extends { price: number }>(state: State, factor: number): State {
  return { ...state, price: factor * state.price };
}

/** Refuses training changes from which nothing can be learned. */
export function checkMoves(changes: Float64Array): void {
  if (!isFlat(changes)) return;
  const cause = `The price ${changes[0] === 0 ? 'never changes' : 'grows at one fixed rate'} in the ${count(changes.length + 1)} rows that train the model.`;
  throw new VolcastError(
    'INVALID_DATA',
    `${cause} Choose other dates with \`from\` and \`to\`, or use random-walk.`,
  );
}

/** The variance expected of each error, and then of the next. It starts at their mean square by default. */
export function errorVariances(
  errors: Float64Array,
  lambda: number,
  start = meanSquare(errors),
): Promise<number[]> {
  return ewmaLevels(squared(errors), lambda, start);
}

export async function nextVariance(errors: Float64Array, lambda: number, start?: number): Promise<number> {
  return (await errorVariances(errors, lambda, start))[errors.length];
}

export async function samplePath(errors: Float64Array, lambda: number): Promise<SamplePath> {
  return { residuals: Array.from(errors), variance: (await errorVariances(errors, lambda)).slice(0, -1) };
}

/** Prices from the mean and variance of the log change up to each step. `value` is the median. */
export async function ratePath(
  price: number,
  steps: { mean: number; variance: number }[],
  { bands = RATE_COVERAGE }: ForecastRequest,
): Promise<RatePath> {
  const reach = await normalQuantile((1 + bands) / 2);
  const at = (score: number): number[] =>
    steps.map(({ mean, variance }) => price * exp(mean + score * Math.sqrt(variance)));
  return { target: 'rate', value: at(0), lower: at(-reach), upper: at(reach) };
}
