/** The networks as forecasters. Their defaults are small and cautious: most of a variance target is noise. */
import { withDefaults } from '../../base/options.js';
import { gmdh as gmdhLearner } from '../../learn/networks/gmdh.js';
import { grnn as grnnLearner } from '../../learn/networks/grnn.js';
import { mlp as mlpLearner } from '../../learn/networks/mlp.js';
import * as quantileLearners from '../../learn/networks/qrnn.js';
import { learnedForecaster } from './adapter.js';

const CAUTIOUS = { hidden: 3, validation: 0, holdout: 'tail', decay: 0.01 } as const;

export const mlp = learnedForecaster({
  name: 'mlp',
  summary: 'Feed-forward network on recent variance and returns',
  learner: mlpLearner,
  options: withDefaults(mlpLearner.options, { ...CAUTIOUS, iterations: 20 }),
});

export const qrnn = learnedForecaster({
  name: 'qrnn',
  summary: 'Quantile regression network, with quantiles of realized variance',
  learner: quantileLearners.qrnn,
  options: withDefaults(quantileLearners.qrnn.options, { ...CAUTIOUS, decay: 0.004, iterations: 20 }),
});

export const psoQrnn = learnedForecaster({
  name: 'pso-qrnn',
  summary: 'Quantile regression network trained by a particle swarm (Pradeepkumar and Ravi)',
  learner: quantileLearners.psoQrnn,
  options: withDefaults(quantileLearners.psoQrnn.options, {
    ...CAUTIOUS,
    hidden: 2,
    decay: 0.004,
    iterations: 200,
    population: 24,
  }),
});

export const grnn = learnedForecaster({
  name: 'grnn',
  summary: 'General regression network: a weighted mean of what followed similar days',
  learner: grnnLearner,
  options: withDefaults(grnnLearner.options, { gap: 22 }),
});

export const gmdh = learnedForecaster({
  name: 'gmdh',
  summary: 'Group method of data handling: a self-organised network of quadratics',
  learner: gmdhLearner,
  options: withDefaults(gmdhLearner.options, { holdout: 'tail', layers: 3 }),
});
