/** What the callers of the core's path simulations share. */
import { VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { count } from '../base/text.js';
import { call } from '../engine/call.js';
import { type Context, quiet } from '../engine/context.js';
import type { Core, OutputOf, Sent } from '../engine/operations.js';
import { costOf, unitOf } from './amounts.js';
import type { RiskFigure, RiskRequest } from './figures.js';
import { boundedShocks } from './shocks.js';

/** Milliseconds for one resampled step. */
const STEP_COST = 1e-5;

/** The number of steps to simulate, if that is within the limit. */
export function checkSimulation(paths: number, horizon: number): number {
  if (paths * horizon <= LIMITS.simulatedSteps) return paths * horizon;
  const cause = `${count(paths)} paths of ${count(horizon)} steps pass the limit of ${count(LIMITS.simulatedSteps)} simulated steps.`;
  throw new VolcastError('LIMIT_EXCEEDED', `${cause} Use fewer paths or a shorter horizon.`);
}

/** The core's `Risk` for a request, its longest horizon, and how many steps it may simulate. */
export function riskInput(
  request: RiskRequest,
  shocks: number[],
): { input: Sent<Core.Risk>; longest: number; steps: number } {
  const { levels, horizons, method, paths, seed, side, value } = request;
  const longest = Math.max(...horizons);
  const input: Sent<Core.Risk> = {
    levels,
    horizons,
    paths,
    seed,
    short: side === 'short',
    unit: value === undefined ? undefined : unitOf(request),
    shocks: method === 'historical' ? boundedShocks(shocks) : undefined,
  };
  return { input, longest, steps: longest > 1 ? checkSimulation(paths, longest) : 0 };
}

/** `losses` are by horizon and then by level. */
export function riskFigures(request: RiskRequest, losses: OutputOf<'risk.along'>): RiskFigure[] {
  const { levels, horizons, side, value } = request;
  return levels.flatMap((level, i) =>
    horizons.map((horizon, j) => {
      const [valueAtRisk, expectedShortfall, costly] = losses[j][i];
      const amount = value !== undefined && {
        valueAtRisk: costOf(valueAtRisk, request),
        expectedShortfall: costOf(costly, request),
      };
      return {
        level,
        horizon,
        valueAtRisk,
        expectedShortfall,
        ...(side === 'short' && { side }),
        ...(amount && { amount }),
      };
    }),
  );
}

/** Risk from a forecast of variance, which is taken as known unless there is a `response`. `shocks` serve the historical method, and Student's t with `freedom` the other. */
export async function riskAlong(
  forecast: (request: Context & { horizon: number }) => Promise<{ variance: number[]; mean?: number[] }>,
  shocks: number[],
  request: RiskRequest,
  response?: Core.Response,
  freedom?: number,
): Promise<RiskFigure[]> {
  const { input, longest, steps } = riskInput(request, shocks);
  const { variance, mean = variance.map(() => 0) } = await forecast({ ...quiet(request), horizon: longest });
  const cost = request.method === 'historical' || response || freedom ? steps * STEP_COST : 0;
  return riskFigures(
    request,
    await call('risk.along', [variance, mean, response, freedom, input], request, cost),
  );
}
