/** The heterogeneous autoregressive family: tomorrow's realized variance from its means over several spans. */
import * as v from 'valibot';
import { combination } from '../../base/vectors.js';
import { VolcastError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { ascending, mean, pick } from '../../base/math.js';
import {
  type Checked,
  counter,
  finite,
  flag,
  integer,
  listOf,
  numbers,
  oneOf,
  option,
  positive,
} from '../../base/options.js';
import { count, plural } from '../../base/text.js';
import { quiet } from '../../engine/context.js';
import { responseOf, responseSchema } from '../../risk/response.js';
import { closeToCloseFactor, withReturns } from '../../series/rows.js';
import { COLUMNS, type Rows } from '../../series/series.js';
import { dynamicsOf, dynamicsSchema, withBands } from '../shared/dynamics.js';
import { volatilityOf } from '../shared/volatility.js';
import { defineForecaster, type Estimate, type FitContext, type Forecaster } from '../forecaster.js';
import { pathThrough, type DirectForecast, supportedHorizons } from '../shared/direct-forecasts.js';
import { appendRecent, appendShocks } from '../shared/state.js';
import { type Days, daysOf, HAR_MEASURES, type HarKind, hasLongGap, measureOf } from './days.js';
import { type Design, designOf, forecastOf, linearPart, parameterNames, regressionSchema } from './design.js';
import { regress } from './regress.js';

const LONGEST_LAG = 2500;
/** The fewest days that a regression is run on. */
const LEAST_DAYS = 30;

const OPTIONS = {
  method: option(oneOf(['ols', 'wls']), 'ordinary or weighted least squares: ols or wls', 'ols'),
  leverage: option(flag, 'add a term for a fall in price', false),
  lags: option(listOf(integer(1, LONGEST_LAG)), 'the spans of the means', [1, 5, 22]),
  measure: option(oneOf(HAR_MEASURES), `${HAR_MEASURES.join(', ')}; rv if present, else a range`),
  horizons: option(listOf(integer(1, LIMITS.horizon)), 'horizons with a regression of their own', [1, 5, 22]),
};
type Options = Checked<typeof OPTIONS>;

const schema = v.pipe(
  v.object({
    kind: oneOf(['har', 'log-har', 'harq', 'shar']),
    measure: oneOf(HAR_MEASURES),
    columns: v.array(oneOf(COLUMNS)),
    lags: v.pipe(v.array(integer(1, LONGEST_LAG)), v.minLength(1)),
    leverage: v.boolean(),
    centre: finite,
    scale: positive,
    regressions: v.pipe(v.array(regressionSchema), v.minLength(1)),
    dynamics: dynamicsSchema,
    /** Absent for `rv` alone, and from a model of release 0.1. */
    response: v.optional(responseSchema),
    /** The measures of the longest lag, and the last day's regressors. */
    recent: numbers,
    regressors: numbers,
    shocks: numbers,
    /** The rows since the last that was measured. A model of release 0.1 has no count. */
    unmeasured: v.optional(counter),
  }),
  v.check(
    ({ lags, recent, regressors, regressions }) =>
      recent.length === Math.max(...lags) &&
      regressions.every(
        ({ coefficients, horizon }, i) =>
          coefficients.length === regressors.length && horizon > (regressions[i - 1]?.horizon ?? 0),
      ),
  ),
);
type State = v.InferOutput<typeof schema>;
type Estimates = Pick<State, 'kind' | 'scale' | 'regressions'>;

/** The close-to-close forecast for the row after each day of a design. */
function oneStep({ kind, scale, regressions: [first] }: Estimates, { columns, level }: Design): Float64Array {
  const forecasts = combination(first.coefficients, columns, level.length);
  for (let day = 0; day < forecasts.length; day++)
    forecasts[day] = scale * forecastOf(kind, first, forecasts[day], level[day]);
  return forecasts;
}

function directForecasts({ kind, scale, regressions, regressors, recent }: State): DirectForecast[] {
  const columns = regressors.map((value) => [value]);
  return regressions.map((regression) => ({
    horizon: regression.horizon,
    variance:
      scale * forecastOf(kind, regression, linearPart(regression.coefficients, columns, 0), mean(recent)),
  }));
}

/** The latest forecast before each row: `initial`, until the last `forecasts.length` days each bring a new one. */
function varianceByRow(
  length: number,
  { index }: Days,
  forecasts: Float64Array,
  initial: number,
): Float64Array {
  const variance = new Float64Array(length).fill(initial);
  const skipped = index.length - forecasts.length;
  for (let day = 0; day < forecasts.length; day++) {
    const last = day + 1 < forecasts.length ? index[skipped + day + 1] : length - 1;
    for (let row = index[skipped + day] + 1; row <= last; row++) variance[row] = forecasts[day];
  }
  return variance;
}

/** `variance` is the forecast before each of the `returns`. */
function advance(
  state: State,
  days: Days,
  design: Design,
  returns: ArrayLike<number>,
  variance: Float64Array,
): State {
  const last = design.level.length - 1;
  return {
    ...state,
    recent: appendRecent(state.recent, days.measure, Math.max(...state.lags)),
    regressors: last < 0 ? state.regressors : design.columns.map((values) => values[last]),
    unmeasured: days.unmeasured,
    shocks: appendShocks(state.shocks, returns, variance),
  };
}

function scaleOf({ returns }: Rows, { index, measure }: Days): number {
  if (!returns) return 1;
  const scale = closeToCloseFactor(pick(returns, index), measure);
  if (scale > 0) return scale;
  throw new VolcastError('INVALID_DATA', 'The price never changes. Check its column, or pass rv alone.');
}

async function fitHar(
  kind: HarKind,
  rows: Rows,
  options: Options,
  context: FitContext<State>,
): Promise<Estimate<State>> {
  const chosen = measureOf(kind, rows, options);
  const days = daysOf(rows, chosen);
  const lags = ascending(options.lags);
  const least = Math.max(...lags) + LEAST_DAYS;
  if (days.index.length < least) {
    const cause = `${kind} needs ${plural(least, 'row')} with a positive ${chosen.measure}, and the series has ${count(days.index.length)}.`;
    throw new VolcastError('TOO_FEW_ROWS', `${cause} Use a longer sample, or another model.`);
  }
  const layout = { kind, lags, leverage: options.leverage, centre: mean(days.detail) };
  const design = designOf([], days, layout);
  const measure = days.measure.subarray(-design.level.length);
  const horizons = supportedHorizons(ascending([1, ...options.horizons]), measure.length);
  const problem = { kind, method: options.method, design, measure };
  const solutions = await Promise.all(horizons.map((horizon) => regress(problem, horizon, quiet(context))));

  const regressions = solutions.map(({ regression }) => regression);
  const estimates = { kind, scale: scaleOf(rows, days), regressions };
  const forecasts = oneStep(estimates, design);
  const dynamics = dynamicsOf(forecasts, estimates.scale * mean(days.measure));
  const inForce = varianceByRow(rows.length, days, forecasts, NaN);
  const response =
    rows.returns && (await responseOf(inForce, rows.returns, dynamics.correlations[1], quiet(context)));
  const start = {
    ...chosen,
    ...layout,
    ...estimates,
    dynamics,
    ...(response && { response }),
    recent: [],
    regressors: [],
    shocks: [],
  };
  const named = (values: number[]): Record<string, number> =>
    Object.fromEntries(parameterNames(layout).map((name, j) => [name, values[j]]));
  const [{ regression, standardErrors }] = solutions;
  const filled = hasLongGap(days, rows.length) ? daysOf(rows, chosen, { scale: estimates.scale }) : days;
  const whole = filled === days ? design : designOf([], filled, layout);
  const variance =
    filled === days ? inForce : varianceByRow(rows.length, filled, oneStep(estimates, whole), NaN);
  // A backtest takes no risk from the shocks, and carrying them would slow every step.
  const returns = (!context.horizons && rows.returns) || [];
  const skipped = withReturns(rows).length - days.index.length;
  const note = `${plural(skipped, 'row')} without a positive ${chosen.measure} had no part in the fit.`;
  return {
    status: 'converged',
    parameters: named(regression.coefficients),
    ...(!context.horizons && { standardErrors: named(standardErrors()) }),
    longRun: volatilityOf(dynamics.longRun, rows.periodsPerYear),
    ...(rows.returns && { scale: estimates.scale }),
    details: { measure: chosen.measure, residualVariance: regression.residualVariance },
    notes: skipped > 0 ? [note] : [],
    state: advance(start, filled, whole, returns, variance),
  };
}

function define<const Kind extends HarKind>(
  kind: Kind,
  summary: string,
  needs = 'rv',
): Forecaster<Kind, typeof OPTIONS, State> {
  return defineForecaster({
    name: kind,
    summary,
    needs: `${needs}, or prices with high and low`,
    target: 'variance',
    options: OPTIONS,
    state: schema,
    requirements: (rows, options) => ({
      columns: measureOf(kind, rows, options).columns,
      minimumRows: Math.max(...options.lags) + LEAST_DAYS,
    }),
    fit: (rows, options, context) => fitHar(kind, rows, options, context),
    async update(state, rows) {
      const { scale, recent, unmeasured } = state;
      const days = daysOf(rows, state, { scale, last: recent[recent.length - 1], unmeasured });
      const [next] = directForecasts(state);
      const design = designOf(recent, days, state);
      const variance = varianceByRow(rows.length, days, oneStep(state, design), next.variance);
      return advance(state, days, design, rows.returns ?? [], variance);
    },
    forecast(state, request) {
      const path = pathThrough(directForecasts(state), state.dynamics, request.horizon);
      return withBands(path, state.dynamics, request);
    },
    shocks: (state) => state.shocks,
    response: (state) => state.response,
    async inSample(state, all) {
      const rows = withReturns(all);
      const days = daysOf(rows, state, { scale: state.scale });
      const forecasts = oneStep(state, designOf([], days, state));
      const variance = varianceByRow(rows.length, days, forecasts, state.dynamics.longRun);
      return { variance: Array.from(variance), residuals: Array.from(rows.returns ?? []) };
    },
  });
}

export const har = define('har', 'Realized variance on its daily, weekly and monthly means (Corsi)');
export const logHar = define('log-har', 'HAR in logs, with the lognormal correction');
export const harq = define('harq', 'HAR that trusts a day less when it was measured badly', 'rv and rq');
export const shar = define('shar', 'HAR with the last day split into rises and falls', 'rv and rsv_down');
