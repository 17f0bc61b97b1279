/** What `mlp`, `qrnn` and `pso-qrnn` share: their options, and the training of one network from them. */
import { LIMITS } from '../../base/limits.js';
import { pow } from '../../base/math.js';
import {
  type Checked,
  flag,
  integer,
  numberWhere,
  oneOf,
  option,
  notNegative,
  positive,
} from '../../base/options.js';
import type { Context } from '../../engine/context.js';
import { CONSTRICTION, type Optimizer } from '../optimizer.js';
import { heldLast, heldShare, holdout, type Sample, splitHeld } from '../sample.js';
import { bestOfRuns, type Recipe, type Shape, type TrainedNetwork } from './network.js';

export const hiddenUnits = integer(1, 1000);
export const iterationCount = integer(1, 1_000_000);
export const populationSize = integer(2, 10_000);
export const belowOne = numberWhere((value) => value >= 0 && value < 1, 'a number from 0 to below 1');

export const swarmDraws = oneOf(['weight', 'particle']);

const ITERATIONS = { lm: 100, cg: 500, momentum: 2000, pso: 500, ga: 500, sa: 100 };
/** Inputs and target have unit variance, so weights of this size do not saturate the units. */
const FIRST_WEIGHTS = 0.5;
/** The share of the iterations that may pass with no new best on the held-out rows. */
const PATIENCE = 0.1;

export const NETWORK_OPTIONS = {
  hidden: option(hiddenUnits, 'hidden units', 8),
  activation: option(oneOf(['tanh', 'logistic']), 'tanh or logistic', 'tanh'),
  skip: option(flag, 'link the inputs straight to the output too', true),
  optimizer: option(
    oneOf(['lm', 'cg', 'momentum', 'pso', 'ga', 'sa']),
    'lm, cg, momentum, pso, ga or sa',
    'lm',
  ),
  iterations: option(iterationCount, 'most iterations; set by the optimizer if absent'),
  decay: option(notNegative, 'penalty on the squared weights of hidden units', 0),
  validation: option(heldShare, 'share of rows held out to stop early; 0 for none', 0.2),
  holdout,
  runs: option(integer(1, LIMITS.runs), 'random starts, of which the best is kept', 1),
  rate: option(positive, 'learning rate of the optimizer momentum', 0.02),
  momentum: option(belowOne, 'its share of the last step that carries over', 0.9),
  population: option(populationSize, 'members of a swarm or of a generation', 30),
  inertia: option(belowOne, "share of a particle's velocity that carries over", CONSTRICTION.inertia),
  acceleration: option(positive, 'pull of the best points on a particle', CONSTRICTION.acceleration),
  draws: option(swarmDraws, 'draw those pulls for each weight, or once for each particle', 'weight'),
};
type NetworkOptions = Checked<typeof NETWORK_OPTIONS>;

export function shapeOf({ hidden, activation, skip }: NetworkOptions): Shape {
  return { hidden, activation, skip, output: 'linear' };
}

function optimizerOf(options: NetworkOptions, iterations: number): Optimizer {
  const { rate, momentum, population, inertia, acceleration, draws } = options;
  switch (options.optimizer) {
    case 'lm':
      return { levenbergMarquardt: { iterations } };
    case 'cg':
      return { conjugateGradient: { iterations, formula: 'polakRibiere' } };
    case 'momentum':
      return { momentum: { iterations, rate, momentum } };
    case 'pso':
      return {
        swarm: {
          particles: population,
          iterations,
          inertia,
          acceleration,
          draws,
          maxVelocity: FIRST_WEIGHTS,
        },
      };
    case 'sa':
      // From a tenth of the target's variance down to a millionth, however many stages there are.
      return {
        annealing: { temperature: 0.1, cooling: pow(1e-5, 1 / iterations), stages: iterations, sweeps: 10 },
      };
    case 'ga':
      return {
        genetic: {
          population,
          generations: iterations,
          coding: 'real',
          selection: { tournament: 2 },
          crossover: 'mixed',
          crossoverRate: 0.9,
          mutation: 'nonUniform',
          mutationRate: 0.05,
          survival: 'best',
        },
      };
  }
}

/** The best of `runs` networks on a scaled sample: best on the held-out rows, where there are any. */
export function bestNetwork(
  sample: Sample,
  loss: Recipe['loss'],
  options: NetworkOptions,
  context: Context,
): Promise<TrainedNetwork> {
  const { iterations = ITERATIONS[options.optimizer], decay } = options;
  const { training, validation } = splitHeld(heldLast(sample, options.validation, options.holdout));
  // A population's best point can stand still for long, and then move again.
  const patience = ['pso', 'ga', 'sa'].includes(options.optimizer)
    ? iterations
    : Math.ceil(PATIENCE * iterations) + 5;
  const recipe: Recipe = {
    shape: shapeOf(options),
    loss,
    optimizer: optimizerOf(options, iterations),
    range: [-FIRST_WEIGHTS, FIRST_WEIGHTS],
    decay,
    validation: validation.X.rows > 0 ? { ...validation, patience } : undefined,
  };
  return bestOfRuns(training.X, training.y, { ...recipe, runs: options.runs }, context);
}
