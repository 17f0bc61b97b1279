/** A backtest's fast paths. A warm refit or a step is so short that a call for each would cost as much as the work. */
import { call } from '../../engine/call.js';
import type { Core, Sent } from '../../engine/operations.js';
import type { Rows } from '../../series/series.js';
import type { Refit, RefitRequest, WalkRequest } from '../forecaster.js';
import type { RiskRequest } from '../../risk/figures.js';
import { riskFigures, riskInput } from '../../risk/paths.js';
import { costOf, fitSettings } from './estimate.js';
import { hasClosedForm, stepCost } from './forecast.js';
import { regressorNames } from './inputs.js';
import { candidates, factsOf, type GarchOptions, type Spec } from './options.js';
import type { GarchState } from './state.js';

/** Fits that take longer, in rough milliseconds, gain little here and would report their progress too seldom. */
const LONGEST_FIT = 8;
/** The most work in one call, were no fit to gain from its warm start. A call that runs in place cannot pause. */
const LONGEST_CALL = 16;
/** What a fit usually costs from the last one's estimates, as a share of one from scratch. */
const WARM_SHARE = 0.3;

/** Whether a model reads returns alone, and forecasts with no simulation. */
function isPlain(spec: Spec, horizon: number): boolean {
  const returnsAlone = regressorNames(spec).length === 0 && !factsOf(spec.recursion).needsRv;
  return returnsAlone && (horizon === 1 || hasClosedForm(spec));
}

const oneStepOf = (request: WalkRequest): RiskRequest => ({
  ...request,
  horizons: [1],
  method: 'parametric',
  paths: 0,
});

export async function walk(
  state: GarchState,
  returns: Float64Array,
  request: WalkRequest,
): Promise<{ state: GarchState; steps: Pick<Refit<GarchState>, 'path' | 'risk'>[] } | undefined> {
  const [{ spec, core }, { horizon, seed }, oneStep] = [state, request, oneStepOf(request)];
  if (!isPlain(spec, horizon)) return undefined;
  const ahead = [{ horizon, simulate: false, paths: 0, seed }, riskInput(oneStep, []).input] as const;
  const found = await call(
    'garch.walk',
    [spec, core, returns, ahead],
    request,
    returns.length * horizon * stepCost(spec),
  );
  const steps = found.steps.map(([path, losses]) => ({ path, risk: riskFigures(oneStep, losses) }));
  return { state: { ...state, core: found.state }, steps };
}

export async function refit(
  recursion: string,
  { returns }: Rows,
  request: RefitRequest<GarchState>,
  options: GarchOptions,
): Promise<(Refit<GarchState> | undefined)[]> {
  const [spec, ...others] = candidates(recursion, options);
  const { windows, horizon, seed } = request;
  const longest = Math.max(...windows.map(([start, end]) => end - start));
  const cost = costOf(spec, longest) + horizon * stepCost(spec);
  if (!returns || !isPlain(spec, horizon) || others.length > 0 || cost > LONGEST_FIT) return [];

  const oneStep = oneStepOf(request);
  const input: Omit<Sent<Core.RefitRequest>, 'windows'> = {
    fit: {
      ...fitSettings(options, request),
      spec,
      data: { returns, measure: [], meanRegressors: [], regressors: [] },
      previous: request.previous?.core,
    },
    forecast: { horizon, simulate: false, paths: 0, seed },
    risk: riskInput(oneStep, []).input,
  };
  // The first row of prices has no return.
  const left = windows.map(([start, end]): [number, number] => [
    start + Number(Number.isNaN(returns[start])),
    end,
  ]);
  const calls: Promise<(Core.Refit | null)[]>[] = [];
  while (left.length > 0) {
    const some = left.splice(0, Math.floor(LONGEST_CALL / cost));
    calls.push(call('garch.refit', { ...input, windows: some }, request, WARM_SHARE * cost * some.length));
  }
  return (await Promise.all(calls)).flat().map((found) =>
    found
      ? {
          state: { spec, core: found.state, carry: { regressors: [] }, shocks: [] },
          status: found.bound ? 'boundary' : 'converged',
          path: found.variance,
          risk: riskFigures(oneStep, found.losses),
        }
      : undefined,
  );
}
