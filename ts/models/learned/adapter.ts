/** The one way in which a learner becomes a causal forecaster of variance. */
import type * as v from 'valibot';
import { flag, fraction, integer, listOf, option } from '../../base/options.js';
import { quiet } from '../../engine/context.js';
import type { Learner } from '../../learn/learner.js';
import type { Rows } from '../../series/series.js';
import { defineForecaster, type Estimate, type Forecaster } from '../forecaster.js';
import { HORIZONS_OPTION } from '../shared/direct-forecasts.js';
import { columnsOf } from './inputs.js';
import { forecastLearned, learnedInSample, updateLearned } from './run.js';
import { type LearnedState, stateSchema } from './state.js';
import { fitLearned } from './train.js';

const LEAST_ROWS = 100;
const MOST_ROWS = 100_000;

const ADAPTER_OPTIONS = {
  ...HORIZONS_OPTION,
  range: option(flag, 'read high and low where the series has them', true),
  maxRows: option(integer(LEAST_ROWS, MOST_ROWS), 'train on at most this many of the latest rows', 5000),
};

/** Give this to a quantile learner that has no such option of its own. */
export const QUANTILES_OPTION = {
  quantiles: option(listOf(fraction), 'levels of the quantiles in each step', [0.05, 0.5, 0.95]),
};

/** A model's options: its learner's and the adapter's, and over those its `Own`. */
type Merged<Entries, Own> = Omit<Entries & typeof ADAPTER_OPTIONS, keyof Own> & Own;

interface Recipe<Name extends string, Entries extends v.ObjectEntries, State, Own> {
  name: Name;
  summary: string;
  learner: Learner<string, Entries, State>;
  /** Options to add, or to put in place of the learner's, as for defaults that suit noisy, standardised data. */
  options: Own;
  /** Adds to a fit what only this model can say. */
  explain?(estimate: Estimate<LearnedState>, rows: Rows): Estimate<LearnedState>;
}

/**
 * The learner gets standardised inputs and a standardised target, and all of the model's options. If it
 * gives quantiles, the option `quantiles` holds their levels.
 */
export function learnedForecaster<
  const Name extends string,
  Entries extends v.ObjectEntries,
  State,
  Own extends v.ObjectEntries,
>(recipe: Recipe<Name, Entries, State, Own>): Forecaster<Name, Merged<Entries, Own>, LearnedState> {
  const learner = recipe.learner as unknown as Learner;
  // Typed as the options that the adapter itself reads.
  const entries = { ...learner.options, ...ADAPTER_OPTIONS, ...recipe.options } as typeof ADAPTER_OPTIONS;
  const forecaster = defineForecaster({
    name: recipe.name,
    summary: recipe.summary,
    needs: 'prices, returns or rv',
    target: 'variance',
    options: entries,
    state: stateSchema(learner),
    requirements: (rows, { range }) => ({ columns: columnsOf(rows, range), minimumRows: LEAST_ROWS }),
    async fit(rows, options, context) {
      const plan = { ...options, horizons: context.horizons ?? options.horizons };
      const run = { ...quiet(context), onProgress: context.onProgress };
      const estimate = await fitLearned({ learner, options, context: run }, rows, plan);
      return recipe.explain?.(estimate, rows) ?? estimate;
    },
    update: (state, rows, options, context) =>
      updateLearned({ learner, options, context: quiet(context) }, state, rows),
    forecast: (state, request, options) =>
      forecastLearned({ learner, options, context: quiet(request) }, state, request),
    shocks: (state) => state.shocks,
    inSample: (state, rows, options, context) =>
      learnedInSample({ learner, options, context: quiet(context) }, state, rows),
  });
  return forecaster as unknown as Forecaster<Name, Merged<Entries, Own>, LearnedState>;
}
