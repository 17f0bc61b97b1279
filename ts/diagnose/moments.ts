/** The shape of a distribution. */
import { centred, extent, mean, meanSquare, quantile } from '../base/math.js';
import { normalQuantile, upperTail } from '../engine/numerics.js';
import type { Values } from '../evaluate/stats/samples.js';
import { isFlat } from '../series/autocorrelation.js';
import { checkValues } from './check.js';
import { degenerate, FLAT, type SeriesTest, verdict } from './result.js';

/** A quantile plot keeps this many order statistics from each tail, and about twice as many between. */
const TAIL_POINTS = 40;

/** What `moments` returns. */
export interface Moments {
  observations: number;
  mean: number;
  /** With n − 1 in the divisor. */
  standardDeviation: number;
  /** m₃ / m₂^1.5, with no small-sample correction; null for a constant. */
  skewness: number | null;
  /** m₄ / m₂², which is 3 for a normal law; null for a constant. */
  kurtosis: number | null;
  minimum: number;
  median: number;
  maximum: number;
}

/**
 * The mean, spread, skewness, kurtosis (not in excess) and range of at least two values.
 *
 * @example
 * moments([1, 2, 3]).standardDeviation; // 1
 */
export function moments(values: Values): Moments {
  const sample = checkValues('moments', values, 2);
  const deviations = centred(sample);
  const spread = Math.sqrt(meanSquare(deviations));
  const scores = isFlat(sample) ? undefined : deviations.map((value) => value / spread);
  const [minimum, maximum] = extent(sample);
  return {
    observations: sample.length,
    mean: mean(sample),
    standardDeviation: spread * Math.sqrt(sample.length / (sample.length - 1)),
    skewness: scores ? mean(scores.map((z) => z * z * z)) : null,
    kurtosis: scores ? meanSquare(scores.map((z) => z * z)) : null,
    minimum,
    median: quantile(sample, 0.5),
    maximum,
  };
}

/**
 * The Jarque–Bera test of normality: n/6·(S² + (K − 3)²/4), against χ²(2).
 *
 * @example
 * const { statistic, p } = await jarqueBera(returns);
 */
export async function jarqueBera(values: Values): Promise<SeriesTest> {
  const { observations, skewness, kurtosis } = moments(checkValues('jarqueBera', values, 4));
  if (skewness === null || kurtosis === null) return degenerate('jarque-bera', null, FLAT);
  const statistic = (observations / 6) * (skewness ** 2 + (kurtosis - 3) ** 2 / 4);
  return verdict('jarque-bera', null, statistic, { p: await upperTail({ chiSquared: 2 }, statistic) });
}

export interface QuantilePlot {
  /** Standard normal quantiles at (rank − ½) / n. */
  normal: number[];
  /** The order statistics of those ranks. */
  sample: number[];
}

/** The points of a normal QQ plot: the whole of each tail, and a thinned middle. */
export async function quantilePlot(values: Float64Array): Promise<QuantilePlot> {
  const sorted = values.slice().sort();
  const { length } = sorted;
  const stride = Math.ceil(length / (2 * TAIL_POINTS));
  const plot: QuantilePlot = { normal: [], sample: [] };
  for (let rank = 0; rank < length; rank++) {
    if (Math.min(rank, length - 1 - rank) >= TAIL_POINTS && rank % stride !== 0) continue;
    plot.normal.push(await normalQuantile((rank + 0.5) / length));
    plot.sample.push(sorted[rank]);
  }
  return plot;
}
