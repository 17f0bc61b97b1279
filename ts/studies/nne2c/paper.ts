/** Yao and others: realized variance as a Hodrick–Prescott trend, forecast by a network, plus an AR(1). */
import { mean } from '../../base/math.js';
import { type Checked, option } from '../../base/options.js';
import { type Context, inParallel } from '../../engine/context.js';
import { paperLambda } from '../../models/components/components.js';
import { ARNN_OPTIONS } from '../../models/components/network.js';
import { closeToCloseFactor, columnOf, sliceRows } from '../../series/rows.js';
import { smoothing } from '../../series/trend.js';
import { defineModel, NO_CHANGE, type Outcome, type Paper, type StudyModel } from '../paper.js';
import { baseline } from '../shared/models.js';
import { errorBySize } from '../shared/plots.js';
import { fitBaseline, forecastsOf } from '../shared/walk.js';
import { type Data, HORIZON, prepareData, StepErrors } from './data.js';
import { type Design, twoComponents } from './networks.js';

const METRIC = 'rmse_1_100';
/** The paper's network, and the others of its Tables 1, 3 and 4. */
const CHOSEN = { lags: 4, hidden: 10 };
const OTHER_SIZES = [{ hidden: 5 }, { hidden: 15 }];
const OTHER_LAGS = [{ lags: 2 }, { lags: 3 }, { lags: 5 }];
const LINEAR = { hidden: 0, iterations: 0, decay: 0, runs: 1 };

const NETWORK = {
  ...ARNN_OPTIONS,
  lags: option(ARNN_OPTIONS.lags.wrapped, "lags that the network reads; 4, and the paper's sweep, if absent"),
  hidden: option(ARNN_OPTIONS.hidden.wrapped, "tanh units; 10, and the paper's sweep, if absent"),
};
const lambda = option(smoothing, "smoothing of the trend; the paper's if absent");

/** The paper's network and then `others`; or, where its lags or its size is given, that one network. */
async function sweep(
  data: Data,
  options: Checked<typeof NETWORK> & Pick<Design, 'lambda'>,
  others: Partial<Design>[],
  context: Context,
): Promise<Outcome[]> {
  const { lags = CHOSEN.lags, hidden = CHOSEN.hidden } = options;
  const variants = options.lags || options.hidden ? [] : others;
  const designs = [{}, ...variants].map((variant) => ({ ...options, lags, hidden, ...variant }));
  const outcomes = await inParallel(designs, context, (design, inner) => twoComponents(data, design, inner));
  const sized = designs
    .flatMap((design, i) =>
      design.lags === lags ? [[design.hidden, outcomes[i].metrics[METRIC] ?? NaN]] : [],
    )
    .sort(([a], [b]) => a - b);
  const [sizes, errors] = [0, 1].map((j) => sized.map((pair) => pair[j]));
  const isDrawn = sizes.length > 1 && errors.every(Number.isFinite);
  const { plots } = errorBySize(sizes, errors, 'RMSE over steps 1 to 100', "The paper's Tables 3 and 4.");
  const [chosen, ...rest] = outcomes;
  return [
    { ...chosen, plots: [...(chosen.plots ?? []), ...(isDrawn ? plots : [])] },
    ...rest.map((outcome, i) => ({ ...outcome, plots: [], notes: [], variant: variants[i] })),
  ];
}

/** A model of returns, scaled to `rv` on the training rows so that all models are in one unit. */
function ofReturns(name: string): StudyModel<Data> {
  return {
    name,
    async run(data, context) {
      const { rows, rv, sample } = data;
      const fitted = await fitBaseline(name, sliceRows(rows, 0, sample.train), context);
      const factor = closeToCloseFactor(columnOf(rows, 'returns', name).subarray(0, sample.train), rv);
      const errors = new StepErrors(data);
      for await (const path of forecastsOf(fitted, data, HORIZON, context))
        errors.add((step) => path[step] / factor);
      return { ...errors.outcome(), details: fitted.estimate.parameters, notes: fitted.estimate.notes };
    },
  };
}

/** A forecast that is the same for every step. `levels` gives it for each origin. */
function flat(data: Data, levels: Float64Array): Outcome {
  const errors = new StepErrors(data);
  for (const level of levels) errors.add(() => level);
  return errors.outcome();
}

const nne2c = defineModel({
  name: 'nne2c',
  options: { ...NETWORK, lambda },
  run: (data: Data, context, { lambda = paperLambda(data.rows), ...options }) =>
    sweep(data, { ...options, lambda }, [...OTHER_LAGS, ...OTHER_SIZES], context),
});

const arnn = defineModel({
  name: 'arnn',
  options: NETWORK,
  run: (data: Data, context, options) => sweep(data, { ...options, lambda: 0 }, OTHER_SIZES, context),
});

/** `nne2c` with no hidden unit: the trend follows a linear autoregression. */
const linearTrend = defineModel({
  name: 'ar-trend',
  options: { lags: ARNN_OPTIONS.lags, lambda },
  run: (data: Data, context, { lags, lambda = paperLambda(data.rows) }) =>
    twoComponents(data, { ...LINEAR, lags, lambda }, context),
});

const linear = defineModel({
  name: 'ar',
  options: { lags: ARNN_OPTIONS.lags },
  run: (data: Data, context, { lags }) => twoComponents(data, { ...LINEAR, lags, lambda: 0 }, context),
});

const flatTrend = defineModel({
  name: 'flat-trend',
  baseline: true,
  options: { lambda },
  run: (data: Data, context, { lambda = paperLambda(data.rows) }) =>
    twoComponents(data, { ...LINEAR, lags: 1, lambda, flat: true }, context),
});

const historical = baseline('historical', (data: Data) =>
  flat(data, new Float64Array(data.sample.test).fill(mean(data.rv.subarray(0, data.sample.train)))),
);

export const nne2cStudy: Paper<Data> = {
  title: 'Yao and others: a two-component volatility model with an autoregressive network',
  target: 'realized variance, 1 to 500 rows ahead',
  targetAxis: { label: 'Realized variance', log: true },
  runs: 1,
  proposed: 'nne2c',
  metric: METRIC,
  prepare: prepareData,
  models: [
    nne2c,
    ofReturns('cgarch'),
    ofReturns('egarch'),
    arnn,
    linearTrend,
    linear,
    baseline(NO_CHANGE, (data) => flat(data, data.rv.subarray(data.sample.train - 1, -1))),
    historical,
    flatTrend,
  ],
};
