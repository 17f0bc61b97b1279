/** Hung (2016): fuzzy rules with an SVR each, found by a genetic search. */
import { mean, meanSquare } from '../../base/math.js';
import { type Checked, fraction, integer, option } from '../../base/options.js';
import { plural } from '../../base/text.js';
import { type Context, inParallel, quiet, throwIfAborted } from '../../engine/context.js';
import { SEARCH_OPTIONS, settingsCoding } from '../../learn/fuzzy/search.js';
import { follow, predictFuzzy, RULE_OPTIONS, trainFuzzy } from '../../learn/fuzzy/fuzzy-svr.js';
import { describeRules, premiseOn, rounded } from '../../learn/fuzzy/words.js';
import { matrixOf } from '../../learn/matrix.js';
import type { Sample } from '../../learn/sample.js';
import { baseline, learnedOutcome, variantsOf } from '../shared/models.js';
import { type Data, lagged, MOST_LAGS, outcomeOf, prepareData, type Samples, WINDOW } from './data.js';
import { defineModel, NO_CHANGE, type Outcome, type Paper, type StudyModel } from '../paper.js';
import { convergence } from '../shared/plots.js';
import { memberships, parameterTable } from './runs.js';
import { oneStepVariances } from '../shared/walk.js';

const GARCH_MODELS = ['garch', 'gjr', 'egarch'];
/** The share of the training rows that scores a chromosome. The paper scores the rows that it trains on. */
const VALIDATION = { published: 0, causal: 0.2 };
/**
 * The paper's equation 14 is a linear grid. A log grid must not be scored in sample: it reaches kernels so narrow
 * that they memorise the rows.
 */
const CODING = { published: 'linear', causal: 'log' } as const;
const PREMISE = premiseOn(() => 'the last target');

const lags = option(integer(1, MOST_LAGS), 'past targets that are inputs', 1);
const { population, generations, maxIterations, searchRows } = SEARCH_OPTIONS;
const coding = option(settingsCoding, 'the grid of C, epsilon and sigma; set by the protocol if absent');
const SEARCH = { lags, coding, population, generations, maxIterations, searchRows };

/** The mean scores of the runs, as in the paper. The forecasts and rules are those of the median run. */
async function geneticSearch(
  data: Data,
  options: Checked<typeof SEARCH> & { rules: number; forgetting?: number },
  context: Context,
): Promise<Outcome> {
  const { protocol, runs } = data;
  const { training, test } = lagged(data, options.lags);
  const { forgetting, coding = CODING[protocol] } = options;
  const validation = VALIDATION[protocol];
  const search = { ...options, premises: 1, ranges: 'paper', coding, validation } as const;
  const results = await inParallel(Array.from({ length: runs }), context, async (_, inner, run) => {
    const { state, notes = [], details } = await trainFuzzy(training, search, inner, run);
    const forecast =
      forgetting === undefined
        ? await predictFuzzy(state, test.X, options, quiet(inner))
        : (await follow(state, test, { forgetting, raw: protocol === 'published' }, quiet(inner)))
            .predictions;
    return { ...outcomeOf(data, forecast), state, notes, errors: details?.['errors'] as (number | null)[] };
  });
  const scores = (name: string): number[] => results.map(({ metrics }) => metrics[name] ?? NaN);
  const msfe = scores('msfe');
  const median = results[[...msfe.keys()].sort((a, b) => msfe[a] - msfe[b])[(runs - 1) >> 1]];
  const { rules } = median.state;
  const constant = results.filter(({ state }) =>
    state.machines.every(({ weights }) => weights.length === 0),
  ).length;
  const constantNote = `In ${constant} of ${plural(runs, 'run')} every epsilon was wider than the data, so the SVR is a constant. The median run has an MSFE of ${rounded(median.metrics['msfe'] ?? NaN)}.`;
  const history = median.errors.map((error) => error ?? NaN);
  const scored = validation > 0 ? 'Validation MSE' : 'Training MSE';
  return {
    metrics: Object.fromEntries(Object.keys(median.metrics).map((name) => [name, mean(scores(name))])),
    forecast: median.forecast,
    details: {
      ...(runs > 1 && { testedRun: 'median' }),
      msfeByRun: msfe,
      medianMsfe: median.metrics['msfe'],
      msfeDeviation: Math.sqrt(meanSquare(msfe.map((value) => value - mean(msfe)))),
      rules: describeRules(median.state, PREMISE),
      errors: median.errors,
    },
    tables: [parameterTable(results.map(({ state }) => state.rules))],
    plots: [
      convergence(history, 'Generation', scored, 'Of the median run.'),
      ...(rules.length > 1 ? [memberships(rules, training.y)] : []),
    ],
    notes: [...new Set(results.flatMap(({ notes }) => notes)), ...(constant > 0 ? [constantNote] : [])],
  };
}

