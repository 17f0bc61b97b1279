/** The one feed-forward network of the core, on inputs as they are given. Every network model is built on it. */
import { call } from '../../engine/call.js';
import { type Context, inParallel, type RunOptions } from '../../engine/context.js';
import type { Core, Sent } from '../../engine/operations.js';
import type { Matrix } from '../matrix.js';
import { passesOf } from '../optimizer.js';

export type Shape = Core.Shape;
export type TrainedNetwork = Core.TrainedNetwork;

export interface Recipe extends Omit<Sent<Core.Recipe>, 'decay' | 'patience' | 'seed' | 'run'> {
  /** The loss gains this times the squared weights of the hidden units. */
  decay?: number;
  /** Rows that choose the iteration to keep. Training stops after `patience` with no new best on them. */
  validation?: { X: Matrix; y: Float64Array; patience: number };
  /** Tells apart the runs of one seed. */
  run?: number;
}

function weightCount({ hidden, skip }: Shape, inputs: number): number {
  return hidden * (inputs + 2) + 1 + (skip ? inputs : 0);
}

/** Rough milliseconds for the plain formula on this many rows. */
function plainCost(shape: Shape, weights: number[], rows: number): number {
  return 1e-6 * rows * (weights.length + 30 * shape.hidden);
}

export function trainNetwork(
  X: Matrix,
  y: Float64Array,
  { validation, decay = 0, run = 0, ...recipe }: Recipe,
  context: Context,
): Promise<TrainedNetwork> {
  const size = weightCount(recipe.shape, X.columns);
  const cost = 4e-7 * X.rows * size * passesOf(recipe.optimizer, size);
  const settings = { ...recipe, decay, run, seed: context.seed, patience: validation?.patience ?? 0 };
  return call('network.train', [settings, [X, y], validation && [validation.X, validation.y]], context, cost);
}

/** The best of `runs` random starts: best on the validation rows, where there are any. */
export async function bestOfRuns(
  X: Matrix,
  y: Float64Array,
  recipe: Recipe & { runs: number },
  context: Context,
): Promise<TrainedNetwork> {
  const { runs, ...each } = recipe;
  const networks = await inParallel(Array.from({ length: runs }), context, (_, context, run) =>
    trainNetwork(X, y, { ...each, run }, context),
  );
  const score = (network: TrainedNetwork): number => network.validationLoss ?? network.loss;
  return networks.reduce((best, network) => (score(network) < score(best) ? network : best));
}

export function predictNetwork(
  shape: Shape,
  weights: number[],
  X: Matrix,
  run?: RunOptions,
): Promise<number[]> {
  return call('network.predict', [shape, weights, X], run, plainCost(shape, weights, X.rows));
}

/**
 * Feeds an autoregressive network its own forecasts, from each row of `lags`, which is oldest first.
 * A path stays within `bounds`, widened to take in its last lag.
 */
export function iterateNetwork(
  { shape, weights, bounds }: { shape: Shape; weights: number[]; bounds: [low: number, high: number] },
  lags: Matrix,
  steps: number,
  run?: RunOptions,
): Promise<Core.Paths> {
  const cost = plainCost(shape, weights, lags.rows * steps);
  return call('network.iterate', [shape, weights, lags, steps, bounds], run, cost);
}
