import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { type Checked, integer, numbers, option, share } from '../base/options.js';
import { count, plural } from '../base/text.js';
import { call } from '../engine/call.js';
import type { Context } from '../engine/context.js';
import { defineLearner, type Training } from './learner.js';
import type { Matrix } from './matrix.js';

const OPTIONS = {
  trees: option(integer(1, 10_000), 'number of trees', 100),
  minLeaf: option(integer(1, LIMITS.matrixRows), 'fewest distinct drawn rows in a leaf', 5),
  maxFeatures: option(
    integer(1, LIMITS.matrixColumns),
    'columns tried at a split; a third of them if absent',
  ),
  maxDepth: option(integer(1, LIMITS.matrixRows), 'most splits from root to leaf; no limit if absent'),
  sample: option(share, 'draws for each tree, as a share of the rows', 1),
};

/** Each tree is text, packed by crates/core/src/learn/forest/tree.rs. */
const packedTrees = v.pipe(v.array(v.string()), v.minLength(1));
const quantileState = v.object({ trees: packedTrees, targets: numbers });
type QuantileState = v.InferOutput<typeof quantileState>;

/** About what a leaf and its branch take once packed, and a row in a leaf's list of members. */
const [LEAF_BYTES, MEMBER_BYTES] = [32, 3];

async function grow(
  X: Matrix,
  y: Float64Array,
  options: Checked<typeof OPTIONS> & { quantiles: boolean },
  context: Context,
): Promise<Training<QuantileState>> {
  const { trees, minLeaf, quantiles, maxDepth = X.rows } = options;
  const { maxFeatures = Math.max(1, Math.floor(X.columns / 3)) } = options;
  if (maxFeatures > X.columns) {
    const message = `Option maxFeatures is ${maxFeatures}, and there are only ${plural(X.columns, 'input')}. Lower it.`;
    throw new VolcastError('INVALID_OPTION', message);
  }
  const draws = Math.max(1, Math.round(options.sample * X.rows));
  const leaves = Math.min((0.6 * draws) / minLeaf, 2 ** maxDepth);
  const bytes = trees * (leaves * LEAF_BYTES + (quantiles ? X.rows * MEMBER_BYTES : 0));
  if (bytes > LIMITS.forestBytes) {
    const [size, limit] = [bytes, LIMITS.forestBytes].map((value) => count(Math.ceil(value / 1e6)));
    const cause = `${plural(trees, 'tree')} on ${plural(X.rows, 'row')} would take about ${size} MB, and the limit is ${limit} MB.`;
    throw new VolcastError('LIMIT_EXCEEDED', `${cause} Use fewer trees or a larger minLeaf.`);
  }
  const settings = { trees, draws, minLeaf, maxFeatures, maxDepth, quantiles, seed: context.seed };
  const cost = 1e-5 * (trees + 10) * X.rows * (10 + X.columns + 2 * maxFeatures);
  const { outOfBagError, importances, ...state } = await call(
    'learn.trainForest',
    [X, y, settings],
    context,
    cost,
  );
  return { state, details: { outOfBagError, importances } };
}

async function quantiles(
  { trees, targets }: QuantileState,
  X: Matrix,
  levels: number[],
  _: unknown,
  context: Context,
): Promise<number[][]> {
  const cost = 2e-4 * X.rows * trees.length;
  const flat = await call('learn.forestQuantiles', [trees, targets, X, levels], context, cost);
  return Array.from({ length: X.rows }, (_, row) =>
    flat.slice(row * levels.length, (row + 1) * levels.length),
  );
}

/** Breiman's random forest: the mean of least-squares trees, each grown on a bootstrap sample. */
export const forest = defineLearner({
  name: 'forest',
  options: OPTIONS,
  state: v.object({ trees: packedTrees }),
  async train(X, y, options, context) {
    const { state, details } = await grow(X, y, { ...options, quantiles: false }, context);
    return { state: { trees: state.trees }, details };
  },
  predict: ({ trees }, X, _, context) =>
    call('learn.forestMeans', [trees, X], context, 6e-5 * X.rows * trees.length),
});

/** Meinshausen's quantile regression forest. It gives any quantile, and predicts the median. */
export const quantileForest = defineLearner({
  name: 'quantile-forest',
  options: OPTIONS,
  state: quantileState,
  train: (X, y, options, context) => grow(X, y, { ...options, quantiles: true }, context),
  predict: async (state, X, options, context) => (await quantiles(state, X, [0.5], options, context)).flat(),
  quantiles,
});
