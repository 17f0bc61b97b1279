/**
 * Forecasts from inside a halt. The model last saw trading some rows ago, and volatility has had that long to revert.
 * So the next period is that many steps further along its path.
 */
import { mean } from '../../base/math.js';
import { quiet } from '../../engine/context.js';
import { type ForecastRequest, ofVariance, type Path } from '../forecaster.js';
import { scaledRisk } from '../../risk/amounts.js';
import type { RiskFigure, RiskRequest } from '../../risk/figures.js';
import type { ScreenedState } from './screened.js';
import type { Resolved } from '../resolve.js';

/** After a year of days, a forecast has reached its long-run level. */
const MOST_SKIPPED = 250;
const PATHS = 1000;

/** How many rows the current halt has lasted, if the model was not given them. */
export function rowsHalted({ screened }: Partial<ScreenedState>): number {
  return screened?.memory.mends ? Math.min(MOST_SKIPPED, screened.memory.halted) : 0;
}

/** A model's forecast from `current`. Known future regressors belong to the next rows, so they skip nothing. */
export async function pathFrom(
  { forecaster, options }: Resolved,
  current: Partial<ScreenedState>,
  request: ForecastRequest,
): Promise<Path> {
  const skipped = request.regressors ? 0 : rowsHalted(current);
  if (skipped === 0) return forecaster.forecast(current.state, request, options);
  const longer = { ...request, horizon: skipped + request.horizon, isHalted: true };
  const path = await forecaster.forecast(current.state, longer, options);
  const later = Object.entries(path).map(([name, steps]) => [
    name,
    Array.isArray(steps) ? steps.slice(skipped) : steps,
  ]);
  return Object.fromEntries(later) as Path;
}

/** The model's factor for the weekday or time of day of each step, if it has any. */
export function patternFrom(
  { forecaster }: Resolved,
  current: Partial<ScreenedState>,
  steps: number,
): number[] {
  const skipped = rowsHalted(current);
  return forecaster.pattern?.(current.state, skipped + steps)?.slice(skipped) ?? [];
}

/** Risk figures for the rows after the model's last, scaled to the rows after the halt. */
export async function riskAfterHalt(
  resolved: Resolved,
  current: Partial<ScreenedState>,
  figures: RiskFigure[],
  request: RiskRequest,
): Promise<RiskFigure[]> {
  if (rowsHalted(current) === 0) return figures;
  const ahead = { ...quiet(request), horizon: Math.max(...request.horizons), paths: PATHS };
  const before = ofVariance(await resolved.forecaster.forecast(current.state, ahead, resolved.options));
  const after = ofVariance(await pathFrom(resolved, current, ahead));
  return figures.map((figure) => {
    const [from, to] = [before, after].map(({ variance }) => mean(variance.slice(0, figure.horizon)));
    return scaledRisk(figure, Math.sqrt(to / from), request);
  });
}
