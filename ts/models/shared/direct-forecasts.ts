/** From direct forecasts at a few horizons to a variance for every step. */
import { LIMITS } from '../../base/limits.js';
import { exp, interpolate, ln, mean } from '../../base/math.js';
import { integer, listOf, option } from '../../base/options.js';
import { plural } from '../../base/text.js';
import type { Dynamics } from './dynamics.js';

export const HORIZONS_OPTION = {
  horizons: option(listOf(integer(1, LIMITS.horizon)), 'horizons with a learner of their own', [1, 5, 22]),
};

/** The mean variance over steps 1 to `horizon`. */
export interface DirectForecast {
  horizon: number;
  variance: number;
}

/** Horizons are fitted apart and can contradict each other. The steps between keep this share of the later one. */
const LEAST_SHARE = 0.25;

/** A horizon gets a model of its own if this many of its targets fit in the sample without overlap. */
const LEAST_TARGETS = 8;

/** Those of `horizons` that a sample of this many rows can fit a model for. */
export function supportedHorizons(horizons: readonly number[], rows: number): number[] {
  return horizons.filter((horizon) => rows > LEAST_TARGETS * horizon);
}

/** Says so if only some of the `wanted` horizons are `supported`. */
export function shortSampleNotes(supported: readonly number[], wanted: readonly number[]): string[] {
  const cause = `The sample is too short for a model past ${plural(Math.max(...supported), 'step')}.`;
  return supported.length < wanted.length ? [`${cause} Later steps decay to the long run.`] : [];
}

/**
 * A variance for each step. Up to the last direct forecast the path is smooth and its running mean meets each;
 * beyond, it decays to the long run.
 */
export function pathThrough(
  forecasts: readonly DirectForecast[],
  { longRun, decay }: Dynamics,
  horizon: number,
): number[] {
  const spans = forecasts.map(({ horizon: end, variance }, i) => {
    const { horizon: start, variance: earlier } = forecasts[i - 1] ?? { horizon: 0, variance: 0 };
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
