/** The networks of Agrawal (2011) as rate forecasters: one logistic network, and three searches for its weights. */
import * as v from 'valibot';
import { numbers } from '../../base/options.js';
import { predictNetwork, type Shape } from '../../learn/networks/network.js';
import { hiddenUnits } from '../../learn/networks/training.js';
import { defineForecaster } from '../forecaster.js';
import type { Family } from './lagged/state.js';
import { lagged, LAGGED_OPTIONS } from './lagged/lagged.js';
import {
  annealing,
  CG_OPTIONS,
  conjugateGradient,
  GA_OPTIONS,
  genetic,
  SA_OPTIONS,
  type Search,
  searchNetwork,
} from './searches.js';

const state = v.object({ hidden: hiddenUnits, weights: numbers });

function shapeOf(hidden: number): Shape {
  return { hidden, activation: 'logistic', output: 'linear', skip: false };
}

function trainedBy<Options>(
  search: (options: Options) => Search,
): Family<v.InferOutput<typeof state>, Options> {
  return {
    state,
    async train(sample, hidden, options, context) {
      const { weights } = await searchNetwork(sample, shapeOf(hidden), search(options), context);
      return { hidden, weights };
    },
    predict: ({ hidden, weights }, X, context) => predictNetwork(shapeOf(hidden), weights, X, context),
  };
}

export const nnCg = defineForecaster({
  name: 'nn-cg',
  summary: 'Network on lagged changes, trained by conjugate gradient (Agrawal 2011)',
  ...lagged({ ...LAGGED_OPTIONS, ...CG_OPTIONS }, trainedBy(conjugateGradient)),
});

export const nnGa = defineForecaster({
  name: 'nn-ga',
  summary: 'The same network, trained by a genetic algorithm',
  ...lagged({ ...LAGGED_OPTIONS, ...GA_OPTIONS }, trainedBy(genetic)),
});

export const nnSa = defineForecaster({
  name: 'nn-sa',
  summary: 'The same network, trained by simulated annealing',
  ...lagged({ ...LAGGED_OPTIONS, ...SA_OPTIONS }, trainedBy(annealing)),
});
