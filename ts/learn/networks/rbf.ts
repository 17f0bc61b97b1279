/** The radial basis function network of Falat and others (2016), and its three ways of training. */
import * as v from 'valibot';
import { type Checked, fraction, integer, numbers, oneOf, option } from '../../base/options.js';
import { call } from '../../engine/call.js';
import type { Context } from '../../engine/context.js';
import type { Core } from '../../engine/operations.js';
import { defineLearner } from '../learner.js';
import type { Matrix } from '../matrix.js';
import {
  applyScale,
  heldLast,
  type HeldSample,
  heldShare,
  holdout,
  scaleInputs,
  scalesOf,
  scalesSchema,
  splitHeld,
  unscale,
} from '../sample.js';
import { hiddenUnits, iterationCount, populationSize } from './training.js';

export const RBF_METHODS = ['kmeans', 'backprop', 'ga'] as const;
export const rbfMethod = oneOf(RBF_METHODS);

/** The paper's tournaments are of 100 in 1,000. */
const TOURNAMENT_SHARE = 0.1;
const MUTATION_RATE = 0.01;

/** The defaults are the paper's. */
export const RBF_TRAINING = {
  train: option(rbfMethod, 'backprop, kmeans (k-means, then back-propagation) or ga', 'kmeans'),
  epochs: option(iterationCount, 'epochs of back-propagation, and most cycles of k-means', 5000),
  rate: option(fraction, 'their learning rate', 0.001),
  population: option(populationSize, 'chromosomes of the GA', 1000),
  generations: option(integer(1, 100_000), 'its generations', 10),
};
type RbfTraining = Checked<typeof RBF_TRAINING>;

/** `parameters` holds each unit's weight, sharpness and centre, and then the bias, all for standardised data. */
export const rbfSchema = v.object({
  scales: scalesSchema,
  parameters: numbers,
  epoch: integer(0, Number.MAX_SAFE_INTEGER),
});
export type RbfNetwork = v.InferOutput<typeof rbfSchema>;

function geneticOf({ population, generations }: RbfTraining): Core.Genetic {
  return {
    population,
    generations,
    coding: 'real',
    selection: { tournament: Math.max(2, Math.round(TOURNAMENT_SHARE * population)) },
    crossover: 'uniform',
    crossoverRate: 1,
    mutation: 'reset',
    mutationRate: MUTATION_RATE,
    survival: { elite: 1 },
  };
}

/** Trains on all but the last `held` rows, which only choose the epoch of back-propagation to keep. */
export async function trainRbf(
  sample: HeldSample,
  options: RbfTraining & { hidden: number; run?: number },
  context: Context,
): Promise<RbfNetwork> {
  const { train, epochs, rate, hidden: units, run = 0 } = options;
  const { X, y, held } = sample;
  const scales = scalesOf(splitHeld(sample).training);
  const target = y.map((value) => applyScale(value, scales.target));
  const method =
    train === 'ga'
      ? { search: { genetic: geneticOf(options) } }
      : { backprop: { epochs, rate, cluster: train === 'kmeans' } };
  const passes = train === 'ga' ? options.population * options.generations : 2 * epochs;
  const cost = 3e-7 * passes * X.rows * units * (4 + X.columns);
  const settings = { units, method, holdout: held, seed: context.seed, run };
  const found = await call('rbf.train', [scaleInputs(X, scales), target, settings], context, cost);
  return { scales, ...found };
}

export async function predictRbf(
  { scales, parameters }: RbfNetwork,
  X: Matrix,
  context: Context,
): Promise<number[]> {
  const cost = 5e-6 * X.rows * parameters.length;
  return unscale(
    await call('rbf.predict', [parameters, scaleInputs(X, scales)], context, cost),
    scales.target,
  );
}

/** y = bias + Σ wⱼ·exp(−bⱼ²·‖x − cⱼ‖²), on standardised inputs and target. */
export const rbf = defineLearner({
  name: 'rbf',
  options: {
    hidden: option(hiddenUnits, 'Gaussian units', 8),
    ...RBF_TRAINING,
    validation: option(heldShare, 'share of rows held out to choose the epoch; 0 chooses on the fit', 0.2),
    holdout,
  },
  state: rbfSchema,
  async train(X, y, options, context) {
    const held = heldLast({ X, y }, options.train === 'ga' ? 0 : options.validation, options.holdout);
    const state = await trainRbf(held, options, context);
    const notes = state.epoch === 0 ? ['No epoch improved on the random start. Try a lower rate.'] : [];
    return { state, details: { epoch: state.epoch }, notes };
  },
  predict: (state, X, _, context) => predictRbf(state, X, context),
});
