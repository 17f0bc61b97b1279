/** What the two studies of exchange rates share: their test rows, and their test against no change. */
import { clarkWest } from '../../evaluate/stats/accuracy-tests.js';
import type { Rows } from '../../series/series.js';
import type { Metrics, Setup } from '../paper.js';
import { axisOf } from './plots.js';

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
  { periodsPerYear, intraday, time }: Rows,
  prices: Float64Array,
  scored: number[],
): Pick<RateSetup, 'rows' | 'scored' | 'actual' | 'origin' | 'testAxis'> {
  return {
    rows: { prices, length: prices.length, regressors: {}, units: 'decimal', periodsPerYear, intraday },
    scored,
    actual: Float64Array.from(scored, (row) => prices[row]),
    origin: Float64Array.from(scored, (row) => prices[row - 1]),
    testAxis: axisOf({ time, intraday }, scored),
  };
}

/** The one-sided p-value of the Clark–West test against no change. */
export async function clarkWestP(
  { actual, origin }: RateSetup,
  forecast: ArrayLike<number>,
): Promise<Metrics> {
  const { p, tie } = await clarkWest(actual, forecast, origin);
  return { clark_west_p: tie ? null : p };
}
