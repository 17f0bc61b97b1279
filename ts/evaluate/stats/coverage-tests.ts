/** Tests of value at risk, from the rows on which the loss exceeded it. */
import { VolcastError } from '../../base/errors.js';
import { ln, sum } from '../../base/math.js';
import { checkOptions, fraction } from '../../base/options.js';
import { upperTail } from '../../engine/numerics.js';
import { checkSamples } from './samples.js';

/** For each row, whether the loss exceeded the value at risk: true or 1. */
export type Breaches = ArrayLike<boolean | number>;

/** Twice the gain in log-likelihood over the null, and its χ² p-value. */
export interface LikelihoodRatio {
  statistic: number;
  p: number;
}

/** What `christoffersen` returns. */
export interface Christoffersen {
  /** Whether a breach makes the next more likely. Null where the sample holds no information on that. */
  independence: LikelihoodRatio | null;
  /** The right rate and independence together; null when `independence` is. */
  conditionalCoverage: LikelihoodRatio | null;
  note?: string;
}

function checkBreaches(owner: string, given: Breaches, level: number): number[] {
  checkOptions(owner, { level: fraction }, { level });
  const breaches = Array.from(given ?? [], (value) => (typeof value === 'boolean' ? Number(value) : value));
  checkSamples(owner, { breaches });
  const stray = breaches.findIndex((value) => value !== 0 && value !== 1);
  if (stray < 0) return breaches;
  const cause = `${owner} got ${breaches[stray]} at index ${stray} of breaches.`;
  throw new VolcastError('INVALID_DATA', `${cause} Give true or 1 for a breach, and false or 0 otherwise.`);
}

/** The Bernoulli log-likelihood, by default at its maximum. */
function bernoulli(hits: number, misses: number, rate = hits / (hits + misses)): number {
  return (hits && hits * ln(rate)) + (misses && misses * ln(1 - rate));
}

async function ratioTest(gain: number, freedom: number): Promise<LikelihoodRatio> {
  const statistic = Math.max(0, 2 * gain);
  return { statistic, p: await upperTail({ chiSquared: freedom }, statistic) };
}

/**
 * Kupiec's (1995) test that breaches come at the rate `level`: a likelihood ratio, χ²(1) under the null.
 * Throws for an entry that is not true, false, 1 or 0.
 *
 * @example
 * const { statistic, p } = await kupiec(returns.map((r, i) => -r > valueAtRisk[i]), 0.01);
 */
export async function kupiec(breaches: Breaches, level: number): Promise<LikelihoodRatio> {
  const hits = sum(checkBreaches('kupiec', breaches, level));
  const misses = breaches.length - hits;
  return ratioTest(bernoulli(hits, misses) - bernoulli(hits, misses, level), 1);
}

/**
 * Christoffersen's (1998) tests against a first-order Markov chain: independence, χ²(1), and conditional
 * coverage, χ²(2), whose statistic adds Kupiec's.
 *
 * @example
 * const { independence, conditionalCoverage } = await christoffersen(breaches, 0.01);
 */
export async function christoffersen(breaches: Breaches, level: number): Promise<Christoffersen> {
  const hits = checkBreaches('christoffersen', breaches, level);
  const transitions = [0, 0, 0, 0];
  for (let i = 1; i < hits.length; i++) transitions[2 * hits[i - 1] + hits[i]]++;
  const [n00, n01, n10, n11] = transitions;
  if (n10 + n11 === 0 || n00 + n01 === 0) {
    const cause = n10 + n11 === 0 ? 'No row follows a breach' : 'Every row follows a breach';
    const note = `${cause}, so the independence test has no information.`;
    return { independence: null, conditionalCoverage: null, note };
  }
  const gain = bernoulli(n01, n00) + bernoulli(n11, n10) - bernoulli(n01 + n11, n00 + n10);
  const { statistic } = await kupiec(hits, level);
  return {
    independence: await ratioTest(gain, 1),
    conditionalCoverage: await ratioTest(gain + statistic / 2, 2),
  };
}
