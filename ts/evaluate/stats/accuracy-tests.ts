/** Tests of one forecast against another, and against what happened. */
import * as v from 'valibot';
import { LIMITS } from '../../base/limits.js';
import { centred, mean, meanSquare } from '../../base/math.js';
import { type Checked, checkOptions, type Input, integer } from '../../base/options.js';
import { upperTail } from '../../engine/numerics.js';
import { autocovariance, neweyWest } from '../../series/autocorrelation.js';
import { pearson } from './losses.js';
import { checkSamples, type Values } from './samples.js';

const OPTIONS = {
  /** The steps that each forecast spans. Errors overlap by one fewer. */
  horizon: v.optional(integer(1, LIMITS.horizon), 1),
  /** Autocovariances in the Bartlett variance; `horizon` − 1 by default. */
  lags: v.optional(integer(0, LIMITS.horizon)),
};
/** The options of `dieboldMariano`, `clarkWest` and `mincerZarnowitz`. */
export type AccuracyTestOptions = Input<typeof OPTIONS>;

/** What `dieboldMariano` and `clarkWest` return. */
export interface AccuracyTest {
  statistic: number;
  p: number;
  /** Set when the two do not differ on any row. The statistic is then 0, and p is 1. */
  tie?: true;
}

const TIE: AccuracyTest = { statistic: 0, p: 1, tie: true };

/** The Newey–West long-run covariance of two series of mean zero; of one alone, its variance. */
function longRunCovariance(lags: number, a: Float64Array, b?: Float64Array): number {
  const at = (lag: number): number =>
    b ? (autocovariance(a, lag, b) + autocovariance(b, lag, a)) / 2 : autocovariance(a, lag);
  return neweyWest(Array.from({ length: lags + 1 }, (_, lag) => at(lag)));
}

/** The mean of `differentials` over its standard error. */
function studentize(
  differentials: Float64Array,
  { horizon, lags = horizon - 1 }: Checked<typeof OPTIONS>,
): number {
  return (
    mean(differentials) / Math.sqrt(longRunCovariance(lags, centred(differentials)) / differentials.length)
  );
}

/**
 * The Diebold–Mariano test of equal expected loss, from each row's loss under two forecasts. It uses a
 * Bartlett variance, the correction of Harvey, Leybourne and Newbold (1997), and a two-sided t(n − 1) p-value.
 * The statistic is negative when `losses` are the smaller. Throws unless there are more rows than `horizon`.
 *
 * @example
 * const { statistic, p } = await dieboldMariano(squaredErrors(y, ours), squaredErrors(y, theirs), { horizon: 5 });
 */
export async function dieboldMariano(
  losses: Values,
  benchmarkLosses: Values,
  options?: AccuracyTestOptions,
): Promise<AccuracyTest> {
  const checked = checkOptions('dieboldMariano', OPTIONS, options);
  const [n, h] = [losses?.length, checked.horizon];
  checkSamples('dieboldMariano', { losses, benchmarkLosses }, h + 1);
  const differentials = Float64Array.from(losses, (loss, i) => loss - benchmarkLosses[i]);
  if (differentials.every((gap) => gap === 0)) return { ...TIE };
  const statistic = studentize(differentials, checked) * Math.sqrt((n + 1 - 2 * h + (h * (h - 1)) / n) / n);
  return { statistic, p: 2 * (await upperTail({ student: n - 1 }, Math.abs(statistic))) };
}

/**
 * The Clark–West (2007) test of a model against a benchmark that it nests, such as the random walk. It adds
 * back the noise of estimating the larger model. The statistic is positive when `forecast` is the better,
 * and the p-value is one-sided normal. Throws unless there are more rows than `horizon`.
 *
 * @example
 * const { p } = await clarkWest(prices, network, previousPrices);
 */
export async function clarkWest(
  actual: Values,
  forecast: Values,
  benchmark: Values,
  options?: AccuracyTestOptions,
): Promise<AccuracyTest> {
  const checked = checkOptions('clarkWest', OPTIONS, options);
  checkSamples('clarkWest', { actual, forecast, benchmark }, checked.horizon + 1);
  // (y − b)² − (y − f)² + (b − f)², in the form that cancels nothing.
  const differentials = Float64Array.from(
    actual,
    (y, i) => 2 * (y - benchmark[i]) * (forecast[i] - benchmark[i]),
  );
  if (differentials.every((gap) => gap === 0)) return { ...TIE };
  const statistic = studentize(differentials, checked);
  return { statistic, p: await upperTail('normal', statistic) };
}

/** The line actual = intercept + slope · forecast, and its test. */
export interface MincerZarnowitz {
  intercept: number;
  slope: number;
  rSquared: number;
  /** Wald's statistic for an intercept of 0 and a slope of 1, and its χ²(2) p-value. */
  statistic: number;
  p: number;
}

/**
 * The Mincer–Zarnowitz regression of actuals on forecasts, with a Newey–West test that the forecasts are
 * unbiased. Every field is NaN for a constant forecast.
 *
 * @example
 * const { intercept, slope, rSquared, p } = await mincerZarnowitz(rv, forecasts);
 */
export async function mincerZarnowitz(
  actual: Values,
  forecast: Values,
  options?: AccuracyTestOptions,
): Promise<MincerZarnowitz> {
  const { horizon, lags = horizon - 1 } = checkOptions('mincerZarnowitz', OPTIONS, options);
  checkSamples('mincerZarnowitz', { actual, forecast }, 3);
  const [y, x] = [centred(actual), centred(forecast)];
  const spread = meanSquare(x);
  const slope = mean(x.map((value, i) => value * y[i])) / spread;
  // With a centred regressor, the null is that the mean error is 0 and the slope 1.
  const [bias, slopeError] = [mean(actual) - mean(forecast), slope - 1];
  const residuals = y.map((value, i) => value - slope * x[i]);
  const scores = residuals.map((residual, i) => (residual * x[i]) / spread);
  const a = longRunCovariance(lags, residuals);
  const b = longRunCovariance(lags, residuals, scores);
  const c = longRunCovariance(lags, scores);
  const distance = x.length * (c * bias * bias - 2 * b * bias * slopeError + a * slopeError * slopeError);
  const exactLine = bias === 0 && slopeError === 0 ? 0 : Infinity;
  const statistic = a === 0 ? exactLine : distance / (a * c - b * b);
  return {
    intercept: mean(actual) - slope * mean(forecast),
    slope,
    rSquared: pearson(actual, forecast) ** 2,
    statistic,
    p: await upperTail({ chiSquared: 2 }, statistic),
  };
}
