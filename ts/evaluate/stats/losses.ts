/** Measures of forecast accuracy. Each takes the actual values first, then the forecasts of them. */
import { VolcastError } from '../../base/errors.js';
import { centred, clamp, ln, mean, meanSquare } from '../../base/math.js';
import { checkOptions, fraction, oneOf } from '../../base/options.js';
import { checkSamples, type Values } from './samples.js';

/** `ratio` is y/f − ln(y/f) − 1, zero for a perfect forecast. `log` is ln f + y/f, which allows y = 0. */
export type QlikeForm = 'ratio' | 'log';

function terms(
  owner: string,
  actual: Values,
  forecast: Values,
  term: (actual: number, forecast: number, index: number) => number,
): Float64Array {
  checkSamples(owner, { actual, forecast });
  return new Float64Array(actual.length).map((_, i) => term(actual[i], forecast[i], i));
}

/**
 * (y − f)² for each row: what `dieboldMariano` and `modelConfidenceSet` take.
 *
 * @example
 * squaredErrors([1, 2], [1, 4]); // [0, 4]
 */
export function squaredErrors(actual: Values, forecast: Values): Float64Array {
  return terms('squaredErrors', actual, forecast, (y, f) => (y - f) ** 2);
}

/**
 * |y − f| for each row.
 *
 * @example
 * absoluteErrors([1, 2], [1, 4]); // [0, 2]
 */
export function absoluteErrors(actual: Values, forecast: Values): Float64Array {
  return terms('absoluteErrors', actual, forecast, (y, f) => Math.abs(y - f));
}

/**
 * The QLIKE loss of each row. The two forms differ by a term that no forecast changes, so they rank
 * models alike. Throws for a forecast that is not positive, and in the `ratio` form for an actual zero.
 *
 * @example
 * qlikeLosses([0, 2], [1, 1], 'log'); // [0, 2]
 */
export function qlikeLosses(actual: Values, forecast: Values, form: QlikeForm = 'ratio'): Float64Array {
  checkOptions('qlike', { form: oneOf(['ratio', 'log']) }, { form });
  return terms('qlike', actual, forecast, (y, f, i) => {
    if (f > 0 && y >= 0 && form === 'log') return ln(f) + y / f;
    if (f > 0 && y > 0) return y / f - ln(y / f) - 1;
    const cause = `qlike needs positive variances, and at index ${i} the actual is ${y} and the forecast ${f}.`;
    const remedy = f > 0 && y === 0 ? "Use the form 'log', which allows an actual zero." : 'Use mse instead.';
    throw new VolcastError('INVALID_DATA', `${cause} ${remedy}`);
  });
}

/**
 * Mean QLIKE loss of variance forecasts (Patton 2011): y/f − ln(y/f) − 1, or in the `log` form ln f + y/f.
 *
 * @example
 * qlike([2], [1]); // 1 − ln 2
 */
export function qlike(actual: Values, forecast: Values, form: QlikeForm = 'ratio'): number {
  return mean(qlikeLosses(actual, forecast, form));
}

/**
 * Mean squared error. Like every loss, it throws for lists that are empty, ragged or not finite.
 *
 * @example
 * mse([1, 2], [1, 4]); // 2
 */
export function mse(actual: Values, forecast: Values): number {
  return mean(terms('mse', actual, forecast, (y, f) => (y - f) ** 2));
}

/**
 * The square root of the mean squared error.
 *
 * @example
 * rmse([1, 2], [4, 5]); // 3
 */
export function rmse(actual: Values, forecast: Values): number {
  return Math.sqrt(mse(actual, forecast));
}

/**
 * Mean absolute error.
 *
 * @example
 * mae([1, 2], [1, 4]); // 1
 */
export function mae(actual: Values, forecast: Values): number {
  return mean(terms('mae', actual, forecast, (y, f) => Math.abs(y - f)));
}

/**
 * The mean of |y − f| / |y|, as a fraction and not in percent. Rows whose actual is zero are left out;
 * NaN if all are.
 *
 * @example
 * mape([2, 4], [1, 4]); // 0.25
 */
