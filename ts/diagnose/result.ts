/** What every test of a series returns, and the words that go with it. */

/** The null is rejected below this p-value. */
const SIGNIFICANCE = 0.05;

const UNIT_ROOT = ['a unit root', 'stationary', 'may have a unit root'] as const;

/** Each test's null, then the conclusion if that is rejected, and if it is not. */
const WORDS = {
  adf: UNIT_ROOT,
  pp: UNIT_ROOT,
  dfgls: UNIT_ROOT,
  kpss: ['stationary', 'not stationary', 'may be stationary'],
  'ljung-box': ['no autocorrelation', 'autocorrelated', 'no sign of autocorrelation'],
  'jarque-bera': ['normal', 'not normal', 'may be normal'],
  'arch-lm': ['no ARCH effects', 'volatility clusters', 'no sign of clustering'],
  bds: ['independent, same law', 'dependent on its past', 'no sign of dependence'],
  'sign-bias': ['no sign or size effect', 'the last shock moves variance', 'no sign of such an effect'],
} as const;

export type TestName = keyof typeof WORDS;

/** What every test of a series returns. */
export interface SeriesTest {
  test: TestName;
  /** The lags that were used; null for a test that has none. */
  lags: number | null;
  /** Null, as is `p`, when the test is degenerate. */
  statistic: number | null;
  p: number | null;
  /** Set when `p` is the edge of a table: the true value is at most, or at least, that. */
  bound?: 'at-most' | 'at-least';
  /** Set when the data allow no test, as a constant or a straight line does. `reading` says why. */
  degenerate?: true;
  /** The null hypothesis. */
  null: string;
  /** The verdict at the 5% level. */
  reading: string;
}

/** A p-value, or the edge of the table that it lies beyond. */
export type Tail = { p: number } & Pick<SeriesTest, 'bound'>;

export const FLAT = 'the values do not vary';
export const EXACT_FIT = 'the regression is degenerate (an exact fit, or dependent columns)';

export function degenerate(test: TestName, lags: number | null, cause: string): SeriesTest {
  const reading = `no test: ${cause}`;
  return { test, lags, statistic: null, p: null, degenerate: true, null: WORDS[test][0], reading };
}

export function verdict(test: TestName, lags: number | null, statistic: number, tail: Tail): SeriesTest {
  if (!Number.isFinite(statistic + tail.p)) return degenerate(test, lags, 'the statistic is not finite');
  const [hypothesis, rejected, kept] = WORDS[test];
  const reading = tail.p < SIGNIFICANCE ? `rejected: ${rejected}` : `not rejected: ${kept}`;
  return { test, lags, statistic, ...tail, null: hypothesis, reading };
}
