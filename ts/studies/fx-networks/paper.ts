/** Agrawal (2011): one network trained three ways on an exchange rate's changes, against ARMA-GARCH. */
import * as v from 'valibot';
import { ascending, centred, meanSquare } from '../../base/math.js';
import { fraction, integer, listOf, option, positive } from '../../base/options.js';
import { type Context, inParallel, quiet } from '../../engine/context.js';
import { mse } from '../../evaluate/stats/losses.js';
import { sliceMatrix } from '../../learn/matrix.js';
import { predictNetwork, type Shape } from '../../learn/networks/network.js';
import { HIDDEN } from '../../models/rate/lagged/lagged.js';
import {
  annealing,
  CG_OPTIONS,
  conjugateGradient,
  formulaName,
  GA_OPTIONS,
  genetic,
  SA_OPTIONS,
  type Search,
  searchNetwork,
  startName,
} from '../../models/rate/searches.js';
import { baseline, variantsOf } from '../shared/models.js';
import { type Data, outcomeOf, prepareData } from './data.js';
import { defineModel, NO_CHANGE, type Outcome, type Paper } from '../paper.js';
import { convergence, errorBySize } from '../shared/plots.js';
import { chooseGarch, fitGarchVariants, garchTable } from '../shared/rate-garch.js';

/** The scaled mean squared error at which the thesis stops annealing. */
const ANNEALING_TARGET = 0.003;

const orders = option(listOf(integer(0, 5)), 'orders to choose from', [1, 2]);
const SIZES = Array.from({ length: 14 }, (_, i) => i + 2);
const hidden = option(HIDDEN, 'hidden units to choose from', SIZES);
/** Chapter 5 starts a search at random, and the abstract from the conjugate-gradient network. */
const start = option(listOf(startName), 'random, or cg to refine the conjugate-gradient network', [
  'random',
  'cg',
]);

/** Trains `runs` networks of each size, and keeps the best on the validation rows. See `inTurn` for `turn`. */
async function bestNetwork(
  data: Data,
  sizes: number[],
  searchAt: (turn: number) => Search,
  context: Context,
): Promise<Outcome> {
  const { X, y, start, first, scale, scored, origin, runs } = data;
  const end = first - start;
  const examples = { X: sliceMatrix(X, 0, end), y: y.subarray(0, end), held: first - data.validation };
  const tasks = sizes.flatMap((hidden, i) =>
    Array.from({ length: runs }, (_, run) => ({ hidden, run, turn: i + run })),
  );
  const networks = await inParallel(tasks, context, async ({ hidden, run, turn }, inner) => {
    const shape: Shape = { hidden, activation: 'logistic', output: 'logistic', skip: false };
    return { shape, ...(await searchNetwork(examples, shape, { ...searchAt(turn), run }, inner)) };
  });
  const bestOf = (among: typeof networks): (typeof networks)[number] =>
    among.reduce((a, b) => ((b.validationLoss ?? Infinity) < (a.validationLoss ?? Infinity) ? b : a));
  const forecastOf = async ({ shape, weights }: (typeof networks)[number]): Promise<Float64Array> => {
    const outputs = await predictNetwork(shape, weights, X, quiet(context));
    return origin.map((price, i) => price + scale.offset + scale.divisor * outputs[scored[i] - start]);
  };
  const tried = ascending(sizes);
  const bySize = tried.map((size) => bestOf(networks.filter(({ shape }) => shape.hidden === size)));
  const errors = (await Promise.all(bySize.map(forecastOf))).map((forecast) => mse(data.actual, forecast));
  const best = bestOf(networks);
  const caption = 'The validation rows choose the size, not these errors.';
  return {
    ...(await outcomeOf(data, await forecastOf(best), best.weights.length)),
    details: { hidden: best.shape.hidden, trainingMse: best.loss, validationMse: best.validationLoss },
    plots: [
      convergence(
        best.history,
        'Epoch, generation or stage',
        'Scaled MSE in training',
        'At the size chosen.',
      ),
      ...errorBySize(tried, errors, 'Test MSE', caption).plots,
    ],
  };
}

