/** How a series depends on its own past. The checked, public forms are in ts/diagnose. */
import { mean } from '../base/math.js';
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

/** Σ xₜ·xₜ₋ₖ / n for k from 0 to `lags`, about zero. */
export function autocovariances(values: Float64Array, lags: number, run?: RunOptions): Promise<number[]> {
  return call('diagnose.autocovariances', [values, lags], run, 5e-7 * values.length * lags);
}

/** Autocorrelations at lags 0 to `lags`, about the mean. Those of a flat series are taken as zero. */
export async function autocorrelations(
  values: Float64Array,
  lags: number,
  run?: RunOptions,
): Promise<number[]> {
  if (isFlat(values)) return Array.from({ length: lags + 1 }, (_, lag) => Number(lag === 0));
  const centre = mean(values);
  const covariances = await autocovariances(
    values.map((value) => value - centre),
    lags,
    run,
  );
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
