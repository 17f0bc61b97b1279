/** Whether variance depends on past shocks: ARCH-LM and the sign-bias test. */
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { centred, meanSquare, squared } from '../base/math.js';
import { checkOptions, type Input } from '../base/options.js';
import { quiet, RUN_OPTIONS } from '../engine/context.js';
import { leastSquares, upperTail } from '../engine/numerics.js';
import { checkSamples, type Values } from '../evaluate/stats/samples.js';
import { isFlat } from '../series/autocorrelation.js';
import { checkLags, LAGS, checkValues } from './check.js';
import { usualLags } from './correlation.js';
import { lagRegression, ones } from './lag-regression.js';
import { degenerate, EXACT_FIT, FLAT, type SeriesTest, verdict } from './result.js';

const LEAST_VALUES = 8;

const ARCH_LM = {
  ...RUN_OPTIONS,
  /** 10 by default, or a fifth of a short sample. */
  lags: LAGS,
};
/** The options of `archLm`. */
export type ArchLmOptions = Input<typeof ARCH_LM>;

/**
 * Engle's (1982) test of no ARCH effects. The values are demeaned, and their squares regressed on a constant
 * and their own lags; rows × R² is compared with χ²(lags). Throws for fewer than 8 values.
 *
 * @example
 * const { statistic, p } = await archLm(returns, { lags: 5 });
 */
export async function archLm(values: Values, options?: ArchLmOptions): Promise<SeriesTest> {
  const { lags: given, ...context } = checkOptions('archLm', ARCH_LM, options);
  const sample = checkValues('archLm', values, LEAST_VALUES);
  checkLags('archLm', given, Math.floor(sample.length / 2) - 1, sample.length);
  const lags = given ?? usualLags(sample.length);
  if (isFlat(sample)) return degenerate('arch-lm', lags, FLAT);
  const squares = squared(centred(sample));
  const rows = sample.length - lags;
  const { residualSquares } = await lagRegression(squares, lags, { before: [ones(rows)] }, quiet(context));
  if (residualSquares.length < lags + 2) return degenerate('arch-lm', lags, EXACT_FIT);
  const statistic = rows * (1 - residualSquares[lags + 1] / residualSquares[1]);
  return verdict('arch-lm', lags, statistic, { p: await upperTail({ chiSquared: lags }, statistic) });
}

const SIGN_BIAS = {
  /** A model's variance for each residual. Without it the values are demeaned, and their variance constant. */
  variance: v.optional(v.custom<Values>(() => true)),
};
/** The options of `signBias`. */
export type SignBiasOptions = Input<typeof SIGN_BIAS>;

/** The joint test of sign and size bias, with its terms. */
export interface SignBiasTest extends SeriesTest {
  /** Each term of the joint regression, with its t statistic and two-sided p-value. */
  terms?: { term: 'sign' | 'negative-size' | 'positive-size'; statistic: number; p: number }[];
}

/**
 * Engle and Ng's (1993) joint test of sign and size bias. With S = [ε₋₁ < 0], ε²/h is regressed on a
 * constant, S, S·ε₋₁ and (1 − S)·ε₋₁; rows × R² is compared with χ²(3). Throws for a variance that is not positive.
 *
 * @example
 * const { p, terms } = await signBias(residuals, { variance });
 */
export async function signBias(residuals: Values, options?: SignBiasOptions): Promise<SignBiasTest> {
  const { variance } = checkOptions('signBias', SIGN_BIAS, options);
  checkSamples('signBias', { residuals, ...(variance && { variance }) }, LEAST_VALUES);
  const shocks = variance ? new Float64Array(residuals) : centred(residuals);
  const invalid = Float64Array.from(variance ?? []).findIndex((value) => value <= 0);
  if (invalid >= 0)
    throw new VolcastError(
      'INVALID_DATA',
      `signBias needs positive variances, and the one at index ${invalid} is not. Leave that row out.`,
    );
  if (isFlat(new Float64Array(residuals))) return degenerate('sign-bias', 1, FLAT);

  const squares = shocks.map((shock, t) => (shock * shock) / (variance?.[t] ?? 1)).subarray(1);
  const rows = squares.length;
  const before = shocks.subarray(0, -1);
  const columns = [
    ones(rows),
    before.map((shock) => Number(shock < 0)),
    before.map((shock) => Math.min(shock, 0)),
    before.map((shock) => Math.max(shock, 0)),
  ];
  const fit = await leastSquares(columns, squares);
  if (!fit?.residualSquares || isFlat(squares)) return degenerate('sign-bias', 1, EXACT_FIT);
  const freedom = rows - columns.length;
  const terms = (['sign', 'negative-size', 'positive-size'] as const).map(async (term, i) => {
    const leverage = fit.unscaledCovariance[(i + 1) * (columns.length + 1)];
    const statistic = fit.coefficients[i + 1] / Math.sqrt((leverage * fit.residualSquares) / freedom);
    return { term, statistic, p: 2 * (await upperTail({ student: freedom }, Math.abs(statistic))) };
  });
  const statistic = rows - fit.residualSquares / meanSquare(centred(squares));
  const p = await upperTail({ chiSquared: terms.length }, statistic);
  return { ...verdict('sign-bias', 1, statistic, { p }), terms: await Promise.all(terms) };
}
