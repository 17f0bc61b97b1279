import * as v from 'valibot';
import { checkOptions, flag, type Input } from '../base/options.js';
import { RUN_OPTIONS } from '../engine/context.js';
import type { Values } from '../evaluate/stats/samples.js';
import { smoothing, trendEnds, twoSidedTrend } from '../series/trend.js';
import { checkValues } from './check.js';

/** Hodrick and Prescott's own choice, for quarterly data. */
const USUAL_LAMBDA = 1600;

const OPTIONS = {
  ...RUN_OPTIONS,
  /** The weight of smoothness: 1,600 by default. */
  lambda: v.optional(smoothing, USUAL_LAMBDA),
  /** Give each point as it stood when its row was the last, so that it uses no later value. */
  oneSided: v.optional(flag, false),
};
/** The options of `hodrickPrescott`. */
export type HodrickPrescottOptions = Input<typeof OPTIONS>;

/**
 * Splits values y into a cycle and the trend τ that minimises Σ(y − τ)² + λ·Σ(τₜ₊₁ − 2τₜ + τₜ₋₁)², in O(n).
 * The usual, two-sided trend reads the future: use `oneSided` for anything that feeds a forecast.
 * A number in place of the options is λ.
 *
 * @example
 * const { trend, cycle } = await hodrickPrescott(rv, { lambda: 12_960_000, oneSided: true });
 */
export async function hodrickPrescott(
  values: Values,
  options?: HodrickPrescottOptions | number,
): Promise<{ trend: number[]; cycle: number[] }> {
  const given = typeof options === 'number' ? { lambda: options } : options;
  const { lambda, oneSided, ...run } = checkOptions('hodrickPrescott', OPTIONS, given);
  const sample = checkValues('hodrickPrescott', values, 1);
  const trend = oneSided
    ? (await trendEnds([], sample, { lambda, keep: 1 }, run))[0]
    : await twoSidedTrend(sample, lambda, run);
  return { trend, cycle: trend.map((level, i) => sample[i] - level) };
}
