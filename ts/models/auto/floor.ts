/**
 * The members damp a wild row, so that it cannot mislead them. After the end of a peg that would leave the forecast
 * where the peg had it, so it is kept above a share of the plain RiskMetrics average.
 */
import { ewmaLevels, pow } from '../../base/math.js';

const LAMBDA = 0.94;
/** A third of its volatility. That binds only after a move of about 30 standard deviations. */
const SHARE = 1 / 9;

/** The floor in force on each row, and then after the last. */
export function floorsOf(returns: Float64Array, start = 0): Float64Array {
  const shares = returns.map((value) => SHARE * (value * value || 0));
  return ewmaLevels(shares, LAMBDA, start);
}

/** The floor under the mean of the next `horizon` steps, over which it fades as it would were they calm. */
export function floorOver(floor: number, horizon: number): number {
  return (floor * (1 - pow(LAMBDA, horizon))) / (horizon * (1 - LAMBDA));
}
