/** `nne2c` and `arnn` as forecasters: the same model, with and without its trend filter. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { mean } from '../../base/math.js';
import { finite, numbers, option, positive, withDefaults } from '../../base/options.js';
import { type Context, quiet } from '../../engine/context.js';
import { oneRow } from '../../learn/matrix.js';
import { closeToCloseFactor, columnOf, withReturns } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import { filterSchema, smoothing, trendEnds, twoSidedTrend } from '../../series/trend.js';
import { dynamicsOf, dynamicsSchema, withBands } from '../shared/dynamics.js';
import {
  defineForecaster,
  type Estimate,
  type ForecastRequest,
  type Requirements,
  type VariancePath,
} from '../forecaster.js';
import { squaredReturns } from '../shared/proxy.js';
import { appendShocks } from '../shared/state.js';
import {
  ARNN_OPTIONS,
  type ArnnOptions,
  componentPaths,
  componentsSchema,
  fitComponents,
  usualLambda,
} from './components.js';

const LEAST_ROWS = 100;
/**
 * Values are kept to one part in this of their training mean. Training is chaotic, so the last bits by
 * which returns in percent differ from decimal ones would otherwise grow into another network.
 */
const RESOLUTION = 1e6;

const state = v.object({
  /** Whether the values are `rv`, as opposed to squared returns. */
  measured: v.boolean(),
  /** Their training mean, which is the unit of all below; and what it is as close-to-close variance. */
  unit: positive,
  variance: positive,
  components: componentsSchema,
  /** Zero for `arnn`, whose trend is then the series itself. */
  lambda: smoothing,
  filter: filterSchema,
  /** After the last row: the lags of the long component, the short one, and the forecast for the next row. */
  lags: v.pipe(numbers, v.minLength(1)),
  short: finite,
  next: positive,
  dynamics: dynamicsSchema,
  shocks: numbers,
});
type State = v.InferOutput<typeof state>;
type Moving = Omit<State, 'dynamics'>;

function requirements({ returns, rv }: Rows, { lags }: ArnnOptions): Requirements {
  return {
    columns: rv ? (returns ? ['returns', 'rv'] : ['rv']) : ['returns'],
    minimumRows: LEAST_ROWS + lags,
  };
}

function rawValues(rows: Rows, measured: boolean): Float64Array {
  return measured ? columnOf(rows, 'rv', 'This model') : squaredReturns(rows, 'This model');
}

/** In units of the training mean. A row that was not measured repeats the value before it. */
function valuesOf(raw: Float64Array, unit: number, before: number): Float64Array {
  let last = before;
  return raw.map(
    (value) => (last = Math.round((Number.isNaN(value) ? last : value / unit) * RESOLUTION) / RESOLUTION),
  );
}

/** Filters again at each new row. Also gives the forecast of the next row that is made at each. */
async function advance(
  state: Moving,
  rows: Rows,
  options: ArnnOptions,
  context: Context,
): Promise<[moved: Moving, forecasts: Float64Array]> {
  const keep = options.lags;
  const values = valuesOf(
    rawValues(rows, state.measured),
    state.unit,
    state.lags[state.lags.length - 1] + state.short,
  );
  const [ends, filter] = await trendEnds(
    state.filter,
    values,
    { lambda: state.lambda, keep },
    quiet(context),
  );
  const short = values.map((value, i) => value - ends[(i + 1) * keep - 1]);
  const lags = { rows: values.length, columns: keep, values: Float64Array.from(ends) };
  const { total } = await componentPaths(state.components, { lags, short }, 1, options, context);
  const forecasts = [state.next, ...total].map((value) => state.variance * value);
  const shocks = appendShocks(state.shocks, rows.returns ?? [], forecasts);
  const last = values.length - 1;
  return [
    { ...state, filter, lags: ends.slice(-keep), short: short[last], next: total[last], shocks },
    total,
  ];
}

async function fit(
  all: Rows,
  lambda: number,
  options: ArnnOptions,
  context: Context,
): Promise<Estimate<State>> {
  const rows = withReturns(all);
  const measured = rows.rv !== undefined;
  const raw = rawValues(rows, measured);
  const unit = mean(raw.filter(Number.isFinite));
  const scale = measured && rows.returns ? closeToCloseFactor(rows.returns, raw) : 1;
  if (!(unit > 0 && scale > 0)) {
    throw new VolcastError(
      'INVALID_DATA',
      'rv is zero or missing on every row. Check the column and the dates.',
    );
  }
  const values = valuesOf(raw, unit, 1);
  const long = Float64Array.from(await twoSidedTrend(values, lambda, quiet(context)));
  const { components, iterations, capped, testError } = await fitComponents(values, long, options, context);
  const variance = scale * unit;
  const opening = {
    measured,
    unit,
    variance,
    components,
    lambda,
    filter: [],
    lags: [1],
    short: 0,
    next: 1,
    shocks: [],
  };
  const [moved, forecasts] = await advance(opening, rows, options, context);
  return {
    status: 'converged',
    parameters: lambda > 0 ? { lambda, alpha: components.alpha } : {},
    ...(measured && rows.returns && { scale }),
    details: {
      proxy: measured ? 'rv' : 'squares',
      iterations,
      capped,
      testError: variance * testError,
      bounds: components.bounds.map((bound) => variance * bound),
      floor: variance * components.floor,
    },
    notes: measured
      ? []
      : ['The series has no rv, so squared returns stand in. They suit this model poorly.'],
    state: { ...moved, dynamics: dynamicsOf(forecasts, 1) },
  };
}

async function forecast(state: State, request: ForecastRequest, options: ArnnOptions): Promise<VariancePath> {
  const origins = { lags: oneRow(state.lags), short: [state.short] };
  const { total, long, bounded } = await componentPaths(
    state.components,
    origins,
    request.horizon,
    options,
    request,
  );
  const variance = Array.from(total, (value) => state.variance * value);
  const extras = variance.map((value, i) => ({
    ...(state.lambda > 0 && { long: state.variance * long[i], short: value - state.variance * long[i] }),
    bounded: bounded[0] > 0 && i + 1 >= bounded[0],
  }));
  return { ...(await withBands(variance, state.dynamics, request)), extras };
}

const shared = {
  needs: 'rv, or else prices or returns',
  target: 'variance',
  state,
  requirements,
  forecast,
  shocks: (state: State): number[] => state.shocks,
  update: async (state: State, rows: Rows, options: ArnnOptions, context: Context): Promise<State> => ({
    ...state,
    ...(await advance(state, rows, options, context))[0],
  }),
} as const;

export const arnn = defineForecaster({
  name: 'arnn',
  summary: 'Autoregressive network on the variance itself',
  // With no decay, the units that one spike trains can hold later forecasts at the upper bound.
  options: withDefaults(ARNN_OPTIONS, { decay: 0.01 }),
  ...shared,
  fit: (rows, options, context) => fit(rows, 0, options, context),
});

export const nne2c = defineForecaster({
  name: 'nne2c',
  summary: 'Two components: a smooth trend forecast by a network, and an AR(1) remainder (Yao and others)',
  options: {
    ...ARNN_OPTIONS,
    lambda: option(
      smoothing,
      'smoothing of the trend; if absent 12,960,000, or 829,440,000 for intraday rows',
    ),
  },
  ...shared,
  fit: (rows, options, context) => fit(rows, options.lambda ?? usualLambda(rows), options, context),
});
