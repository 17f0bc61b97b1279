/** The null distributions of the unit-root and stationarity statistics. */
import { clamp, interpolate } from '../base/math.js';
import { upperTail } from '../engine/numerics.js';
import type { Tail } from './result.js';

export type Trend = 'constant' | 'linear';

/** p = Φ(polynomial in τ): `low` up to `joint`, and `high` above it. The fit holds only within `range`. */
interface Surface {
  joint: number;
  low: number[];
  high: number[];
  range: [number, number];
}

/**
 * Asymptotic response surfaces. ADF's are MacKinnon's (1994), as statsmodels uses them. The others are those
 * that Kevin Sheppard simulated by the same method for `arch` 9.0. Each test thus gives its Python p-value.
 */
const SURFACES: Record<'adf' | 'pp' | 'dfgls', Record<Trend, Surface>> = {
  adf: {
    constant: {
      joint: -1.61,
      low: [2.1659, 1.4412, 0.038269],
      high: [1.7339, 0.93202, -0.12745, -0.010368],
      range: [-18.83, 2.74],
    },
    linear: {
      joint: -2.89,
      low: [3.2512, 1.6047, 0.049588],
      high: [2.5261, 0.61654, -0.37956, -0.060285],
      range: [-16.18, 0.7],
    },
  },
  pp: {
    constant: {
      joint: -1.70276,
      low: [2.308678903, 1.588493406, 0.08800898388, 0.005489394431],
      high: [1.72315283, 0.9857849826, -0.01406669498, 0.03481596722],
      range: [-Infinity, Infinity],
    },
    linear: {
      joint: -1.92756,
      low: [3.505829042, 1.832153392, 0.1176540505, 0.006822842442],
      high: [2.659007943, 1.008840017, -0.05285077557, 0.02171517328],
      range: [-Infinity, Infinity],
    },
  },
  dfgls: {
    constant: {
      joint: -0.90809,
      low: [0.6452877771, 1.232072596, 0.03047265875],
      high: [0.5000589434, 0.9429346486, -0.07798850876, 0.03725033442],
      range: [-20.21603375, Infinity],
    },
    linear: {
      joint: -2.66464,
      low: [2.281254794, 1.50756695, 0.04654784368],
      high: [2.595735355, 1.684621774, 0.04656658257, -0.00830738613],
      range: [-16.19373563, 10.29976583],
    },
  },
};

export async function unitRootTail(
  test: keyof typeof SURFACES,
  trend: Trend,
  statistic: number,
): Promise<Tail> {
  const { joint, low, high, range } = SURFACES[test][trend];
  const tau = clamp(statistic, ...range);
  const score = (tau <= joint ? low : high).reduceRight((higher, coefficient) => coefficient + tau * higher);
  const p = await upperTail('normal', -score);
  return tau === statistic ? { p } : { p, bound: statistic < tau ? 'at-most' : 'at-least' };
}

/** Table 1 of Kwiatkowski, Phillips, Schmidt and Shin (1992). */
const KPSS_LEVELS = [0.1, 0.05, 0.025, 0.01];
const KPSS_POINTS = { constant: [0.347, 0.463, 0.574, 0.739], linear: [0.119, 0.146, 0.176, 0.216] };

export function kpssTail(trend: Trend, statistic: number): Tail {
  const points = KPSS_POINTS[trend];
  const p = interpolate(points, KPSS_LEVELS, statistic);
  if (statistic < points[0]) return { p, bound: 'at-least' };
  return statistic < points[points.length - 1] ? { p } : { p, bound: 'at-most' };
}
