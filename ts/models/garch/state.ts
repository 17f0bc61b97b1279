import * as v from 'valibot';
import { notNegative, numbers, positive } from '../../base/options.js';
import type { Core, EntriesOf } from '../../engine/operations.js';
import { carrySchema } from './inputs.js';
import { specSchema } from './options.js';

export const stateSchema = v.object({
  /** The specification that was fitted, or chosen. */
  spec: specSchema,
  core: v.object({
    scale: positive,
    theta: numbers,
    memory: numbers,
    anchor: v.optional(notNegative),
  } satisfies EntriesOf<Core.State>),
  carry: carrySchema,
  shocks: numbers,
});
export type GarchState = v.InferOutput<typeof stateSchema>;
