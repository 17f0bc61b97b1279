/** Linear dependence on the past: correlograms, the Ljung–Box test, and the choice of lags. */
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { clamp } from '../base/math.js';
import { checkOptions, type Input, integer } from '../base/options.js';
import { upperTail } from '../engine/numerics.js';
import type { Values } from '../evaluate/stats/samples.js';
import { autocorrelations, isFlat, strongestLags } from '../series/autocorrelation.js';
import { checkLags, LAGS, checkValues } from './check.js';
import { degenerate, FLAT, type SeriesTest, verdict } from './result.js';

/** Eight weeks of days, as in Agrawal (2011). */
const CORRELOGRAM_LAGS = 40;
const PORTMANTEAU_LAGS = 10;

/** Ten, or a fifth of a short sample (Hyndman and Athanasopoulos's rule, as in statsmodels). */
export function usualLags(length: number): number {
  return clamp(Math.floor(length / 5), 1, PORTMANTEAU_LAGS);
}

function correlogramLags(owner: string, lags: number | undefined, length: number): number {
  checkLags(owner, lags, length - 1, length);
  return lags ?? Math.min(CORRELOGRAM_LAGS, Math.floor(length / 2));
}

/** The options of `acf` and `pacf`. */
export interface CorrelogramOptions {
  /** The last lag: 40 by default, or half of a short sample. */
  lags?: number;
}

function correlationsFor(owner: string, values: Values, options?: CorrelogramOptions): Promise<number[]> {
  const { lags } = checkOptions(owner, { lags: LAGS }, options);
  const sample = checkValues(owner, values, 2);
  return autocorrelations(sample, correlogramLags(owner, lags, sample.length));
}

/**
 * Autocorrelations, indexed by lag from 0, with n in every divisor. Past lag 0 a constant gives zeros.
 *
 * @example
 * await acf([1, 2, 3, 4], { lags: 1 }); // [1, 0.25]
 */
export async function acf(values: Values, options?: CorrelogramOptions): Promise<number[]> {
  return correlationsFor('acf', values, options);
}

/** The last coefficient of each Yule–Walker autoregression, by the Durbin–Levinson recursion. */
export function partialsOf(correlations: readonly number[]): number[] {
  const partials = [1];
  let coefficients: number[] = [];
  let unexplained = 1;
  for (let lag = 1; lag < correlations.length; lag++) {
    let rest = correlations[lag];
    for (const [k, phi] of coefficients.entries()) rest -= phi * correlations[lag - 1 - k];
    const partial = unexplained > 0 ? rest / unexplained : 0;
    coefficients = [...coefficients.map((phi, k, all) => phi - partial * all[lag - 2 - k]), partial];
    unexplained *= 1 - partial * partial;
    partials.push(partial);
  }
  return partials;
}

/**
 * Partial autocorrelations, indexed by lag from 0, from the Yule–Walker equations (statsmodels' `ywm`).
 *
 * @example
 * const partials = await pacf(returns, { lags: 20 });
 */
export async function pacf(values: Values, options?: CorrelogramOptions): Promise<number[]> {
  return partialsOf(await correlationsFor('pacf', values, options));
}

const LJUNG_BOX = {
  /** 10 by default, or a fifth of a short sample. */
  lags: LAGS,
  /** For residuals: how many parameters were fitted to their autocorrelation. */
  parameters: v.optional(integer(0, 2 * LIMITS.order), 0),
};
/** The options of `ljungBox`. */
export type LjungBoxOptions = Input<typeof LJUNG_BOX>;

/**
 * The Ljung–Box test of no autocorrelation: n(n + 2)·Σ ρₖ²/(n − k), against χ²(lags − parameters).
 * Throws if that leaves no degree of freedom.
 *
 * @example
 * const { statistic, p } = await ljungBox(residuals, { lags: 10, parameters: 2 });
 */
export async function ljungBox(values: Values, options?: LjungBoxOptions): Promise<SeriesTest> {
  const { parameters, ...asked } = checkOptions('ljungBox', LJUNG_BOX, options);
  const sample = checkValues('ljungBox', values, 3);
  const n = sample.length;
  const lags = asked.lags ?? Math.max(usualLags(n), 2 * parameters);
  checkLags('ljungBox', lags, n - 1, n);
  if (lags <= parameters) {
    const cause = `ljungBox has no degree of freedom left with ${lags} lags and ${parameters} fitted parameters.`;
    throw new VolcastError('INVALID_OPTION', `${cause} Use more than ${parameters} lags.`);
  }
  if (isFlat(sample)) return degenerate('ljung-box', lags, FLAT);
  const correlations = (await autocorrelations(sample, lags)).slice(1);
  const statistic =
    n * (n + 2) * correlations.reduce((total, rho, i) => total + (rho * rho) / (n - 1 - i), 0);
  const p = await upperTail({ chiSquared: lags - parameters }, statistic);
  return verdict('ljung-box', lags, statistic, { p });
}

const LAG_CHOICE = {
  /** The last lag to look at: 40 by default, or half of a short sample. */
  maxLag: LAGS,
  /** Keep only this many, the strongest. */
  most: LAGS,
};
/** The options of `significantLags`. */
export type LagChoiceOptions = Input<typeof LAG_CHOICE>;

/**
 * The lags whose autocorrelation lies outside ±1.96/√n, ascending. The list may be empty, and white noise
 * passes at one lag in twenty, so give it training rows only.
 *
 * @example
 * const lags = await significantLags(trainingChanges, { most: 5 });
 */
export async function significantLags(values: Values, options?: LagChoiceOptions): Promise<number[]> {
  const { maxLag, most } = checkOptions('significantLags', LAG_CHOICE, options);
  const sample = checkValues('significantLags', values, 2);
  return strongestLags(sample, correlogramLags('significantLags', maxLag, sample.length), most);
}
