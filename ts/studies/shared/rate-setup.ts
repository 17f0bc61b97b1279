/** What the two studies of exchange rates share: their test rows, and their test against no change. */
import { clarkWest } from '../../evaluate/stats/accuracy-tests.js';
import type { Rows } from '../../series/series.js';
import type { Metrics, Setup } from '../paper.js';

export interface RateSetup extends Setup {
  /** The prepared prices. */
  rows: Rows & { prices: Float64Array };
  /** The first test row. */
  first: number;
  /** The test rows that are scored. */
  scored: number[];
  actual: Float64Array;
  /** The price before each of `actual`. */
  origin: Float64Array;
}

/** The parts of a setup that follow from its prices and scored rows. */
export function rateSetup(
  source: Rows,
  prices: Float64Array,
  first: number,
  scored: number[],
): Omit<RateSetup, 'sample'> {
  const actual = Float64Array.from(scored, (row) => prices[row]);
  const origin = Float64Array.from(scored, (row) => prices[row - 1]);
  const { periodsPerYear, intraday } = source;
  const rows = {
    prices,
    length: prices.length,
    regressors: {},
    units: 'decimal',
    periodsPerYear,
    intraday,
  } as const;
  return { rows, first, scored, actual, origin };
}

/** The one-sided p-value of a gain over no change. */
export async function gainTest({ actual, origin }: RateSetup, forecast: ArrayLike<number>): Promise<Metrics> {
  const { p, tie } = await clarkWest(actual, forecast, origin);
  return { clark_west_p: tie ? null : p };
}
