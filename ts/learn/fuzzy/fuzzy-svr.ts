/** Fuzzy rules with an SVR each, and the single SVR that the same search tunes. */
import * as v from 'valibot';
import { type Checked, integer, numbers, option, positive, share } from '../../base/options.js';
import { call } from '../../engine/call.js';
import { type Context, inParallel, quiet } from '../../engine/context.js';
import { type Found, ruleSchema, SEARCH_OPTIONS, type SearchOptions, searchRules } from './search.js';
import { describeRules, MOST_RULES, premiseOn } from './words.js';
import { defineLearner, type Learner, type Training } from '../learner.js';
import type { Matrix } from '../matrix.js';
import type { Sample } from '../sample.js';
import { predictionCost, svr, svrSchema } from '../svr.js';

/** Recursive least squares starts from P = this times the identity, and forgets until P has grown so many times. */
const [INITIAL_COVARIANCE, MOST_GROWTH] = [0.01, 100];

/** The winner is trained on more rows than it was tried on, and may take this many times the steps. */
const FINAL_PATIENCE = 100;
/** Less than a lone SVR has, since every rule of every horizon may train at once. */
const CACHE_MEGABYTES = 50;
const RBF_SVR = { kernel: 'rbf', degree: 1, coef0: 0, cacheSize: CACHE_MEGABYTES } as const;

const ALL_DEGENERATE =
  'Every chromosome was degenerate (no spread, no support vectors, or a solver at its cap), so the settings are not tuned. Check that the target varies, or raise population or maxIterations.';

export const RULE_OPTIONS = {
  rules: option(integer(1, MOST_RULES), 'number of rules', 2),
  premises: option(integer(1, 20), 'how many of the first inputs the rules read', 1),
  forgetting: option(share, 'weight that the past keeps at each update of the rule weights', 0.99),
};

const state = v.object({
  rules: v.array(ruleSchema),
  machines: v.array(svrSchema),
  rls: v.object({ weights: numbers, covariance: numbers }),
  tolerance: positive,
});
export type FuzzyState = v.InferOutput<typeof state>;

/** Trains each rule's SVR on all the rows. */
async function trainRules(
  { rules, tolerance }: Pick<Found, 'rules' | 'tolerance'>,
  { X, y }: Sample,
  options: Pick<SearchOptions, 'maxIterations'>,
  context: Context,
): Promise<Training<FuzzyState>> {
  const maxIterations = Math.min(2e9, FINAL_PATIENCE * options.maxIterations);
  const trained = await inParallel(rules, quiet(context), ({ cost: C, epsilon, sigma }, inner) =>
    svr.train(X, y, { ...RBF_SVR, C, epsilon, gamma: 1 / (sigma * sigma), tolerance, maxIterations }, inner),
  );
  const machines = trained.map(({ state }) => state);
  const notes = trained.flatMap(({ notes = [] }) => notes);
  const covariance = rules.flatMap((_, i) => rules.map((_, j) => (i === j ? INITIAL_COVARIANCE : 0)));
  return { state: { rules, machines, rls: { weights: rules.map(() => 1), covariance }, tolerance }, notes };
}

/** Searches, and trains the winner. `run` numbers the searches that share a seed. */
export async function trainFuzzy(
  sample: Sample,
  options: SearchOptions,
  context: Context,
  run = 0,
): Promise<Training<FuzzyState>> {
  const found = await searchRules(sample, options, context, run);
  const training = await trainRules(found, sample, options, context);
  const premise = premiseOn((j) => `column ${j}`);
  const rules = describeRules(training.state, premise);
  const errors = found.errors.map((error) => (error < Infinity ? error : null));
  const notes = [...(errors.at(-1) === null ? [ALL_DEGENERATE] : []), ...(training.notes ?? [])];
  return { state: training.state, details: { rules, errors, solved: found.solved }, notes };
}

function costOf({ machines }: FuzzyState, X: Matrix): number {
  return machines.reduce((total, machine) => total + predictionCost(machine, X), 0);
}

/**
 * Predicts each row, and then moves the rule weights towards its target by recursive least squares. With
 * `raw`, as in the paper, the weights replace the memberships; otherwise they multiply them.
 */
export async function follow(
  model: FuzzyState,
  { X, y }: Sample,
  { forgetting, raw = false }: { forgetting: number; raw?: boolean },
  context: Context,
): Promise<{ predictions: number[]; state: FuzzyState }> {
  const ceiling = MOST_GROWTH * INITIAL_COVARIANCE * model.rules.length;
  const input = [model, X, y, { factor: forgetting, ceiling }, raw] as const;
  const [predictions, rls] = await call('learn.followFuzzy', input, context, costOf(model, X));
  return { predictions, state: { ...model, rls } };
}

export function predictFuzzy(model: FuzzyState, X: Matrix, _: unknown, context: Context): Promise<number[]> {
  return call('learn.predictFuzzy', [model, X], context, costOf(model, X));
}

const shared = {
  state,
  mostRows: svr.mostRows,
  predict: predictFuzzy,
  retrain: async (model, X, y, options: Checked<typeof SEARCH_OPTIONS>, context) =>
    (await trainRules(model, { X, y }, options, context)).state,
} satisfies Partial<Learner<string, typeof SEARCH_OPTIONS, FuzzyState>>;

/** Hung (2016): Gaussian rules on the first inputs, each with an RBF SVR, all found by one genetic search. */
export const fuzzySvr = defineLearner({
  ...shared,
  name: 'fuzzy-svr',
  options: { ...RULE_OPTIONS, ...SEARCH_OPTIONS },
  train: (X, y, options, context) => trainFuzzy({ X, y }, options, context),
  adapt: async (model, X, y, options, context) => (await follow(model, { X, y }, options, context)).state,
});

/** One RBF SVR, with C, ε and σ from the genetic search. */
export const gaSvr = defineLearner({
  ...shared,
  name: 'ga-svr',
  options: SEARCH_OPTIONS,
  train: (X, y, options, context) => trainFuzzy({ X, y }, { ...options, rules: 1, premises: 0 }, context),
});
