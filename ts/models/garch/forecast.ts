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

export async function forecast(
  { spec, core, carry, shocks }: GarchState,
  request: ForecastRequest,
  options: GarchOptions,
): Promise<VariancePath> {
  const { horizon, bands, seed, method = 'auto' } = request;
  const paths = request.paths ?? Math.min(DEFAULT_PATHS, Math.ceil(DEFAULT_VALUES / horizon));
  const simulate = method !== 'auto';
  const simulated =
    bands || (horizon > 1 && (simulate || !hasClosedForm(spec))) ? checkSimulation(paths, horizon) : 0;
  const wanted: Sent<Core.ForecastRequest> = {
    horizon,
    simulate,
    shocks: method === 'bootstrap' ? boundedShocks(shocks) : undefined,
    bands,
    paths,
    seed,
  };
  const future = futureData(spec, carry, horizon, options.regressorLag, request.regressors);
  const path = await call(
    'garch.forecast',
    [spec, core, future, wanted],
    request,
    simulated * stepCost(spec),
  );
  return { ...(bands ? path : { variance: path.variance, mean: path.mean }), target: 'variance' };
}
