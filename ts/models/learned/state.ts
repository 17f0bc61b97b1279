/** The saved state of a learned forecaster. */
import * as v from 'valibot';
import { LIMITS } from '../../base/limits.js';
import { finite, integer, numbers, positive, type Schema } from '../../base/options.js';
import type { Context } from '../../engine/context.js';
import type { Learner } from '../../learn/learner.js';
import { dynamicsSchema } from '../shared/dynamics.js';
import { inputNames, memorySchema, proxySpecSchema } from './inputs.js';
import { scalingSchema } from './scaling.js';
import { calibrationSchema, targetSchema } from './target.js';

/** A learner with its checked options, for one call. */
export interface LearnerCall {
  learner: Learner;
  options: Record<string, unknown>;
  context: Context;
}

/** The direct model of one horizon. */
const horizonModel = v.object({
  target: targetSchema,
  calibration: calibrationSchema,
  trained: v.unknown(),
  /** For a learner that adapts: an origin whose horizon is still running, and the proxy summed since. */
  waiting: v.optional(
    v.object({ inputs: numbers, level: positive, total: finite, rows: integer(0, LIMITS.horizon) }),
  ),
});
export type HorizonModel = v.InferOutput<typeof horizonModel>;

const state = v.object({
  /** The proxy that it reads. Saved models have it under this key. */
  reading: proxySpecSchema,
  scalings: v.array(scalingSchema),
  /** One for each direct horizon. Saved models have them under this key. */
  rungs: v.pipe(v.array(horizonModel), v.minLength(1)),
  dynamics: dynamicsSchema,
  memory: memorySchema,
  /** The scaled inputs after the last row, and the variance that they forecast for the next. */
  inputs: numbers,
  next: positive,
  shocks: numbers,
});
export type LearnedState = v.InferOutput<typeof state>;

export function stateSchema(learner: Learner): Schema<unknown, LearnedState> {
  const fits = ({ reading: proxySpec, scalings, inputs, rungs }: LearnedState): boolean =>
    [scalings, inputs].every(({ length }) => length === inputNames(proxySpec).length) &&
    rungs.every(
      ({ target: { horizon }, trained, waiting }, i) =>
        (i === 0 ? horizon === 1 : horizon > rungs[i - 1].target.horizon) &&
        (waiting?.inputs ?? inputs).length === inputs.length &&
        v.is(learner.state, trained),
    );
  return v.pipe(state, v.check(fits));
}