export function mape(actual: Values, forecast: Values): number {
  return mean(terms('mape', actual, forecast, (y, f) => Math.abs((y - f) / y)).filter(Number.isFinite));
}

/**
 * Mean pinball loss of forecasts of the quantile `tau`: τ·(y − f) above the forecast, (1 − τ)·(f − y) below.
 *
 * @example
 * pinball([3], [1], 0.9); // 1.8
 */
export function pinball(actual: Values, forecast: Values, tau = 0.5): number {
  checkOptions('pinball', { tau: fraction }, { tau });
  return mean(terms('pinball', actual, forecast, (y, f) => (y - f) * (y < f ? tau - 1 : tau)));
}

/**
 * Theil's U1: RMSE over the sum of the root mean squares of actuals and forecasts. It lies in [0, 1].
 *
 * @example
 * theilU1([1, 1], [3, 3]); // 0.5
 */
export function theilU1(actual: Values, forecast: Values): number {
  return rmse(actual, forecast) / (Math.sqrt(meanSquare(actual)) + Math.sqrt(meanSquare(forecast)));
}

/**
 * Theil's U2: RMSE over that of the no-change forecast, which is beaten below 1. That forecast is `naive`
 * where given; otherwise it is the previous actual, and its error is averaged over the n − 1 changes.
 *
 * @example
 * theilU2([1, 3, 5], [2, 4, 6]); // 0.5
 */
export function theilU2(actual: Values, forecast: Values, naive?: Values): number {
  checkSamples('theilU2', { actual, forecast, ...(naive && { naive }) }, naive ? 1 : 2);
  const values = Float64Array.from(actual);
  return (
    rmse(actual, forecast) / (naive ? rmse(actual, naive) : rmse(values.subarray(1), values.slice(0, -1)))
  );
}

/** Actual move × forecast move: each from its own last value, or both from `origin`. */
function agreement(owner: string, actual: Values, forecast: Values, origin?: Values): Float64Array {
  checkSamples(owner, { actual, forecast, ...(origin && { origin }) }, origin ? 1 : 2);
  if (origin) return terms(owner, actual, forecast, (y, f, i) => (y - origin[i]) * (f - origin[i]));
  return terms(owner, actual, forecast, (y, f, i) => (y - actual[i - 1]) * (f - forecast[i - 1])).subarray(1);
}

/**
 * The directional change statistic, in percent: how often (yₜ − yₜ₋₁)·(fₜ − fₜ₋₁) ≥ 0. A tie counts as right,
 * so a constant forecast scores 100. With `origin`, the values last known, both moves are measured from it.
 *
 * @example
 * dstat([1, 2, 3], [1, 2, 1]); // 50
 */
export function dstat(actual: Values, forecast: Values, origin?: Values): number {
  return 100 * mean(agreement('dstat', actual, forecast, origin).map((product) => Number(product >= 0)));
}

/**
 * Direction accuracy, as a fraction: how often (yₜ − yₜ₋₁)·(fₜ − fₜ₋₁) > 0. A tie counts as wrong.
 * With `origin`, the values last known, both moves are measured from it, as a trader would measure them.
 *
 * @example
 * directionAccuracy([1, 2, 3], [1, 2, 2]); // 0.5
 */
export function directionAccuracy(actual: Values, forecast: Values, origin?: Values): number {
  return mean(agreement('directionAccuracy', actual, forecast, origin).map((product) => Number(product > 0)));
}

/**
 * Pearson's correlation; NaN when either list is constant.
 *
 * @example
 * pearson([1, 2, 3], [2, 4, 6]); // 1
 */
export function pearson(actual: Values, forecast: Values): number {
  checkSamples('pearson', { actual, forecast }, 2);
  const [y, f] = [centred(actual), centred(forecast)];
  const correlation = mean(y.map((value, i) => value * f[i])) / Math.sqrt(meanSquare(y) * meanSquare(f));
  return clamp(correlation, -1, 1);
}
