import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { type Checked, flag, integer, listOf, option, positive, text } from '../../base/options.js';
import { count, plural } from '../../base/text.js';
import { withReturns } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import { defineForecaster } from '../forecaster.js';
import { volatilityOf } from '../shared/volatility.js';
import {
  advancePeriods,
  initialPeriods,
  PER_YEAR,
  type Periods,
  periodSchema,
  periodsSchema,
} from './periods.js';
import {
  advance,
  type Data,
  estimate,
  forecast,
  LATENT,
  LATENT_OPTIONS,
  pathOver,
  returnsOf,
  STATE_ENTRIES,
} from './shared.js';

const OPTIONS = {
  regressors: option(
    listOf(text),
    "the column that drives the slow component; without one, the series' own variance",
  ),
  period: option(
    periodSchema,
    "week, month, quarter or a number of rows; by default the regressor's, or a month",
  ),
  lags: option(integer(1, 1000), 'past periods in the slow component; by default a year of them'),
  publicationLag: option(integer(0, 100), 'further periods before a value of the regressor is known', 0),
  asymmetric: option(flag, 'whether falls may raise the fast component more than rises', true),
  initial: option(positive, 'the first value of the fast component', 1),
  ...LATENT_OPTIONS,
};
type Options = Checked<typeof OPTIONS>;
const stateSchema = v.object({ ...STATE_ENTRIES, periods: periodsSchema });

/** Of what is left to fit on, after the periods that only feed the first lags. */
const [FEWEST_ROWS, FEWEST_PERIODS, FEW_PERIODS] = [100, 4, 48];
/** A slow level that follows the series' own variance more than one for one feeds on itself. */
const STEEPEST = 1.25;

const nameOf = ({ period }: Periods): string => (typeof period === 'number' ? `${period}-row span` : period);

/** The core's view of `rows`, from the first whose period has all its lags, and the periods after them. */
function dataOf(
  before: Periods,
  rows: Rows,
  lags: number,
  delay: number,
  { periods, starts, drivers } = advancePeriods(before, rows),
): { data: Data; periods: Periods } {
  const used = starts.slice(Math.max(0, lags + delay - before.past.length));
  if (used.length === 0) {
    const cause = `garch-midas needs more than ${plural(lags + delay, nameOf(before))} of rows.`;
    throw new VolcastError('TOO_FEW_ROWS', `${cause} Use a longer sample, or fewer lags.`);
  }
  const data = {
    returns: (returnsOf(rows).returns as Float64Array).subarray(used[0]),
    starts: used.map((start) => start - used[0]),
    drivers: drivers.slice(0, drivers.length - delay),
  };
  return { data, periods: { ...periods, past: periods.past.slice(-lags - delay) } };
}

function sampleOf(rows: Rows, options: Options): { data: Data; periods: Periods; lags: number } {
  const [regressor] = options.regressors ?? [];
  const initial = initialPeriods(rows, regressor, options.period);
  const { period } = initial;
  const all = advancePeriods(initial, rows);
  const year = typeof period === 'number' ? PER_YEAR.month : PER_YEAR[period];
  const lags = options.lags ?? Math.max(1, Math.min(year, Math.floor(all.starts.length / 3)));
  const { data, periods } = dataOf(initial, rows, lags, options.publicationLag, all);
  if (data.returns.length < FEWEST_ROWS || data.starts.length < FEWEST_PERIODS) {
    const left = `${plural(data.returns.length, 'return')} in ${plural(data.starts.length, nameOf(periods))}`;
    const cause = `After its lags garch-midas has ${left}, and needs ${FEWEST_ROWS} in ${FEWEST_PERIODS}.`;
    throw new VolcastError('TOO_FEW_ROWS', `${cause} Use a longer sample, fewer lags or a shorter period.`);
  }
  if (regressor !== undefined && new Set(Array.from(data.drivers)).size === 1) {
    const cause = `The regressor ${regressor} is the same in every ${nameOf(periods)}`;
    throw new VolcastError('INVALID_DATA', `${cause}, so it cannot be told from the constant. Leave it out.`);
  }
  return { data, periods, lags };
}

/** The equations are in crates/core/src/latent/midas.rs. */
export const garchMidas = defineForecaster<'garch-midas', typeof OPTIONS, v.InferOutput<typeof stateSchema>>({
  ...LATENT,
  name: 'garch-midas',
  summary: 'GARCH-MIDAS: GARCH around a slow level that a weekly or monthly series drives',
  needs: 'prices or returns',
  options: OPTIONS,
  state: stateSchema,
  requirements({ time }, { regressors = [], period }) {
    if (regressors.length > 1)
      throw new VolcastError(
        'INVALID_OPTION',
        `garch-midas takes one regressor, and was given ${regressors.length}.`,
      );
    if (typeof period === 'string' && !time)
      throw new VolcastError(
        'MISSING_COLUMN',
        `The series has no dates, so give the period as a number of rows.`,
      );
    return { columns: ['returns'], regressors, minimumRows: 2 * FEWEST_ROWS };
  },
  async fit(all, options, context) {
    const rows = withReturns(all);
    const { data, periods, lags } = sampleOf(rows, options);
    const form = {
      process: 'garch-midas',
      size: lags,
      asymmetric: options.asymmetric,
      initial: options.initial,
    };
    let found = await estimate(form, data, rows, options, context);
    const { theta } = found.parameters;
    if (
      periods.regressor === undefined &&
      options.fixed?.['theta'] === undefined &&
      (theta < 0 || theta > STEEPEST)
    ) {
      const held = theta < 0 ? { theta: 0, ...(lags > 1 && { w2: 1 }) } : { theta: 1 };
      found = await estimate(form, data, rows, { ...options, fixed: { ...held, ...options.fixed } }, context);
      const effect = theta < 0 ? 'lower' : 'overshoot';
      found.notes.push(
        `At its best theta, ${theta.toFixed(2)}, past variance would ${effect} the slow level, so it is held at ${held.theta}.`,
      );
    }
    const unit = nameOf(periods);
    found.notes.push(
      `The first ${count(rows.length - data.returns.length)} returns only feed the lags, so the likelihood is of the other ${count(data.returns.length)}.`,
    );
    if (data.starts.length < FEW_PERIODS)
      found.notes.push(`With only ${plural(data.starts.length, unit)}, the slow component is uncertain.`);
    const driver = periods.regressor ?? 'its own realized variance';
    return {
      ...found,
      details: {
        slowComponent: {
          driver,
          ...(typeof periods.period === 'number' ? { rows: periods.period } : { period: unit }),
          lags,
        },
      },
      state: { ...found.state, periods },
    };
  },
  async update(state, rows, { publicationLag }, context) {
    const { data, periods } = dataOf(state.periods, withReturns(rows), state.spec.size, publicationLag);
    return { ...(await advance(state, data, context)), periods };
  },
  forecast(state, request) {
    if (!request.regressors) return forecast(state, request);
    throw new VolcastError('INVALID_OPTION', 'garch-midas reads only past periods. Leave out `regressors`.');
  },
  read: ({ core: { memory, scale } }, periodsPerYear) => ({
    longRun: volatilityOf(memory[0] * scale * scale, periodsPerYear),
  }),
  async inSample(state, rows, { publicationLag }, context) {
    const before = { ...state.periods, rows: 0, open: undefined, past: [] };
    const { data } = dataOf(before, withReturns(rows), state.spec.size, publicationLag);
    const { variance, residuals, slow } = await pathOver(state, data, context);
    return { variance, residuals, slow };
  },
});
