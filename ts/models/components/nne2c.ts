/** `nne2c` and `arnn` as forecasters: the same model, with and without its trend filter. */
import * as v from 'valibot';
import { type Checked, numbers, oneOf, option, positive, withDefaults } from '../../base/options.js';
import type { Context } from '../../engine/context.js';
import { withReturns } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import { smoothing } from '../../series/trend.js';
import type { Estimate, FitContext, ForecastRequest, VariancePath } from '../forecaster.js';
import { defineForecaster } from '../forecaster.js';
import { HORIZONS_OPTION } from '../shared/direct-forecasts.js';
import { dynamicsOf, dynamicsSchema, withBands } from '../shared/dynamics.js';
import { appendShocks } from '../shared/state.js';
import { direct, directSchema, isWhole } from './direct.js';
import type { Form } from './form.js';
import { iterated, iteratedSchema } from './iterated.js';
import { ARNN_OPTIONS } from './network.js';
import { proxyOf } from './proxy.js';

const LEAST_ROWS = 100;

const OPTIONS = {
  form: option(
    oneOf(['direct', 'paper']),
    'direct: in logs, with a network for each horizon; paper: in levels, iterated',
    'direct',
  ),
  ...HORIZONS_OPTION,
  // With no decay, the units that one spike trains can rule later forecasts.
  ...withDefaults(ARNN_OPTIONS, { decay: 0.01 }),
};
type Options = Checked<typeof OPTIONS> & { lambda?: number };

/** `next` is the forecast for the next row, in units of the training mean. */
const COMMON = { next: positive, dynamics: dynamicsSchema, shocks: numbers };
const state = v.union([
  v.pipe(
    v.object({ ...directSchema.entries, ...COMMON }),
    v.check((held) => isWhole(held)),
  ),
  v.object({ ...iteratedSchema.entries, ...COMMON }),
]);
type FormState = v.InferOutput<typeof directSchema | typeof iteratedSchema>;
type State = v.InferOutput<typeof state>;

function formOf<Held extends FormState>(held: Held): Form<Held> {
  return ('components' in held ? iterated : direct) as unknown as Form<Held>;
}

/** Moves over `rows`. `variance` has the forecast of each of them, and then that of the row after. */
async function advance<Held extends FormState & Pick<State, 'next' | 'shocks'>>(
  held: Held,
  rows: Rows,
  options: Options,
  context: Context,
): Promise<{ moved: Held; forecasts: Float64Array; variance: number[] }> {
  const [moved, forecasts] = await formOf(held).advance(held, rows, options, context);
  const variance = [held.next, ...forecasts].map((value) => held.variance * value);
  const shocks = appendShocks(held.shocks, rows.returns ?? [], variance);
  return { moved: { ...moved, next: forecasts[rows.length - 1], shocks }, forecasts, variance };
}

function restarted<Held extends FormState>(held: Held): Held & Pick<State, 'next' | 'shocks'> {
  return { ...formOf(held).start(held), next: 1, shocks: [] };
}

async function fit(all: Rows, options: Options, context: FitContext<State>): Promise<Estimate<State>> {
  const rows = withReturns(all);
  const form = options.form === 'paper' ? iterated : direct;
  const { lambda = form.usualLambda(rows) } = options;
  const proxy = proxyOf(rows);
  const plan = { ...options, horizons: context.horizons ?? options.horizons };
  const { alpha, details, notes = [], ...fitted } = await form.fit(rows, { ...proxy, lambda }, plan, context);
  const { moved, forecasts } = await advance(restarted(fitted.state), rows, options, context);
  return {
    status: 'converged',
    parameters: lambda > 0 ? { lambda, alpha } : {},
    ...(proxy.measured && rows.returns && { scale: proxy.variance / proxy.unit }),
    details: { proxy: proxy.measured ? 'rv' : 'squares', ...details },
    notes: proxy.measured ? notes : ['The series has no rv, so squared returns stand in.', ...notes],
    state: { ...moved, dynamics: dynamicsOf(forecasts, 1) },
  };
}

async function forecast(held: State, request: ForecastRequest, options: Options): Promise<VariancePath> {
  const { total, long, bounded } = await formOf(held).path(held, request.horizon, options, request);
  const variance = Array.from(total, (value) => held.variance * value);
  const extras = variance.map((value, i) => ({
    ...(held.lambda > 0 && { long: held.variance * long[i], short: value - held.variance * long[i] }),
    bounded: bounded > 0 && i + 1 >= bounded,
  }));
  return { ...(await withBands(variance, held.dynamics, request)), extras };
}

export const arnn = defineForecaster({
  name: 'arnn',
  summary: 'Autoregressive network on the last few variances',
  options: OPTIONS,
  formerDefaults: { form: 'paper' },
  needs: 'rv, or else prices or returns',
  target: 'variance',
  state,
  requirements: ({ returns, rv }, { lags }) => ({
    columns: rv ? (returns ? ['returns', 'rv'] : ['rv']) : ['returns'],
    minimumRows: LEAST_ROWS + lags,
  }),
  fit: (rows, options, context) => fit(rows, { ...options, lambda: 0 }, context),
  update: async (held, rows, options, context) => (await advance(held, rows, options, context)).moved,
  forecast,
  shocks: (held) => held.shocks,
  async inSample(held, all, options, context) {
    const rows = withReturns(all);
    const { variance } = await advance(restarted(held), rows, options, context);
    return { variance: variance.slice(0, -1), residuals: Array.from(rows.returns ?? []) };
  },
});

export const nne2c = defineForecaster({
  ...arnn,
  name: 'nne2c',
  summary: 'Two components: a smooth trend and its remainder, forecast by a network (Yao and others)',
  options: {
    ...OPTIONS,
    lambda: option(smoothing, 'smoothing of the trend; set by the form and the frequency if absent'),
  },
  fit,
});
