/** Hung (2016): fuzzy rules with an SVR each, found by a genetic search. */
import { mean, meanSquare } from '../../base/math.js';
import { type Checked, fraction, integer, option } from '../../base/options.js';
import { type Context, inParallel, quiet, throwIfAborted } from '../../engine/context.js';
import { SEARCH_OPTIONS } from '../../learn/fuzzy/search.js';
import { follow, predictFuzzy, RULE_OPTIONS, trainFuzzy } from '../../learn/fuzzy/fuzzy-svr.js';
import { describeRules, premiseOn } from '../../learn/fuzzy/words.js';
import { matrixOf } from '../../learn/matrix.js';
import type { Sample } from '../../learn/sample.js';
import { learnedOutcome, noChange, variantsOf } from '../shared/models.js';
import { type Data, lagged, MOST_LAGS, outcomeOf, prepareData, WINDOW } from './data.js';
import { type Contender, defineContender, type Outcome, type Paper, type Settings } from '../paper.js';
import { oneStepVariances } from '../shared/walk.js';

const GARCH_MODELS = ['garch', 'gjr', 'egarch'];
/** The share of the training rows that scores a chromosome. The paper scores the rows that it trains on. */
const VALIDATION = { published: 0, causal: 0.2 };

const lags = option(integer(1, MOST_LAGS), 'past targets that are inputs', 1);
const { population, generations, maxIterations, searchRows } = SEARCH_OPTIONS;
const SEARCH = { lags, population, generations, maxIterations, searchRows };

/** The mean scores of the runs, as in the paper. The forecasts and rules are those of the median run. */
async function searched(
  data: Data,
  options: Checked<typeof SEARCH> & { rules: number; forgetting?: number },
  { protocol, runs }: Settings,
  context: Context,
): Promise<Outcome> {
  const { training, test } = lagged(data, options.lags);
  const search = { ...options, premises: 1, ranges: 'paper', validation: VALIDATION[protocol] } as const;
  const { forgetting } = options;
  const tries = await inParallel(Array.from({ length: runs }), context, async (_, inner, run) => {
    const { state, notes = [], details } = await trainFuzzy(training, search, inner, run);
    const forecast =
      forgetting === undefined
        ? await predictFuzzy(state, test.X, options, quiet(inner))
        : (await follow(state, test, { forgetting, raw: protocol === 'published' }, quiet(inner)))
            .predictions;
    return { ...outcomeOf(data, forecast), state, notes, errors: details?.['errors'] ?? null };
  });
  const scores = (name: string): number[] => tries.map(({ metrics }) => metrics[name] ?? NaN);
  const msfe = scores('msfe');
  const median = tries[[...msfe.keys()].sort((a, b) => msfe[a] - msfe[b])[(runs - 1) >> 1]];
  return {
    metrics: Object.fromEntries(Object.keys(median.metrics).map((name) => [name, mean(scores(name))])),
    forecast: median.forecast,
    details: {
      msfeByRun: msfe,
      medianMsfe: median.metrics['msfe'],
      msfeDeviation: Math.sqrt(meanSquare(msfe.map((value) => value - mean(msfe)))),
      rules: describeRules(
        median.state,
        premiseOn(() => 'the last target'),
      ),
      errors: median.errors,
    },
    notes: [...new Set(tries.flatMap(({ notes }) => notes))],
  };
}

const fuzzySvr = defineContender({
  name: 'fuzzy-svr',
  options: {
    ...SEARCH,
    rules: option(RULE_OPTIONS.rules.wrapped, 'number of rules; 2, and 3 as a variant, if absent'),
    forgetting: RULE_OPTIONS.forgetting,
  },
  run: (data: Data, options, settings, context) =>
    variantsOf('rules', options.rules ? [options.rules] : [2, 3], context, (rules, inner) =>
      searched(data, { ...options, rules }, settings, inner),
    ),
});

const gaSvr = defineContender({
  name: 'ga-svr',
  options: SEARCH,
  run: (data: Data, options, settings, context) =>
    searched(data, { ...options, rules: 1 }, settings, context),
});

function learned(
  data: Data,
  spec: object,
  { training, test }: Record<'training' | 'test', Sample>,
  context: Context,
): Promise<Outcome> {
  return learnedOutcome(spec, { training, inputs: test.X }, (forecast) => outcomeOf(data, forecast), context);
}

const denfis = defineContender({
  name: 'denfis',
  // On the paper's indices this threshold gives about as many rules as it reports.
  options: { lags, threshold: option(fraction, 'largest radius of a cluster', 0.01) },
  run: (data: Data, { lags, threshold }, _, context) =>
    learned(data, { model: 'denfis', threshold }, lagged(data, lags), context),
});

function garch(name: string): Contender<Data> {
  return {
    name,
    async run(data, _, __, context) {
      const { test, parameters } = await oneStepVariances(name, data.rows, data.sample.train, context);
      return { ...outcomeOf(data, test), details: parameters };
    },
  };
}

/** An MLP from the forecasts of the three GARCH models to the target. */
const combine: Contender<Data> = {
  name: 'combine',
  async run(data, _, __, context) {
    const tried = await Promise.allSettled(
      GARCH_MODELS.map((name) => oneStepVariances(name, data.rows, data.sample.train, quiet(context))),
    );
    throwIfAborted(context);
    const members = tried.flatMap((member) => (member.status === 'fulfilled' ? [member.value] : []));
    if (members.length === 0) throw (tried[0] as PromiseRejectedResult).reason;
    const notes = GARCH_MODELS.filter((_, i) => tried[i].status === 'rejected').map(
      (name) => `${name} failed, and is left out.`,
    );
    const sampleOf = (part: 'training' | 'test', y: Float64Array): Sample => ({
      X: matrixOf(y.length, members.length, (i, j) => members[j][part].at(i - y.length) ?? NaN),
      y,
    });
    const training = sampleOf('training', data.target.subarray(data.start, data.sample.train));
    const outcome = await learned(
      data,
      { model: 'mlp', hidden: members.length },
      { training, test: sampleOf('test', data.actual) },
      context,
    );
    return { ...outcome, notes };
  },
};

/** Four of the five squares are known, so only the last needs a forecast. */
const windowAware: Contender<Data> = {
  name: 'window-aware',
  baseline: true,
  async run(data, _, __, context) {
    const { test } = await oneStepVariances('garch', data.rows, data.sample.train, context);
    const forecast = test.map((variance, i) => {
      const known =
        data.rows.returns?.subarray(data.sample.train + i + 1 - WINDOW, data.sample.train + i) ?? [];
      return ((WINDOW - 1) * meanSquare(known) + variance) / WINDOW;
    });
    return outcomeOf(data, forecast);
  },
};

export const fuzzySvrStudy: Paper<Data> = {
  title: 'Hung (2016): fuzzy rules with a support vector regression each',
  target: 'the mean of the last five squared percent returns',
  runs: 20,
  proposed: 'fuzzy-svr',
  metric: 'msfe',
  prepare: prepareData,
  contenders: [
    ...GARCH_MODELS.map(garch),
    gaSvr,
    denfis,
    combine,
    fuzzySvr,
    noChange((data) => outcomeOf(data, data.target.subarray(data.sample.train - 1, -1))),
    windowAware,
  ],
};
