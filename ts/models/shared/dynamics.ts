/** How a model's one-step forecasts moved in its sample, and the bands that follow from that. */
import * as v from 'valibot';
import { logs } from '../../base/vectors.js';
import { clamp, demeaned, exp, interpolate, pow } from '../../base/math.js';
import { finite, fraction, numbers, positive } from '../../base/options.js';
import { normalQuantile } from '../../engine/numerics.js';
import { autocovariance } from '../../series/autocorrelation.js';
import type { ForecastRequest, VariancePath } from '../forecaster.js';

export const dynamicsSchema = v.object({
  longRun: positive,
  /** The share of a gap to the long run, in logs, that is left after one step. */
  decay: fraction,
  /** The variance of the log forecasts, and their autocorrelations at `LAGS`. */
  spread: finite,
  correlations: v.pipe(numbers, v.length(3)),
});
export type Dynamics = v.InferOutput<typeof dynamicsSchema>;

const LAGS = [1, 5, 22];
/** Half-lives of 3 and 140 steps: a short sample says little about either extreme. */
const [FASTEST_DECAY, SLOWEST_DECAY] = [0.8, 0.995];

/** `fitted` holds the one-step forecasts of the sample, oldest first. */
export function dynamicsOf(fitted: Float64Array, longRun: number): Dynamics {
  const centred = demeaned(logs(fitted));
  const spread = autocovariance(centred, 0);
  const correlations = LAGS.map((lag) => Math.max(0, autocovariance(centred, lag) / spread || 0));
  const rate = pow(correlations[2] / correlations[1], 1 / (LAGS[2] - LAGS[1])) || 0;
  return { longRun, decay: clamp(rate, FASTEST_DECAY, SLOWEST_DECAY), spread, correlations };
}

/**
 * Adds the band that was asked for. As for GARCH, it holds the one-step forecast that will be made for that
 * step, so the first has no width. That forecast is taken as lognormal, with the spread seen in the sample.
 */
export async function withBands(
  variance: number[],
  { spread, correlations, decay }: Dynamics,
  { bands }: ForecastRequest,
): Promise<VariancePath> {
  if (!bands) return { target: 'variance', variance };
  const z = await normalQuantile((1 + bands) / 2);
  const deviations = variance.map((_, lag) => {
    const beyond = pow(decay, Math.max(0, lag - LAGS[2]));
    const correlation = interpolate([0, ...LAGS], [1, ...correlations], lag) * beyond;
    return Math.sqrt(Math.max(0, spread * (1 - correlation * correlation)));
  });
  const edge = (sign: number): number[] =>
    deviations.map((deviation, i) => variance[i] * exp(deviation * (sign * z - deviation / 2)));
  return { target: 'variance', variance, lower: edge(-1), upper: edge(1) };
}
