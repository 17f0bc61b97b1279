/** Pradeepkumar and Ravi (2017): a quantile regression network trained by a particle swarm. */
import { quantile } from '../../base/math.js';
import { type Checked, integer, listOf, option, positive } from '../../base/options.js';
import { type Context, inParallel, quiet } from '../../engine/context.js';
import type { Core } from '../../engine/operations.js';
import { predictNetwork, type Recipe, type Shape, trainNetwork } from '../../learn/networks/network.js';
import {
  belowOne,
  hiddenUnits,
  iterationCount,
  populationSize,
  swarmDraws,
} from '../../learn/networks/training.js';
import { CONSTRICTION } from '../../learn/optimizer.js';
import { scaled, scaleInputs, unscale } from '../../learn/sample.js';
import { baseline, learnedOutcome, variantsOf } from '../shared/models.js';
import { convergence } from '../shared/plots.js';
import { defineModel, NO_CHANGE, type Outcome, type Paper, type StudyModel } from '../paper.js';
import { type Data, outcomeOf, prepareData, WINDOW } from './data.js';
import { oneStepVariances } from '../shared/walk.js';

/** The paper's swarm does not converge, so it runs every iteration. With constriction it can stop early. */
const SWARMS = {
  published: { inertia: 0.8, acceleration: 2 },
  causal: { ...CONSTRICTION, patience: 100 },
} satisfies Record<string, Partial<Core.Swarm>>;
/** The paper's equation 3 does not say how often its random numbers are drawn, so both readings run. */
const DRAWS: Core.Swarm['draws'][] = ['weight', 'particle'];
const MAX_VELOCITY = 5;
/** From a bad start, gradient descent leaves the network nearly linear. A few restarts avoid that. */
const MOST_GRADIENT_RUNS = 5;

const hidden = option(hiddenUnits, "hidden units; the paper's for its own series");

const SWARM_OPTIONS = {
  hidden,
  population: option(populationSize, 'particles', 60),
  iterations: option(iterationCount, 'most iterations', 5000),
  inertia: option(belowOne, 'set by the protocol if absent'),
  acceleration: option(positive, 'set by the protocol if absent'),
};

async function bestSwarm(
  data: Data,
  options: Checked<typeof SWARM_OPTIONS> & Pick<Core.Swarm, 'draws'>,
  context: Context,
): Promise<Outcome> {
  const { training, protocol, runs } = data;
  const usual = SWARMS[protocol];
  const { hidden = data.hidden[0], inertia = usual.inertia, acceleration = usual.acceleration } = options;
  const { population: particles, iterations, draws } = options;
  const shape: Shape = { hidden, activation: 'tanh', output: 'tanh', skip: false };
  const swarm = { ...usual, particles, iterations, inertia, acceleration, draws, maxVelocity: MAX_VELOCITY };
  const recipe: Recipe = { shape, loss: { pinball: 0.5 }, optimizer: { swarm }, range: [0, 1] };

  const results = await inParallel(Array.from({ length: runs }), context, async (_, context, run) => {
    const trained = await trainNetwork(training.X, training.y, { ...recipe, run }, context);
    const outcome = outcomeOf(
      data,
      await predictNetwork(shape, trained.weights, data.inputs, quiet(context)),
    );
    return { ...trained, outcome, error: outcome.metrics['mse'] ?? Infinity };
  });
  // The paper reports the run with the least test error.
  const score = protocol === 'published' ? 'error' : 'loss';
  const { outcome, weights, history } = results.reduce((best, next) =>
    next[score] < best[score] ? next : best,
  );
  const errors = results.map(({ error }) => error);
  const outOfRange = [...training.y, ...data.actual].some((value) => value >= 1);
  return {
    ...outcome,
    details: { hidden, weights, mseByRun: errors, medianMse: quantile(errors, 0.5) },
    plots: [convergence(history, 'Iteration', 'Pinball loss in training', 'Of the run that is reported.')],
    notes: outOfRange ? ["Volatility passes 100% a year, which the paper's tanh output cannot reach."] : [],
  };
}

const psoQrnn = defineModel({
  name: 'pso-qrnn',
  options: {
    ...SWARM_OPTIONS,
    draws: option(listOf(swarmDraws), 'for each weight, or once for each particle', DRAWS),
  },
  run: (data: Data, context, { draws, ...options }) =>
    variantsOf('draws', draws, context, (draws, inner) => bestSwarm(data, { ...options, draws }, inner)),
});

const mlp = defineModel({
  name: 'mlp',
  options: {
    hidden,
    iterations: option(iterationCount, 'epochs', 2000),
    rate: option(positive, 'learning rate', 0.6),
    momentum: option(belowOne, 'momentum', 0.9),
  },
  async run(data: Data, context, { hidden = data.hidden[1], ...momentum }) {
    // Logistic units on data scaled to [0, 1]: at the paper's rate, descent diverges with a linear output.
    const { X, y, scales } = scaled(data.training, 'min-max');
    const shape: Shape = { hidden, activation: 'logistic', output: 'logistic', skip: false };
    const recipe: Recipe = { shape, loss: 'squared', optimizer: { momentum }, range: [-0.5, 0.5] };
    const { weights } = await trainNetwork(X, y, recipe, context);
    const outputs = await predictNetwork(shape, weights, scaleInputs(data.inputs, scales), quiet(context));
    return { ...outcomeOf(data, unscale(outputs, scales.target)), details: { hidden } };
  },
});

/** A learner of `volcast/learn` on the paper's two inputs. `fixed` gives the paper's settings. */
function learned(
  name: string,
  options: StudyModel['options'],
  fixed?: (data: Data) => object,
): StudyModel<Data> {
  return {
    name,
    options,
    run(data, context, given) {
      const spec = { model: name, ...fixed?.(data), ...given };
      return learnedOutcome(spec, data, (predictions) => outcomeOf(data, predictions), context);
    },
  };
}

const garch: StudyModel<Data> = {
  name: 'garch',
  async run(data, context) {
    const { training, test, parameters } = await oneStepVariances('garch', data, context);
    const variances = [...training.slice(-data.training.y.length), ...test];
    const forecasts = variances.map((variance) => Math.sqrt(WINDOW * variance));
    return { ...outcomeOf(data, forecasts), details: parameters };
  },
};

const TREES = { trees: option(integer(1, 10_000), 'number of trees', 100) };

export const psoqrnnStudy: Paper<Data> = {
  title: 'Pradeepkumar and Ravi (2017): a quantile regression network trained by a particle swarm',
  target: 'the standard deviation of the last 252 returns, annualized',
  targetAxis: { label: 'Volatility a year' },
  runs: 30,
  proposed: 'pso-qrnn',
  metric: 'mse',
  prepare: prepareData,
  models: [
    garch,
    mlp,
    learned('grnn', { sigma: option(positive, 'width of the kernel; by cross-validation if absent') }),
    learned('gmdh', { layers: option(integer(1, 20), 'most layers') }),
    learned('forest', TREES),
    learned('quantile-forest', TREES),
    learned('qrnn', { hidden, iterations: option(iterationCount, 'most iterations') }, (data) => ({
      hidden: data.hidden[0],
      quantiles: 0.5,
      skip: false,
      validation: 0,
      runs: Math.min(data.runs, MOST_GRADIENT_RUNS),
    })),
    psoQrnn,
    baseline(NO_CHANGE, (data) => outcomeOf(data, data.noChange)),
    baseline('window-aware', (data) => outcomeOf(data, data.windowAware)),
  ],
};
