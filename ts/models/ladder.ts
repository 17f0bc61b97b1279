/** From direct forecasts at a few horizons, the rungs of a ladder, to a variance for every step and its band. */
import * as v from 'valibot';
import { exp, ln, mean, pow } from '../base/math.js';
import { finite, fraction, positive } from '../base/options.js';
import { normalQuantile } from '../engine/numerics.js';
import type { ForecastRequest, VariancePath } from './forecaster.js';
import { numbers } from './state.js';

/** The mean variance over steps 1 to `horizon`. */
export interface Rung {
  horizon: number;
  variance: number;
}

/** How a model's one-step forecasts moved in its sample. */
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
/** Rungs are fitted apart and can contradict each other. The steps between keep this share of the later one. */
const LEAST_SHARE = 0.25;

/** A horizon gets a model of its own if this many of its targets fit in the sample without overlap. */
const LEAST_TARGETS = 8;

/** Those of `horizons` that a sample of this many rows can fit a model for. */
export function supportedHorizons(horizons: readonly number[], rows: number): number[] {
  return horizons.filter((horizon) => rows > LEAST_TARGETS * horizon);
}

/** `fitted` holds the one-step forecasts of the sample, oldest first. */
export function dynamicsOf(fitted: Float64Array, longRun: number): Dynamics {
  const logs = fitted.map(ln);
  const centre = mean(logs);
  const covariance = (lag: number): number => {
    let total = 0;
    for (let i = lag; i < logs.length; i++) total += (logs[i] - centre) * (logs[i - lag] - centre);
    return total / logs.length;
  };
  const spread = covariance(0);
  const correlations = LAGS.map((lag) => Math.max(0, covariance(lag) / spread || 0));
  const rate = pow(correlations[2] / correlations[1], 1 / (LAGS[2] - LAGS[1])) || 0;
  return { longRun, decay: Math.min(SLOWEST_DECAY, Math.max(FASTEST_DECAY, rate)), spread, correlations };
}

/** The line through the points, level beyond the ends. */
export function interpolate(xs: number[], ys: number[], x: number): number {
  const right = xs.findIndex((knot) => knot >= x);
  if (right <= 0) return ys[right < 0 ? ys.length - 1 : 0];
  return ys[right - 1] + ((ys[right] - ys[right - 1]) * (x - xs[right - 1])) / (xs[right] - xs[right - 1]);
}

/**
 * A variance for each step. Up to the last rung the path is smooth and its running mean meets every rung;
 * beyond, it decays to the long run.
 */
export function ladderPath(rungs: readonly Rung[], { longRun, decay }: Dynamics, horizon: number): number[] {
  const spans = rungs.map(({ horizon: end, variance }, i) => {
    const { horizon: start, variance: earlier } = rungs[i - 1] ?? { horizon: 0, variance: 0 };
    const level = Math.max((end * variance - start * earlier) / (end - start), LEAST_SHARE * variance);
    return { start, end, level };
  });
  const middles = spans.map(({ start, end }) => Math.sqrt((start + 1 + end) / 2));
  const levels = spans.map(({ level }) => level);
  const path: number[] = [];
  for (const { start, end, level } of spans) {
    if (start >= horizon) break;
    const shape: number[] = [];
    for (let step = start + 1; step <= end; step++) shape.push(interpolate(middles, levels, Math.sqrt(step)));
    const factor = level / mean(shape);
    for (const value of shape) path.push(value * factor);
  }
  let gap = ln(path[path.length - 1] / longRun);
  while (path.length < horizon) path.push(longRun * exp((gap *= decay)));
  return path.slice(0, horizon);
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
  if (!bands) return { variance };
  const z = await normalQuantile((1 + bands) / 2);
  const deviations = variance.map((_, lag) => {
    const beyond = pow(decay, Math.max(0, lag - LAGS[2]));
    const correlation = interpolate([0, ...LAGS], [1, ...correlations], lag) * beyond;
    return Math.sqrt(Math.max(0, spread * (1 - correlation * correlation)));
  });
  const edge = (sign: number): number[] =>
    deviations.map((deviation, i) => variance[i] * exp(deviation * (sign * z - deviation / 2)));
  return { variance, lower: edge(-1), upper: edge(1) };
}
