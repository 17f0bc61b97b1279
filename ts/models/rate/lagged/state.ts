/** A kind of network as a rate forecaster uses it, and that forecaster's saved state. */
import * as v from 'valibot';
import { notNegative, numbers, positive, type Schema } from '../../../base/options.js';
import type { Context } from '../../../engine/context.js';
import type { Matrix } from '../../../learn/matrix.js';
import type { HeldSample } from '../../../learn/sample.js';
import { designSchema } from './inputs.js';
import { shrinkageSchema } from './shrink.js';

export type Predict<Network> = (network: Network, X: Matrix, context: Context) => Promise<number[]>;

export interface Family<Network, Own> {
  state: Schema<unknown, Network>;
  train(sample: HeldSample, hidden: number, options: Own, context: Context): Promise<Network>;
  predict: Predict<Network>;
  /** How many past errors are averaged into the forecast; undefined to choose that. None by default. */
  window?(options: Own): number | undefined;
}

const schema = v.object({
  design: designSchema,
  trust: shrinkageSchema,
  price: positive,
  /** The latest log changes, back to the longest lag. */
  changes: numbers,
  /** The network's latest errors, one for each term of their moving average. */
  errors: numbers,
  variance: notNegative,
});
export type LaggedState<Network> = v.InferOutput<typeof schema> & { network: Network };

export function laggedSchema<Network>(
  network: Schema<unknown, Network>,
): Schema<unknown, LaggedState<Network>> {
  return v.object({ ...schema.entries, network }) as Schema<unknown, LaggedState<Network>>;
}