/** The thesis varies some settings. Successive sizes and runs take them in turn. */
function inTurn<Setting>(settings: Setting[], turn: number): Setting {
  return settings[turn % settings.length];
}

const nnCg = defineModel({
  name: 'nn-cg',
  options: {
    ...CG_OPTIONS,
    hidden,
    formula: v.optional(listOf(formulaName), ['polak-ribiere', 'fletcher-reeves']),
  },
  run(data: Data, context, options) {
    const search = (turn: number): Search =>
      conjugateGradient({ ...options, formula: inTurn(options.formula, turn) });
    return bestNetwork(data, options.hidden, search, context);
  },
});

const nnGa = defineModel({
  name: 'nn-ga',
  options: {
    ...GA_OPTIONS,
    hidden,
    start,
    crossover: v.optional(listOf(fraction), [0.6, 0.7, 0.8, 0.9]),
    mutation: v.optional(fraction, 0.001),
  },
  run: (data: Data, context, options) =>
    variantsOf('start', options.start, context, (start, inner) => {
      const search = (turn: number): Search =>
        genetic({ ...options, start, crossover: inTurn(options.crossover, turn) });
      return bestNetwork(data, options.hidden, search, inner);
    }),
});

const nnSa = defineModel({
  name: 'nn-sa',
  options: { ...SA_OPTIONS, hidden, start, temperature: v.optional(listOf(positive), [16, 20, 24, 28]) },
  run: (data: Data, context, options) =>
    variantsOf('start', options.start, context, (start, inner) => {
      // If a constant forecast already meets the target, stopping there could accept a network that is worse.
      const constantError = meanSquare(centred(data.y.subarray(0, data.validation - data.start)));
      const target = constantError > ANNEALING_TARGET ? ANNEALING_TARGET : undefined;
      const search = (turn: number): Search =>
        annealing({ ...options, start, temperature: inTurn(options.temperature, turn) }, target);
      return bestNetwork(data, options.hidden, search, inner);
    }),
});

const armaGarch = defineModel({
  name: 'arma-garch',
  options: { ar: orders, ma: orders, p: orders, q: orders },
  async run(data: Data, context, options) {
    const choices = options.ar.flatMap((ar) =>
      options.ma.flatMap((ma) => options.p.flatMap((p) => options.q.map((q) => ({ ar, ma, p, q })))),
    );
    const fits = await fitGarchVariants(choices, data, context);
    const { forecast, parameters, label } = chooseGarch(fits, data);
    const tables = [garchTable(fits, data)];
    return { ...(await outcomeOf(data, forecast, parameters)), details: { chosen: label }, tables };
  },
});

export const fxNetworksStudy: Paper<Data> = {
  title: 'Agrawal (2011): networks trained by conjugate gradient, a GA and annealing',
  target: "the next day's rate; *_scaled, aic and bic are on its scaled change, as in the thesis",
  targetAxis: { label: 'Rate' },
  runs: 1,
  proposed: 'nn-ga',
  metric: 'mse',
  claims: [
    { model: 'nn-ga', over: 'nn-cg', paper: '68% on AUD; median 48%' },
    { model: 'nn-ga:start=cg', over: 'nn-cg', paper: '68% on AUD; median 48%' },
    { model: 'nn-ga', over: 'arma-garch', paper: '99% on AUD' },
    { model: 'nn-cg', over: 'arma-garch', paper: '96% on AUD' },
    { model: 'nn-sa', over: 'arma-garch', paper: '95% on AUD' },
  ],
  prepare: prepareData,
  models: [nnCg, nnGa, nnSa, armaGarch, baseline(NO_CHANGE, (data) => outcomeOf(data, data.origin, 0))],
};
