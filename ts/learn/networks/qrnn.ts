/** Quantile regression networks (Taylor 2000): one network under pinball loss for each level. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { ascending, clamp } from '../../base/math.js';
import { type Checked, fraction, listOf, numbers, option, withDefaults } from '../../base/options.js';
import { type Context, inParallel } from '../../engine/context.js';
import { normalQuantile } from '../../engine/numerics.js';
import { defineLearner, type Training } from '../learner.js';
import type { Matrix } from '../matrix.js';
import { scaled, scaleInputs, scalesSchema, unscale } from '../sample.js';
import { predictNetwork } from './network.js';
import { bestNetwork, NETWORK_OPTIONS, shapeOf } from './training.js';

const MEDIAN = 0.5;

const OPTIONS = {
  ...NETWORK_OPTIONS,
  quantiles: option(listOf(fraction), 'levels that get a network, beside the median', [0.05, 0.5, 0.95]),
};
type Options = Checked<typeof OPTIONS>;

const network = v.object({ level: fraction, weights: numbers });
const state = v.object({
  scales: scalesSchema,
  /** By ascending level. */
  networks: v.pipe(
    v.array(network),
    v.check((networks) => networks.some(({ level }) => level === MEDIAN)),
  ),
});
type State = v.InferOutput<typeof state>;

async function train(
  X: Matrix,
  y: Float64Array,
  options: Options,
  context: Context,
): Promise<Training<State>> {
  const sample = scaled({ X, y });
  const levels = ascending([MEDIAN, ...options.quantiles]);
  const found = await inParallel(levels, context, (pinball, context) =>
    bestNetwork(sample, { pinball }, options, context),
  );
  const { iterations, capped } = found[levels.indexOf(MEDIAN)];
  const networks = found.map(({ weights }, i) => ({ level: levels[i], weights }));
  return { state: { scales: sample.scales, networks }, details: { iterations, capped } };
}

/** The predictions of each network. */
async function outputs(state: State, X: Matrix, options: Options, context: Context): Promise<number[][]> {
  const [shape, inputs] = [shapeOf(options), scaleInputs(X, state.scales)];
  const pending = state.networks.map(({ weights }) => predictNetwork(shape, weights, inputs, context));
  return (await Promise.all(pending)).map((values) => unscale(values, state.scales.target));
}

/** Finds the quantile at `level` from those at the `trained` levels, by a line in the normal score. It extrapolates. */
async function interpolator(trained: number[], level: number): Promise<(quantiles: number[]) => number> {
  if (trained.includes(level)) return (quantiles) => quantiles[trained.indexOf(level)];
  if (trained.length < 2) {
    const message = `Only the median was trained, so there is no quantile at ${level}. Add it to the option quantiles.`;
    throw new VolcastError('INVALID_OPTION', message);
  }
  const upper = clamp(trained.filter((other) => other < level).length, 1, trained.length - 1);
  const [from, to, at] = await Promise.all([trained[upper - 1], trained[upper], level].map(normalQuantile));
  const share = (at - from) / (to - from);
  return (quantiles) => quantiles[upper - 1] + share * (quantiles[upper] - quantiles[upper - 1]);
}

/** Trained by gradient. It predicts the median. */
export const qrnn = defineLearner({
  name: 'qrnn',
  options: OPTIONS,
  state,
  train,
  retrain: async (_, X, y, options, context) =>
    (await train(X, y, { ...options, quantiles: [] }, context)).state,
  async predict({ scales, networks }, X, options, context) {
    const median = networks.filter(({ level }) => level === MEDIAN);
    return (await outputs({ scales, networks: median }, X, options, context))[0];
  },
  async quantiles(state, X, levels, options, context) {
    const trained = state.networks.map(({ level }) => level);
    const interpolators = await Promise.all(levels.map((level) => interpolator(trained, level)));
    const columns = await outputs(state, X, options, context);
    const middle = trained.indexOf(MEDIAN);
    return columns[middle].map((_, row) => {
      // Networks trained apart can cross. Working outwards from the median, each is held to its neighbour.
      const found = columns.map((column) => column[row]);
      for (let i = middle + 1; i < found.length; i++) found[i] = Math.max(found[i], found[i - 1]);
      for (let i = middle - 1; i >= 0; i--) found[i] = Math.min(found[i], found[i + 1]);
      return interpolators.map((interpolate) => interpolate(found));
    });
  },
});

/** The same network trained by a particle swarm (Pradeepkumar and Ravi 2017), which suits only a small one. */
export const psoQrnn = defineLearner({
  ...qrnn,
  name: 'pso-qrnn',
  options: withDefaults(OPTIONS, { hidden: 3, optimizer: 'pso' }),
});