const fuzzySvr = defineModel({
  name: 'fuzzy-svr',
  options: {
    ...SEARCH,
    rules: option(RULE_OPTIONS.rules.wrapped, 'number of rules; 2, and 3 as a variant, if absent'),
    forgetting: RULE_OPTIONS.forgetting,
  },
  run: (data: Data, context, options) =>
    variantsOf('rules', options.rules ? [options.rules] : [2, 3], context, (rules, inner) =>
      geneticSearch(data, { ...options, rules }, inner),
    ),
});

const gaSvr = defineModel({
  name: 'ga-svr',
  options: SEARCH,
  run: (data: Data, context, options) => geneticSearch(data, { ...options, rules: 1 }, context),
});

function learned(data: Data, spec: object, { training, test }: Samples, context: Context): Promise<Outcome> {
  return learnedOutcome(spec, { training, inputs: test.X }, (forecast) => outcomeOf(data, forecast), context);
}

const denfis = defineModel({
  name: 'denfis',
  // On the paper's indices this threshold gives about as many rules as it reports.
  options: { lags, threshold: option(fraction, 'largest radius of a cluster', 0.01) },
  run: (data: Data, context, { lags, threshold }) =>
    learned(data, { model: 'denfis', threshold }, lagged(data, lags), context),
});

function garch(name: string): StudyModel<Data> {
  return {
    name,
    async run(data, context) {
      const { test, parameters, notes } = await oneStepVariances(name, data, context);
      return { ...outcomeOf(data, test), details: parameters, notes };
    },
  };
}

/** An MLP from the forecasts of the three GARCH models to the target. */
const combine: StudyModel<Data> = {
  name: 'combine',
  async run(data, context) {
    const fits = await Promise.allSettled(
      GARCH_MODELS.map((name) => oneStepVariances(name, data, quiet(context))),
    );
    throwIfAborted(context);
    const members = fits.flatMap((member) => (member.status === 'fulfilled' ? [member.value] : []));
    if (members.length === 0) throw (fits[0] as PromiseRejectedResult).reason;
    const notes = GARCH_MODELS.filter((_, i) => fits[i].status === 'rejected').map(
      (name) => `${name} failed, and is left out.`,
    );
    const sampleOf = (part: keyof Samples, y: Float64Array): Sample => ({
      X: matrixOf(y.length, members.length, (i, j) => members[j][part].at(i - y.length) ?? NaN),
      y,
    });
    const training = sampleOf('training', data.target.subarray(data.start, data.sample.train));
    const samples = { training, test: sampleOf('test', data.actual) };
    return { ...(await learned(data, { model: 'mlp', hidden: members.length }, samples, context)), notes };
  },
};

/** Four of the five squares are known, so only the last needs a forecast. */
const windowAware = baseline('window-aware', async (data: Data, context) => {
  const { test } = await oneStepVariances('garch', data, context);
  const forecast = test.map((variance, i) => {
    const row = data.sample.train + i;
    const known = data.rows.returns?.subarray(row + 1 - WINDOW, row) ?? [];
    return ((WINDOW - 1) * meanSquare(known) + variance) / WINDOW;
  });
  return outcomeOf(data, forecast);
});

export const fuzzySvrStudy: Paper<Data> = {
  title: 'Hung (2016): fuzzy rules with a support vector regression each',
  target: 'the mean of the last five squared percent returns',
  targetAxis: { label: 'Mean of five squared percent returns' },
  runs: 20,
  proposed: 'fuzzy-svr',
  metric: 'msfe',
  prepare: prepareData,
  models: [
    ...GARCH_MODELS.map(garch),
    gaSvr,
    denfis,
    combine,
    fuzzySvr,
    baseline(NO_CHANGE, (data) => outcomeOf(data, data.target.subarray(data.sample.train - 1, -1))),
    windowAware,
  ],
};
