/** The three ways in which Agrawal (2011) trains one logistic network. */
import { pow } from '../../base/math.js';
import { type Checked, fraction, integer, oneOf, option, positive } from '../../base/options.js';
import { type Context, quiet } from '../../engine/context.js';
import { type Recipe, type Shape, type TrainedNetwork, trainNetwork } from '../../learn/networks/network.js';
import { iterationCount, populationSize } from '../../learn/networks/training.js';
import { type HeldSample, splitHeld } from '../../learn/sample.js';

const EPOCHS = 500;
/** Conjugate gradient stops after this many epochs with no new best on the validation rows. */
const PATIENCE = 50;
/** A search that refines a trained network draws its other points this far around it. */
const NEARBY = 0.25;
/** Annealing cools to this, whatever its first temperature and its stages. */
const COLD = 1e-7;

export const formulaName = oneOf(['polak-ribiere', 'fletcher-reeves']);
export const startName = oneOf(['random', 'cg']);
const start = option(startName, 'random, or cg to refine the conjugate-gradient network', 'random');

export const CG_OPTIONS = {
  epochs: option(iterationCount, 'most epochs', EPOCHS),
  formula: option(formulaName, 'polak-ribiere or fletcher-reeves', 'polak-ribiere'),
};

export const GA_OPTIONS = {
  start,
  population: option(populationSize, 'chromosomes', 60),
  generations: option(iterationCount, 'generations', 100),
  crossover: option(fraction, 'probability that a pair of parents is crossed', 0.8),
  mutation: option(fraction, 'probability that a weight is mutated', 0.05),
};

export const SA_OPTIONS = {
  start,
  temperature: option(positive, 'first temperature', 16),
  stages: option(iterationCount, 'temperatures', 40),
  sweeps: option(integer(1, 1000), 'moves of each weight at each temperature', 4),
};

export type Search = Pick<Recipe, 'optimizer' | 'range'> & { start?: 'random' | 'cg'; patience: number };

export function conjugateGradient({ epochs, formula }: Checked<typeof CG_OPTIONS>): Search {
  const optimizer = {
    iterations: epochs,
    formula: formula === 'polak-ribiere' ? 'polakRibiere' : 'fletcherReeves',
  } as const;
  return { optimizer: { conjugateGradient: optimizer }, range: [-1, 1], patience: PATIENCE };
}

/** Real coding, roulette, a random one of three crossovers, and the best of parents and children. */
const OPERATORS = {
  coding: 'real',
  selection: 'roulette',
  crossover: 'mixed',
  mutation: 'nonUniform',
  survival: 'best',
} as const;

export function genetic(options: Checked<typeof GA_OPTIONS>): Search {
  const { start, population, generations, crossover: crossoverRate, mutation: mutationRate } = options;
  const settings = { ...OPERATORS, population, generations, crossoverRate, mutationRate };
  return { optimizer: { genetic: settings }, range: [-1, 1], start, patience: generations };
}

/** `target` is a mean squared error at which to stop. */
export function annealing(
  { start, temperature, stages, sweeps }: Checked<typeof SA_OPTIONS>,
  target?: number,
): Search {
  const cooling = pow(Math.min(1, COLD / temperature), 1 / stages);
  const optimizer = { annealing: { temperature, cooling, stages, sweeps, target } };
  return { optimizer, range: [-6, 6], start, patience: stages };
}

/** The weights that did best on the held rows, in the course of a search on the others. */
export async function searchNetwork(
  sample: HeldSample,
  shape: Shape,
  { start, patience, run, ...search }: Search & { run?: number },
  context: Context,
): Promise<TrainedNetwork> {
  const { training, validation } = splitHeld(sample);
  const recipe: Recipe = { ...search, shape, loss: 'squared', validation: { ...validation, patience }, run };
  if (start === 'cg') {
    const first = conjugateGradient({ epochs: EPOCHS, formula: 'polak-ribiere' });
    recipe.start = (await searchNetwork(sample, shape, { ...first, run }, quiet(context))).weights;
    recipe.range = [-NEARBY, NEARBY];
  }
  return trainNetwork(training.X, training.y, recipe, context);
}
