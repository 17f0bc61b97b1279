/** How a model's forecast answers a shock, so that its variance can move along a simulated path. */
import * as v from 'valibot';
import { clamp, mean, pow } from '../base/math.js';
import { fraction, notNegative, numberWhere } from '../base/options.js';
import type { RunOptions } from '../engine/context.js';
import { leastSquares } from '../engine/numerics.js';
import type { Core } from '../engine/operations.js';

const MOST_NOISE = 0.5;

export const responseSchema = v.object({
  fall: notNegative,
  rise: notNegative,
  noise: numberWhere((value) => value >= 0 && value <= MOST_NOISE, 'a share'),
  persistence: fraction,
});

/** The caps on a squared shock, as in the core, and on the growth of a forecast in one row. */
const [LARGEST_SQUARE, LARGEST_GROWTH] = [16, 5];
const MOST_WEIGHT = 0.4;
const PERSISTENCES = [0.8, 0.99] as const;
const RECENT_ROWS = 2500;
/** For a sample too short or too still to regress on: about a GARCH(1,1) of daily returns. */
const USUAL = { fall: 0.08, rise: 0.08, noise: 0 };

/** Writes the squared shock after a fall, that after a rise, and the growth. Gives the number of rows. */
function fillRegression(
  [falls, rises, growths]: Float64Array[],
  variance: Float64Array,
  returns: Float64Array,
): number {
  let count = 0;
  for (let row = returns.length - growths.length; row < returns.length - 1; row++) {
    const square = Math.min(LARGEST_SQUARE, (returns[row] * returns[row]) / variance[row]);
    const growth = Math.min(LARGEST_GROWTH, variance[row + 1] / variance[row]);
    if (Number.isNaN(square + growth)) continue;
    (returns[row] < 0 ? falls : rises)[count] = square;
    growths[count++] = growth;
  }
  return count;
}

/**
 * Regresses the growth of the one-step forecast on each row's squared shock, after a fall and after a rise. `variance` is
 * the forecast in force on each of `returns`, and `weekly` its autocorrelation in logs at five rows.
 */
export async function responseOf(
  variance: Float64Array,
  returns: Float64Array,
  weekly: number,
  options: RunOptions,
): Promise<Core.Response> {
  const all = [0, 1, 2].map(() => new Float64Array(Math.min(RECENT_ROWS, returns.length)));
  const count = fillRegression(all, variance, returns);
  const [falls, rises, growths] = all.map((values) => values.subarray(0, count));
  const persistence = clamp(pow(weekly, 1 / 5), ...PERSISTENCES);
  const fit = await leastSquares([new Float64Array(count).fill(1), falls, rises], growths, options);
  if (!fit || !(fit.coefficients[0] > 0)) return { ...USUAL, persistence };
  const [fall, rise] = [1, 2].map((at) => clamp(fit.coefficients[at] / fit.coefficients[0], 0, MOST_WEIGHT));
  const noise = Math.min(MOST_NOISE, Math.sqrt(fit.residualSquares / growths.length) / mean(growths));
  return { fall, rise, noise, persistence };
}
