/** How a series depends on its own past. The checked, public forms are in ts/diagnose. */
import { demeaned } from '../base/math.js';
import { call } from '../engine/call.js';
import type { RunOptions } from '../engine/context.js';

/** The 97.5% point of the normal law. */
const NORMAL_975 = 1.959963984540054;
/** Variation this small beside the values themselves is rounding error. */
const ROUNDING = 1e-12;

/** Whether the values are all the same, up to rounding. */
export function isFlat(values: Float64Array): boolean {
  return values.every((value) => Math.abs(value - values[0]) <= ROUNDING * Math.abs(values[0]));
}

/** Σ xₜ·yₜ₋ₖ / n at the one lag k, about zero. With `y` it is a cross-covariance. */
export function autocovariance(x: Float64Array, lag: number, y = x): number {
  let total = 0;
  for (let t = lag; t < x.length; t++) total += x[t] * y[t - lag];
  return total / x.length;
}

/** `autocovariance` at every lag from 0 to `lags`. That can take long, so the core does it. */
export function autocovariances(values: Float64Array, lags: number, run?: RunOptions): Promise<number[]> {
  return call('diagnose.autocovariances', [values, lags], run, 5e-7 * values.length * lags);
}

/** The Newey–West long-run variance, from the autocovariances at lags 0 to L, with Bartlett weights 1 − k/(L + 1). */
export function neweyWest(covariances: readonly number[]): number {
  return covariances.reduce((total, gamma, lag) => total + 2 * (1 - lag / covariances.length) * gamma);
}

/** Autocorrelations at lags 0 to `lags`, about the mean. Those of a flat series are taken as zero. */
export async function autocorrelations(values: Float64Array, lags: number): Promise<number[]> {
  if (isFlat(values)) return Array.from({ length: lags + 1 }, (_, lag) => Number(lag === 0));
  const covariances = await autocovariances(demeaned(values), lags);
  return covariances.map((covariance) => covariance / covariances[0]);
}

/** White noise of this length keeps 95% of its autocorrelations within ± this. */
export function noiseBand(length: number): number {
  return NORMAL_975 / Math.sqrt(length);
}

/** The lags up to `maxLag` whose autocorrelation leaves the noise band: the `most` strongest, ascending. */
export async function strongestLags(values: Float64Array, maxLag: number, most = maxLag): Promise<number[]> {
  const strength = (await autocorrelations(values, maxLag)).map(Math.abs);
  return Array.from(strength.keys())
    .filter((lag) => lag > 0 && strength[lag] > noiseBand(values.length))
    .sort((a, b) => strength[b] - strength[a])
    .slice(0, most)
    .sort((a, b) => a - b);
}
