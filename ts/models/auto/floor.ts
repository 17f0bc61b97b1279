/**
 * The members damp a wild row, so that it cannot mislead them. After the end of a peg that would leave the forecast
 * where the peg had it, so it is kept above a share of the plain RiskMetrics average.
 */
import { pow } from '../../base/math.js';

const LAMBDA = 0.94;
/** A third of its volatility. That binds only after a move of about 30 standard deviations. */
const SHARE = 1 / 9;

/** The floor in force on each row, and then after the last. */
export function floorsOf(returns: Float64Array, start = 0): Float64Array {
  const floors = new Float64Array(returns.length + 1).fill(start);
  for (let row = 0; row < returns.length; row++)
    floors[row + 1] = LAMBDA * floors[row] + (1 - LAMBDA) * SHARE * (returns[row] * returns[row] || 0);
  return floors;
}

/** The floor under the mean of the next `horizon` steps, over which it fades as it would were they calm. */
export function floorOver(floor: number, horizon: number): number {
  return (floor * (1 - pow(LAMBDA, horizon))) / (horizon * (1 - LAMBDA));
}
