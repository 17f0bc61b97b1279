/** Whether a series wanders or returns to its mean: ADF, DF-GLS, Phillips–Perron and KPSS. */
import * as v from 'valibot';
import { centred, differences, ln, meanSquare, pow } from '../base/math.js';
import { checkOptions, type Input, oneOf } from '../base/options.js';
import { type Context, quiet, RUN_OPTIONS } from '../engine/context.js';
import { leastSquares } from '../engine/numerics.js';
import type { Values } from '../evaluate/stats/samples.js';
import { autocovariances, isFlat, neweyWest } from '../series/autocorrelation.js';
import { checkLags, LAGS_FROM_ZERO, checkValues } from './check.js';
import { lagRegression, ones } from './lag-regression.js';
import { degenerate, EXACT_FIT, FLAT, type SeriesTest, verdict } from './result.js';
import { kpssTail, type Trend, unitRootTail } from './unit-root-tables.js';

const LEAST_VALUES = 12;
/** Residuals this small beside the series itself are rounding error. */
const ROUNDING = 1e-22;
/** The local alternative at which Elliott, Rothenberg and Stock (1996) detrend. */
const GLS_ALTERNATIVE = { constant: -7, linear: -13.5 };
/** Newey and West's (1994) constant for the Bartlett kernel. */
const BARTLETT_CONSTANT = 1.1447;

export const TREND = v.optional(oneOf(['constant', 'linear']), 'constant');
const OPTIONS = {
  ...RUN_OPTIONS,
  /** Chosen from the data by default. */
  lags: LAGS_FROM_ZERO,
  /** `linear` adds a time trend to the constant. */
  trend: TREND,
};
/** The options of `adf`, `dfgls`, `phillipsPerron` and `kpss`. */
export type UnitRootOptions = Input<typeof OPTIONS>;

interface Problem {
  /** Centred, which changes no statistic and keeps the regressions well conditioned. */
  levels: Float64Array;
  /** The levels less their least-squares trend. */
  residuals: Float64Array;
  lags?: number;
  trend: Trend;
  context: Context;
}

function trendColumns(trend: Trend, length: number): Float64Array[] {
  return trend === 'constant' ? [ones(length)] : [ones(length), ones(length).map((_, t) => (t + 1) / length)];
}

/** The values less a linear combination of the columns. */
function less(values: Float64Array, columns: Float64Array[], coefficients: number[] = []): Float64Array {
  return values.map((value, t) => coefficients.reduce((rest, beta, j) => rest - beta * columns[j][t], value));
}

/** Schwert's (1989) rule. */
function schwertLags(length: number): number {
  return Math.ceil(12 * Math.sqrt(Math.sqrt(length / 100)));
}

/** The lags that leave a Dickey–Fuller regression more rows than columns. */
function mostLags(length: number, trendTerms: number): number {
  return Math.floor((length - 1) / 2) - 1 - trendTerms;
}

/** Checks the input, and runs `work` unless the series is only its trend. NaN marks a degenerate regression. */
async function runTest(
  test: 'adf' | 'dfgls' | 'pp' | 'kpss',
  values: Values,
  options: UnitRootOptions | undefined,
  work: (problem: Problem) => Promise<{ lags: number; statistic: number }>,
): Promise<SeriesTest> {
  const { lags: given, trend, ...context } = checkOptions(test, OPTIONS, options);
  const sample = checkValues(test, values, LEAST_VALUES);
  const { length } = sample;
  const columns = trendColumns(trend, length);
  const most = test === 'pp' || test === 'kpss' ? length - 2 : mostLags(length, columns.length);
  checkLags(test, given, most, length);
  if (isFlat(sample)) return degenerate(test, given ?? null, FLAT);
  const levels = centred(sample);
  const residuals = less(levels, columns, (await leastSquares(columns, levels))?.coefficients);
  const isRounding = (part: Float64Array): boolean => meanSquare(part) <= ROUNDING * meanSquare(sample);
  if (isRounding(test === 'kpss' ? residuals : centred(differences(levels))))
    return degenerate(test, given ?? null, EXACT_FIT);
  const { lags, statistic } = await work({ levels, residuals, lags: given, trend, context: quiet(context) });
  if (!Number.isFinite(statistic)) return degenerate(test, lags, EXACT_FIT);
  const tail = test === 'kpss' ? kpssTail(trend, statistic) : await unitRootTail(test, trend, statistic);
  return verdict(test, lags, statistic, tail);
}

/** The lags with the least AIC, every candidate being fitted on the same rows. */
async function chooseLags(levels: Float64Array, trend: Trend | undefined, context: Context): Promise<number> {
  const trendTerms = trend ? trendColumns(trend, 0).length : 0;
  const most = Math.min(schwertLags(levels.length), mostLags(levels.length, trendTerms));
  const rows = levels.length - 1 - most;
  const before = [...(trend ? trendColumns(trend, rows) : []), levels.subarray(most, -1)];
  const { residualSquares } = await lagRegression(differences(levels), most, { before }, context);
  const criteria = residualSquares.slice(before.length).map((squares, lags) => rows * ln(squares) + 2 * lags);
  return Math.max(0, criteria.indexOf(Math.min(...criteria)));
}

