/** Falat and others (2016): an RBF network on yesterday's rate, plus a moving average of its errors. */
import { ascending, clamp, extent, mean, meanSquare } from '../../base/math.js';
import { type Checked, listOf, option } from '../../base/options.js';
import { moments } from '../../diagnose/moments.js';
import { type Context, inParallel } from '../../engine/context.js';
import type { Matrix } from '../../learn/matrix.js';
import { predictRbf, RBF_METHODS, RBF_TRAINING, rbfMethod, trainRbf } from '../../learn/networks/rbf.js';
import { averageBefore, bestWindow } from '../../models/rate/lagged/error-average.js';
import { HIDDEN } from '../../models/rate/lagged/lagged.js';
import { baseline, variantsOf } from '../shared/models.js';
import { defineModel, type Metrics, NO_CHANGE, type Outcome, type Paper, type StudyModel } from '../paper.js';
import { errorBySize } from '../shared/plots.js';
import { chooseGarch, fitGarchVariants, garchTable } from '../shared/rate-garch.js';
import { accuracy, type Data, outcomeOf, prepareData, type Run } from './data.js';

const OPTIONS = {
  ...RBF_TRAINING,
  train: option(listOf(rbfMethod), 'kmeans, backprop or ga', RBF_METHODS),
  hidden: option(HIDDEN, 'hidden units to choose from', [3, 4, 5, 6, 7, 8, 9, 10]),
};
type Training = Omit<Checked<typeof OPTIONS>, 'train'> & Pick<Checked<typeof RBF_TRAINING>, 'train'>;

function column(values: Float64Array): Matrix {
  return { rows: values.length, columns: 1, values };
}

function trainRuns(data: Data, options: Training, context: Context): Promise<Run[]> {
  const { runs, protocol } = data;
  const { prices } = data.rows;
  const [start, end] = data.selection;
  // Back-propagation keeps its best epoch: on the test rows as published, and otherwise on the training rows.
  const seen = protocol === 'causal' ? start : end;
  const X = column(prices.subarray(0, seen));
  const examples = { X, y: prices.subarray(1, seen + 1), held: seen - start };
  const edges = extent(prices.subarray(0, start));
  const before = prices.subarray(0, -1);
  // Gaussian units fade outside the prices that they have seen. There, `causal` forecasts the change at the edge.
  const inputs = protocol === 'causal' ? before.map((price) => clamp(price, ...edges)) : before;
  const tasks = options.hidden.flatMap((hidden) =>
    Array.from({ length: runs }, (_, run) => ({ hidden, run })),
  );
  return inParallel(tasks, context, async (task, inner) => {
    const network = await trainRbf(examples, { ...options, ...task }, inner);
    const outputs = await predictRbf(network, column(inputs), inner);
    const errors = before.map((price, t) => prices[t + 1] - (outputs[t] + price - inputs[t]));
    return { hidden: task.hidden, errors };
  });
}

function withAverage({ hidden, errors }: Run, { selection }: Data): Run {
  const q = bestWindow(errors, ...selection);
  return { hidden, q, errors: errors.map((error, t) => error - averageBefore(errors, t, q)) };
}

/** The scores of one size's runs, less the best and the worst. The forecast is that of the median run. */
function scoreSize(
  runs: Run[],
  data: Data,
): { loss: number; metrics: { mse: number } & Metrics; median: Run; forecast: Float64Array } {
  const loss = ({ errors }: Run): number => meanSquare(errors.subarray(...data.selection));
  const ranked = runs.toSorted((a, b) => loss(a) - loss(b));
  const kept = ranked.length > 2 ? ranked.slice(1, -1) : ranked;
  const forecasts = kept.map(({ errors }) =>
    data.actual.map((price, i) => price - errors[data.first - 1 + i]),
  );
  const scores = forecasts.map((forecast) => accuracy(data, forecast));
  const squares = scores.map((score) => score.mse);
  const metrics = {
    mse: mean(squares),
    mape: mean(scores.map((score) => score.mape)),
    mse_sd: kept.length > 1 ? moments(squares).standardDeviation : null,
  };
  const middle = (kept.length - 1) >> 1;
  return { loss: mean(kept.map(loss)), metrics, median: kept[middle], forecast: forecasts[middle] };
}

