/** Yao and others: realized variance as a Hodrick–Prescott trend, forecast by a network, plus an AR(1). */
import { mean } from '../../base/math.js';
import { option } from '../../base/options.js';
import { count, plural } from '../../base/text.js';
import { type Context, quiet } from '../../engine/context.js';
import { yieldToEventLoop } from '../../engine/local.js';
import { sliceMatrix } from '../../learn/matrix.js';
import {
  ARNN_OPTIONS,
  type ArnnOptions,
  componentPaths,
  fitComponents,
  lagsOf,
  usualLambda,
} from '../../models/components/components.js';
import { closeToCloseFactor, columnOf, sliceRows } from '../../series/rows.js';
import { smoothing, trendEnds, twoSidedTrend } from '../../series/trend.js';
import { baseline } from '../shared/models.js';
import { type Data, StepErrors, HORIZON, prepareData } from './data.js';
import { defineModel, NO_CHANGE, type Outcome, type Paper, type StudyModel } from '../paper.js';
import { fitBaseline, forecastsOf } from '../shared/walk.js';

/** Origins forecast in one call: their paths take 2 MB. */
const BATCH = 500;

/** `published` reads its trend off a filter of the whole sample; `causal` filters again at each origin. */
async function twoComponents(
  data: Data,
  options: ArnnOptions & { lambda: number },
  context: Context,
): Promise<Outcome> {
  const { rv, sample, protocol, runs } = data;
  const { lambda, lags: keep } = options;
  const seen = protocol === 'published' ? rv : rv.subarray(0, sample.train);
  const trend = Float64Array.from(await twoSidedTrend(seen, lambda, quiet(context)));
  const [values, long] = [rv, trend].map((all) => all.subarray(0, sample.train));
  const settings = { ...options, runs: Math.max(runs, options.runs) };
  const { components, ...training } = await fitComponents(values, long, settings, quiet(context));

  // Row i of these holds the lags that forecast test row i.
  let lags = lagsOf(trend.subarray(sample.train - keep, -1), keep);
  if (protocol === 'causal') {
    const [ends] = await trendEnds([], rv.subarray(0, -1), { lambda, keep }, quiet(context));
    const latest = Float64Array.from(ends.slice((sample.train - 1) * keep));
    lags = { rows: sample.test, columns: keep, values: latest };
  }
  const short = rv.subarray(sample.train - 1, -1).map((value, i) => value - lags.values[(i + 1) * keep - 1]);

  const errors = new StepErrors(data);
  let bounded = 0;
  for (let start = 0; start < sample.test; start += BATCH) {
    await yieldToEventLoop();
    const origins = {
      lags: sliceMatrix(lags, start, Math.min(sample.test, start + BATCH)),
      short: short.subarray(start),
    };
    const paths = await componentPaths(components, origins, HORIZON, options, context);
    paths.bounded.forEach((step, origin) => {
      errors.add((ahead) => paths.total[origin * HORIZON + ahead]);
      if (step > 0 && start + origin + step <= sample.test) bounded++;
    });
    context.onProgress?.({ fraction: start / sample.test });
  }
  const note = `A bound held the forecast at ${count(bounded)} of ${plural(sample.test, 'origin')}.`;
  return {
    ...errors.outcome(),
    details: { ...(lambda > 0 && { lambda, alpha: components.alpha }), ...training, boundedOrigins: bounded },
    notes: bounded > 0 ? [note] : [],
  };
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
  options: { ...ARNN_OPTIONS, lambda: option(smoothing, "smoothing of the trend; the paper's if absent") },
  run: (data: Data, context, options) =>
    twoComponents(data, { ...options, lambda: options.lambda ?? usualLambda(data.rows) }, context),
});

const arnn = defineModel({
  name: 'arnn',
  options: ARNN_OPTIONS,
  run: (data: Data, context, options) => twoComponents(data, { ...options, lambda: 0 }, context),
});

const historical = baseline('historical', (data: Data) =>
  flat(data, new Float64Array(data.sample.test).fill(mean(data.rv.subarray(0, data.sample.train)))),
);

export const nne2cStudy: Paper<Data> = {
  title: 'Yao and others: a two-component volatility model with an autoregressive network',
  target: 'realized variance, 1 to 500 rows ahead',
  runs: 1,
  proposed: 'nne2c',
  metric: 'rmse_1_100',
  prepare: prepareData,
  models: [
    nne2c,
    ofReturns('cgarch'),
    ofReturns('egarch'),
    arnn,
    baseline(NO_CHANGE, (data) => flat(data, data.rv.subarray(data.sample.train - 1, -1))),
    historical,
  ],
};
