import * as v from 'valibot';
import { finite, integer, numbers, option } from '../../base/options.js';
import { call } from '../../engine/call.js';
import { checkSize } from '../check.js';
import { defineLearner } from '../learner.js';
import { heldLast, heldShare, holdout, scaled, scaleInputs, scalesSchema, unscale } from '../sample.js';

/** Every pair of inputs is tried, so the work grows with the square of their number. */
const MOST_COLUMNS = 200;

const source = integer(0, 1_000_000);
const network = v.object({
  neurons: v.array(v.object({ sources: v.strictTuple([source, source]), coefficients: numbers })),
  bounds: v.strictTuple([finite, finite]),
});

/** Ivakhnenko's group method of data handling: layers of quadratics in two variables, grown while they help. */
export const gmdh = defineLearner({
  name: 'gmdh',
  options: {
    layers: option(integer(1, 20), 'most layers', 5),
    survivors: option(integer(1, 50), 'neurons that a layer passes on', 8),
    validation: option(heldShare, 'share of rows held out to select neurons; 0 selects on the fit', 0.3),
    holdout,
  },
  state: v.object({ scales: scalesSchema, network }),
  mostRows: 100_000,
  async train(inputs, target, { layers, survivors, validation, holdout }, context) {
    checkSize(inputs.columns, 'column', MOST_COLUMNS, 'the limit of gmdh');
    const sample = scaled({ X: inputs, y: target });
    const { X, y, held } = heldLast(sample, validation, holdout);
    const cost = 1e-5 * X.rows * layers * (X.columns + survivors) ** 2;
    const settings = { layers, survivors, selection: held };
    const [network, errors] = await call('network.gmdhTrain', [[X, y], settings], context, cost);
    const selectionError = Math.min(...errors) * sample.scales.target.divisor ** 2;
    return {
      state: { scales: sample.scales, network },
      details: { layers: errors.length, neurons: network.neurons.length, selectionError },
    };
  },
  async predict({ scales, network }, X, _, context) {
    const cost = 2e-5 * X.rows * network.neurons.length;
    const input = [network, scaleInputs(X, scales)] as const;
    return unscale(await call('network.gmdhPredict', input, context, cost), scales.target);
  },
});