/** Reports the size that is best on average, and every size as in the paper's Table 1. */
async function summarise(runs: Run[], data: Data): Promise<Outcome> {
  const sizes = ascending(runs.map(({ hidden }) => hidden));
  const runsOf = (size: number): Run[] => runs.filter(({ hidden }) => hidden === size);
  const bySize = sizes.map((size) => scoreSize(runsOf(size), data));
  const { metrics, median, forecast } = bySize.reduce((a, b) => (b.loss < a.loss ? b : a));
  const errors = bySize.map((size) => size.metrics.mse);
  const caption = 'The mean over the runs, less the best and the worst.';
  const { plots, tables } = errorBySize(sizes, errors, 'Test MSE', caption);
  const deviations = bySize.map((size) => size.metrics['mse_sd']);
  const spread = { ...tables[0], title: 'Its standard deviation over the runs', rows: [deviations] };
  return {
    ...(await outcomeOf(data, forecast, metrics)),
    details: {
      hidden: median.hidden,
      ...(median.q && { q: median.q }),
      ...(data.runs > 1 && { testedRun: 'median' }),
    },
    plots,
    tables: metrics['mse_sd'] === null ? tables : [...tables, spread],
  };
}

function networks(name: string, finish: (run: Run, data: Data) => Run): StudyModel<Data> {
  return defineModel({
    name,
    options: OPTIONS,
    run: (data: Data, context, options) =>
      variantsOf('train', options.train, context, async (train, inner) => {
        const key = JSON.stringify({ ...options, train });
        const runs = data.trained.get(key) ?? trainRuns(data, { ...options, train }, inner);
        data.trained.set(key, runs);
        const finished = (await runs).map((run) => finish(run, data));
        return summarise(finished, data);
      }),
  });
}

const GARCH_VARIANTS = ['garch', 'gjr', 'tarch', 'egarch', 'aparch'].flatMap((variance) =>
  ['normal', 't', 'ged'].map((dist) => ({ ar: 0, ma: 0, p: 1, q: 1, variance, dist })),
);
/** The best on the paper's own test rows. */
const PAPER_BASELINE = 'variance=egarch,dist=normal';

const armaGarch = defineModel({
  name: 'arma-garch',
  async run(data: Data, context) {
    const fits = await fitGarchVariants(GARCH_VARIANTS, data, context);
    const allowed = fits.filter(({ label }) => data.protocol === 'causal' || label.endsWith(PAPER_BASELINE));
    const { forecast, label } = chooseGarch(allowed, data);
    return {
      ...(await outcomeOf(data, forecast)),
      details: { chosen: label },
      tables: [garchTable(fits, data)],
      notes: [`It is ${label}.`],
    };
  },
});

export const rbfMaStudy: Paper<Data> = {
  title: 'Falat and others (2016): an RBF network with a moving average of its errors',
  target: "the next day's rate",
  targetAxis: { label: 'Rate' },
  runs: 12,
  proposed: 'rbf-ma',
  metric: 'mse',
  claims: [
    ...['', ':train=backprop', ':train=ga'].map((variant) => ({
      model: `rbf-ma${variant}`,
      over: `rbf${variant}`,
      paper: '18–89%',
    })),
    { model: 'rbf-ma', over: 'arma-garch', paper: '18% or more' },
  ],
  prepare: prepareData,
  models: [
    networks('rbf', (run) => run),
    networks('rbf-ma', withAverage),
    armaGarch,
    baseline(NO_CHANGE, (data) => outcomeOf(data, data.origin)),
  ],
};
