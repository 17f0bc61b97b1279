/** The BDS test of independence (Brock, Dechert, Scheinkman and LeBaron 1996). */
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { centred, meanSquare } from '../base/math.js';
import { checkOptions, type Input, integer, positive } from '../base/options.js';
import { count } from '../base/text.js';
import { call } from '../engine/call.js';
import { RUN_OPTIONS } from '../engine/context.js';
import { upperTail } from '../engine/numerics.js';
import type { Core } from '../engine/operations.js';
import type { Values } from '../evaluate/stats/samples.js';
import { isFlat } from '../series/autocorrelation.js';
import { checkValues } from './check.js';
import { degenerate, FLAT, type SeriesTest, verdict } from './result.js';

/** Time grows with the square of the rows: these take minutes. */
const MOST_VALUES = 1_000_000;

export const DIMENSION = v.optional(integer(2, 10), 2);
const OPTIONS = {
  ...RUN_OPTIONS,
  /** The length of the histories that are compared. */
  dimension: DIMENSION,
  /** Two values are close when they differ by less than this many standard deviations. */
  distance: v.optional(positive, 1.5),
};
/** The options of `bds`. By default the `dimension` is 2 and the `distance` 1.5. */
export type BdsOptions = Input<typeof OPTIONS>;

/** The BDS test at one dimension. */
export interface BdsTest extends SeriesTest {
  dimension: number;
  /** The distance, in the units of the values. */
  epsilon: number;
}

function power(base: number, exponent: number): number {
  return exponent === 0 ? 1 : base * power(base, exponent - 1);
}

function statisticOf({ histories, singles, triples }: Core.ClosePairs, n: number, m: number): number {
  const c = singles[0] / ((n * (n - 1)) / 2);
  const k = triples / (n * (n - 1) * (n - 2));
  let variance = power(k, m) + (m - 1) ** 2 * power(c, 2 * m) - m * m * k * power(c, 2 * m - 2);
  for (let j = 1; j < m; j++) variance += 2 * power(k, m - j) * power(c, 2 * j);
  const rows = n - m + 1;
  const pairs = (rows * (rows - 1)) / 2;
  return (histories[m - 1] / pairs - power(singles[m - 1] / pairs, m)) / Math.sqrt((4 * variance) / rows);
}

/** The test at each dimension from 2 to `dimension`, from one pass over the pairs. */
export async function bdsByDimension(values: Values, options?: BdsOptions): Promise<BdsTest[]> {
  const { dimension: last, distance, ...context } = checkOptions('bds', OPTIONS, options);
  const sample = checkValues('bds', values, last + 2);
  const n = sample.length;
  if (n > MOST_VALUES) {
    const cause = `bds compares every pair, so it takes ${count(MOST_VALUES)} values at most, and got ${count(n)}.`;
    throw new VolcastError('LIMIT_EXCEEDED', `${cause} Use a shorter sample.`);
  }
  const epsilon = distance * Math.sqrt((meanSquare(centred(sample)) * n) / (n - 1));
  const counts = isFlat(sample)
    ? undefined
    : await call('diagnose.closePairs', [sample, epsilon, last], context, 3e-7 * n * n);
  const tests: BdsTest[] = [];
  for (let dimension = 2; dimension <= last; dimension++) {
    const statistic = counts ? statisticOf(counts, n, dimension) : NaN;
    const test = Number.isFinite(statistic)
      ? verdict('bds', null, statistic, { p: 2 * (await upperTail('normal', Math.abs(statistic))) })
      : degenerate('bds', null, counts ? 'the distance does not tell close pairs from far ones' : FLAT);
    tests.push({ ...test, dimension, epsilon });
  }
  return tests;
}

/**
 * The BDS test that values are independent and identically distributed, as statsmodels' `bds`, with a
 * two-sided normal p-value. That law is a poor guide below about 500 values. Memory is O(n), and time O(n²);
 * it throws for more than a million values.
 *
 * @example
 * const { statistic, p } = await bds(returns, { dimension: 3 });
 */
export async function bds(values: Values, options?: BdsOptions): Promise<BdsTest> {
  const tests = await bdsByDimension(values, options);
  return tests[tests.length - 1];
}
