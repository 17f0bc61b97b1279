import * as v from 'valibot';
import { numbers } from '../../base/options.js';
import { defineLearner } from '../learner.js';
import { scaled, scaleInputs, scalesSchema, unscale } from '../sample.js';
import { predictNetwork } from './network.js';
import { bestNetwork, NETWORK_OPTIONS, shapeOf } from './training.js';

/** The multilayer perceptron: the network under squared loss, on standardised inputs and target. */
export const mlp = defineLearner({
  name: 'mlp',
  options: NETWORK_OPTIONS,
  state: v.object({ scales: scalesSchema, weights: numbers }),
  async train(X, y, options, context) {
    const sample = scaled({ X, y });
    const { weights, iterations, capped } = await bestNetwork(sample, 'squared', options, context);
    return { state: { scales: sample.scales, weights }, details: { iterations, capped } };
  },
  async predict({ scales, weights }, X, options, context) {
    const outputs = await predictNetwork(shapeOf(options), weights, scaleInputs(X, scales), context);
    return unscale(outputs, scales.target);
  },
});
