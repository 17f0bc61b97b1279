/** A fitted GARCH model's variance for each step ahead. */
import { call } from '../../engine/call.js';
import type { Core, Sent } from '../../engine/operations.js';
import type { ForecastRequest, VariancePath } from '../forecaster.js';
import { checkSimulation } from '../../risk/paths.js';
import { boundedShocks } from '../../risk/shocks.js';
import { futureData } from './inputs.js';
import { factsOf, type GarchOptions, type Spec } from './options.js';
import type { GarchState } from './state.js';

const DEFAULT_PATHS = 10_000;
/** Long horizons get fewer paths by default, so that their values fit in memory. */
const DEFAULT_VALUES = 20_000_000;

/** Milliseconds for one step of one path. */
export const stepCost = ({ recursion }: Spec): number => (factsOf(recursion).longMemory ? 5e-4 : 6e-5);

/** Whether expected variance needs no simulation. */
export function hasClosedForm({ recursion, p, q }: Spec): boolean {
  return factsOf(recursion).closedForm[p <= 1 && q <= 1 ? 0 : 1];
}

/** The core's request, and how many steps it will simulate. */
export function forecastInput(
  request: ForecastRequest,
  shocks: number[],
  isClosed: boolean,
): { input: Sent<Core.ForecastRequest>; steps: number } {
  const { horizon, bands, seed, method = 'auto' } = request;
  const paths = request.paths ?? Math.min(DEFAULT_PATHS, Math.ceil(DEFAULT_VALUES / horizon));
  const simulate = method !== 'auto';
  const steps = bands || (horizon > 1 && (simulate || !isClosed)) ? checkSimulation(paths, horizon) : 0;
  const pool = method === 'bootstrap' ? boundedShocks(shocks) : undefined;
  return { input: { horizon, simulate, shocks: pool, bands, paths, seed }, steps };
}

export async function forecast(
  { spec, core, carry, shocks }: GarchState,
  request: ForecastRequest,
  options: GarchOptions,
): Promise<VariancePath> {
  const { input, steps } = forecastInput(request, shocks, hasClosedForm(spec));
  const future = futureData(spec, carry, request.horizon, options.regressorLag, request.regressors);
  const path = await call('garch.forecast', [spec, core, future, input], request, steps * stepCost(spec));
  return { ...(request.bands ? path : { variance: path.variance, mean: path.mean }), target: 'variance' };
}