/** The t statistic of the lagged level in a regression of changes on it, the trend and their own lags. */
async function dickeyFuller(
  levels: Float64Array,
  trend: Trend | undefined,
  lags: number,
  context: Context,
): Promise<number> {
  const rows = levels.length - 1 - lags;
  const before = trend ? trendColumns(trend, rows) : [];
  const width = before.length + lags + 1;
  const after = [levels.subarray(lags, -1)];
  const fits = await lagRegression(differences(levels), lags, { before, after }, context);
  return fits.projections[width - 1] / Math.sqrt(fits.residualSquares[width] / (rows - width));
}

/**
 * The augmented Dickey–Fuller test of a unit root, as statsmodels' `adfuller`: lags by AIC, up to
 * 12·(n/100)^¼, and MacKinnon's (1994) p-value. A straight line gives a `degenerate` result. Like the
 * other unit-root tests, it throws for fewer than 12 values, and for more lags than they allow.
 *
 * @example
 * const { statistic, p, lags } = await adf(prices, { trend: 'linear' });
 */
export function adf(values: Values, options?: UnitRootOptions): Promise<SeriesTest> {
  return runTest('adf', values, options, async ({ levels, trend, context, lags }) => {
    lags ??= await chooseLags(levels, trend, context);
    return { lags, statistic: await dickeyFuller(levels, trend, lags, context) };
  });
}

/**
 * The Dickey–Fuller test after GLS detrending (Elliott, Rothenberg and Stock 1996), as `arch`'s `DFGLS`.
 * Lags are chosen by AIC on the series less its ordinary trend (Perron and Qu 2007).
 *
 * @example
 * const { statistic, p } = await dfgls(prices);
 */
export function dfgls(values: Values, options?: UnitRootOptions): Promise<SeriesTest> {
  return runTest('dfgls', values, options, async ({ levels, residuals, trend, context, lags }) => {
    const root = 1 + GLS_ALTERNATIVE[trend] / levels.length;
    const quasiDifferences = (x: Float64Array): Float64Array =>
      x.map((value, t) => value - root * (x[t - 1] ?? 0));
    const columns = trendColumns(trend, levels.length);
    const gls = await leastSquares(columns.map(quasiDifferences), quasiDifferences(levels));
    lags ??= await chooseLags(residuals, undefined, context);
    const detrended = less(levels, columns, gls?.coefficients);
    return { lags, statistic: await dickeyFuller(detrended, undefined, lags, context) };
  });
}

/**
 * The Phillips–Perron test of a unit root in its τ form, as `arch`'s `PhillipsPerron`: a Bartlett
 * long-run variance over 12·(n/100)^¼ lags.
 *
 * @example
 * const { statistic, p } = await phillipsPerron(prices);
 */
export function phillipsPerron(values: Values, options?: UnitRootOptions): Promise<SeriesTest> {
  return runTest('pp', values, options, async ({ levels, trend, context, lags }) => {
    const changes = differences(levels);
    const n = changes.length;
    lags ??= Math.min(schwertLags(levels.length), n - 1);
    const columns = [levels.subarray(0, -1), ...trendColumns(trend, n)];
    const fit = await leastSquares(columns, changes, context);
    if (!fit || fit.residualSquares <= ROUNDING * n * meanSquare(levels)) return { lags, statistic: NaN };
    const longRun = neweyWest(await autocovariances(less(changes, columns, fit.coefficients), lags, context));
    const shortRun = fit.residualSquares / n;
    const leverage = Math.sqrt(fit.unscaledCovariance[0]);
    const t = fit.coefficients[0] / leverage / Math.sqrt(fit.residualSquares / (n - columns.length));
    const correction = 0.5 * (longRun - shortRun) * n * leverage;
    return { lags, statistic: (Math.sqrt(shortRun) * t - correction) / Math.sqrt(longRun) };
  });
}

/** The bandwidth of Hobijn, Franses and Ooms (2004). */
async function kpssLags(residuals: Float64Array, context: Context): Promise<number> {
  const n = residuals.length;
  const covariances = await autocovariances(residuals, Math.floor(pow(n, 2 / 9)), context);
  const level = covariances.reduce((total, gamma) => total + 2 * gamma);
  const slope = covariances.reduce((total, gamma, lag) => total + 2 * lag * gamma, 0);
  return Math.min(n - 1, Math.floor(BARTLETT_CONSTANT * pow((slope / level) ** 2 * n, 1 / 3)));
}

/**
 * The KPSS test, whose null is stationarity, as statsmodels' `kpss`. Its table spans p from 0.01 to 0.1;
 * outside that, `p` is the edge and `bound` is set.
 *
 * @example
 * const { statistic, p, bound } = await kpss(returns);
 */
export function kpss(values: Values, options?: UnitRootOptions): Promise<SeriesTest> {
  return runTest('kpss', values, options, async ({ residuals, context, lags }) => {
    lags ??= await kpssLags(residuals, context);
    let total = 0;
    const eta = meanSquare(residuals.map((value) => (total += value))) / residuals.length;
    return { lags, statistic: eta / neweyWest(await autocovariances(residuals, lags, context)) };
  });
}
