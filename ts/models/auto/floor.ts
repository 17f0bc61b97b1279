/**
 * A lower bound on the forecasts of `auto`: a share of the RiskMetrics variance. The members damp an extreme return,
 * so without it they would go on forecasting a peg's low variance after the peg has broken.
 */
import { ewmaLevels, pow } from '../../base/math.js';

const LAMBDA = 0.94;
/** In volatility, a third. That binds only after a move of about 30 standard deviations. */
const SHARE = 1 / 9;

/** The floor before each row, and then after the last. */
export function floorsOf(returns: Float64Array, start = 0): Float64Array {
  const shares = new Float64Array(returns.length);
  for (let i = 0; i < shares.length; i++) shares[i] = SHARE * (returns[i] * returns[i] || 0);
  return ewmaLevels(shares, LAMBDA, start);
}

/** The mean of the floor over the next `horizon` steps, as it decays if their returns are zero. */
export function floorOver(floor: number, horizon: number): number {
  return (floor * (1 - pow(LAMBDA, horizon))) / (horizon * (1 - LAMBDA));
}
