/** A kind of network as a rate forecaster uses it, and that forecaster's saved state. */
import * as v from 'valibot';
import { notNegative, numbers, positive, type Schema } from '../../../base/options.js';
import type { Context } from '../../../engine/context.js';
import type { Matrix } from '../../../learn/matrix.js';
import type { HeldSample } from '../../../learn/sample.js';
import { type Design, designSchema } from './inputs.js';
import { type Trust, trustSchema } from './shrink.js';

export type Predict<Network> = (network: Network, X: Matrix, context: Context) => Promise<number[]>;

export interface Family<Network, Own> {
  state: Schema<unknown, Network>;
  train(sample: HeldSample, hidden: number, options: Own, context: Context): Promise<Network>;
  predict: Predict<Network>;
  /** How many past errors are averaged into the forecast; undefined to choose that. None by default. */
  window?(options: Own): number | undefined;
}

export interface LaggedState<Network> {
  design: Design;
  network: Network;
  trust: Trust;
  price: number;
  /** The latest log changes, back to the longest lag. */
  changes: number[];
  /** The network's latest errors, one for each term of their moving average. */
  errors: number[];
  variance: number;
}

export function laggedSchema<Network>(
  network: Schema<unknown, Network>,
): Schema<unknown, LaggedState<Network>> {
  return v.object({
    design: designSchema,
    network,
    trust: trustSchema,
    price: positive,
    changes: numbers,
    errors: numbers,
    variance: notNegative,
  }) as Schema<unknown, LaggedState<Network>>;
}
