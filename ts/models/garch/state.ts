import * as v from 'valibot';
import { notNegative, numbers, positive } from '../../base/options.js';
import { carrySchema } from './inputs.js';
import { specSchema } from './options.js';

export const stateSchema = v.object({
  /** The specification that was fitted, or chosen. */
  spec: specSchema,
  /** `State` of crates/core/src/garch. */
  core: v.object({ scale: positive, theta: numbers, memory: numbers, anchor: v.optional(notNegative) }),
  carry: carrySchema,
  shocks: numbers,
});
export type GarchState = v.InferOutput<typeof stateSchema>;
