/** Any network as a rate forecaster: it learns the next log change of the price from earlier ones. */
import type * as v from 'valibot';
import { type Checked, flag, integer, listOf, option } from '../../../base/options.js';
import type { Forecaster } from '../../forecaster.js';
import { lag, rebaseDesign } from './inputs.js';
import { advance, forecastLagged, restart } from './run.js';
import { type Family, laggedSchema, type LaggedState } from './state.js';
import { fitLagged, type Plan } from './train.js';
import { LAMBDA, nextVariance, rebasePrice, samplePath } from '../prices.js';

const LEAST_ROWS = 100;
const ROWS_PER_LAG = 3;

export const HIDDEN = listOf(integer(1, 100));
export const LAGS = listOf(lag);
export const LAGGED_OPTIONS = {
  lags: option(
    LAGS,
    'lags of the log change, such as 1+2+5; by default 1 and those with significant autocorrelation',
  ),
  level: option(flag, 'whether the log price is an input too; by default, if it reverts to a mean'),
  hidden: option(HIDDEN, 'hidden units; the best of a list is chosen on the validation rows', [3, 8]),
  shrink: option(flag, 'shrink the forecast change by how little it was worth on the validation rows', true),
  lambda: LAMBDA,
};

type Operations<Entries extends v.ObjectEntries, Network> = Omit<
  Forecaster<string, Entries, LaggedState<Network>>,
  'name' | 'summary'
>;

/** All of a forecaster but its name and summary. `options` must hold `LAGGED_OPTIONS`. */
export function lagged<
  Entries extends Record<keyof typeof LAGGED_OPTIONS, v.GenericSchema> & v.ObjectEntries,
  Network,
>(options: Entries, family: Family<Network, Checked<Entries>>): Operations<Entries, Network> {
  const plan = (checked: Checked<Entries>): Checked<Entries> & Plan => checked as Checked<Entries> & Plan;
  return {
    needs: 'prices',
    target: 'rate',
    options,
    state: laggedSchema(family.state),
    requirements: (_, checked) => ({
      columns: ['prices'],
      minimumRows: Math.max(LEAST_ROWS, ROWS_PER_LAG * Math.max(...(plan(checked).lags ?? []))),
    }),
    fit: (rows, checked, context) => fitLagged(family, rows, plan(checked), context),
    async update(state, rows, checked, context) {
      const [moved, residuals] = await advance(family.predict, state, rows, state.price, context);
      return { ...moved, variance: nextVariance(residuals, plan(checked).lambda, state.variance) };
    },
    forecast: (state, request) => forecastLagged(family.predict, state, request),
    rebase: (state, factor) => ({
      ...rebasePrice(state, factor),
      design: rebaseDesign(state.design, factor),
    }),
    async inSample(state, rows, checked, context) {
      const [, residuals] = await restart(family.predict, state, rows, context);
      return samplePath(residuals, plan(checked).lambda);
    },
  };
}
