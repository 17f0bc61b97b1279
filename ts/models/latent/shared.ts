/** What the models of crates/core/src/latent share: their options, their state, and the calls into the core. */
import * as v from 'valibot';
import { type Checked, counter, flag, numbers, oneOf, option, positive, text } from '../../base/options.js';
import { type Warning, warningOf } from '../../base/warnings.js';
import { call } from '../../engine/call.js';
import type { Context } from '../../engine/context.js';
import type { Core, EntriesOf, Sent } from '../../engine/operations.js';
import { riskFigures, riskInput } from '../../risk/paths.js';
import { columnOf, withReturns } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import type { Estimate, FitContext, Forecaster, ForecastRequest, VariancePath } from '../forecaster.js';
import { fitSettings, sampleCaveats } from '../garch/estimate.js';
import { forecastInput } from '../garch/forecast.js';
import { DISTRIBUTIONS, GARCH_OPTIONS } from '../garch/options.js';
import { summarize } from '../garch/summary.js';
import { appendRecent, KEPT_SHOCKS } from '../shared/state.js';

const { mean, fixed, errors, maxIterations } = GARCH_OPTIONS;
export const LATENT_OPTIONS = {
  dist: option(oneOf(DISTRIBUTIONS), DISTRIBUTIONS.join(', '), 'normal'),
  mean,
  fixed,
  errors,
  maxIterations,
};
type LatentOptions = Checked<typeof LATENT_OPTIONS>;

export const STATE_ENTRIES = {
  spec: v.object({
    process: text,
    size: counter,
    asymmetric: flag,
    initial: positive,
    dist: oneOf(DISTRIBUTIONS),
    constant: flag,
  } satisfies EntriesOf<Core.LatentSpec>),
  core: v.object({ scale: positive, theta: numbers, memory: numbers } satisfies EntriesOf<Core.LatentState>),
  shocks: numbers,
  collapsed: v.optional(flag),
};
export type LatentState = Checked<typeof STATE_ENTRIES>;
type Spec = LatentState['spec'];
export type Data = Sent<Core.LatentData>;

/** Milliseconds for one row of the filter, and how many such passes a fit takes. */
function costsOf({ process, size }: Spec): { row: number; passes: number } {
  if (process === 'sv') return { row: 6e-4, passes: 60 };
  return { row: 6e-5, passes: process === 'ms-garch' ? (size === 2 ? 160 : 1000) : 15 };
}
/** Every step of a path runs the filter, which on a grid is slow. */
const PATHS_ON_A_GRID = 2000;

/** For a model with no slow component. */
export function returnsOf(rows: Rows): Data {
  return { returns: columnOf(withReturns(rows), 'returns', 'This model'), starts: [], drivers: [] };
}

export async function estimate(
  form: Pick<Spec, 'process' | 'size' | 'asymmetric'> & { initial?: number },
  data: Data,
  { periodsPerYear }: Rows,
  options: LatentOptions,
  context: FitContext<unknown>,
): Promise<Estimate<LatentState> & { notes: string[] }> {
  const spec = { initial: 1, ...form, dist: options.dist, constant: options.mean === 'constant' };
  const { row, passes } = costsOf(spec);
  const request: Sent<Core.LatentRequest> = { spec, data, ...fitSettings(options, context) };
  const fit = await call('latent.fit', request, context, row * passes * data.returns.length);
  const summary = summarize(fit, options, { length: fit.observations, periodsPerYear });
  summary.notes.push(...sampleCaveats(data.returns as Float64Array));
  const shocks = fit.verified ? fit.shocks : [];
  return { ...summary, state: { spec, core: fit.state, shocks, ...(fit.collapsed && { collapsed: true }) } };
}

export function doubtsOf({ spec, collapsed }: LatentState): Warning[] {
  const cause = `Part of ${spec.process} has shrunk onto the unchanged prices, which distorts its forecast.`;
  const remedy = 'Fit on later rows with `from`, or choose another model.';
  return collapsed ? [warningOf('STALE_PRICES', `${cause} ${remedy}`)] : [];
}

export async function advance(state: LatentState, data: Data, context: Context): Promise<LatentState> {
  const { spec, core, shocks } = state;
  const cost = costsOf(spec).row * data.returns.length;
  const [moved, added] = await call('latent.update', [spec, core, data], context, cost);
  return { ...state, core: moved, shocks: appendRecent(shocks, added, KEPT_SHOCKS) };
}

export function pathOver(
  { spec, core }: LatentState,
  data: Data,
  context: Context,
): Promise<Core.LatentPath> {
  return call('latent.inSample', [spec, core, data], context, costsOf(spec).row * data.returns.length);
}

export async function forecast(
  { spec, core, shocks }: LatentState,
  request: ForecastRequest,
): Promise<VariancePath> {
  const paths = request.paths ?? (spec.process === 'sv' ? PATHS_ON_A_GRID : undefined);
  const { input, steps } = forecastInput({ ...request, paths }, shocks, true);
  const path = await call('latent.forecast', [spec, core, input], request, steps * costsOf(spec).row);
  return { ...(request.bands ? path : { variance: path.variance, mean: path.mean }), target: 'variance' };
}

/** The operations that are the same for all. */
export const LATENT = {
  target: 'variance',
  shocks: (state) => state.shocks,
  async risk({ spec, core, shocks }, request) {
    const { input, steps } = riskInput(request, shocks);
    const cost = steps * costsOf(spec).row;
    return riskFigures(request, await call('latent.risk', [spec, core, input], request, cost));
  },
  impact: ({ spec, core }, shocks, _, context) => call('latent.impact', [spec, core, shocks], context),
} satisfies Partial<Forecaster<string, v.ObjectEntries, LatentState>>;
