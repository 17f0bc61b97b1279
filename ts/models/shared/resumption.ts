/**
 * Forecasts from inside a halt. The model last saw trading some rows ago, and volatility has had that long to revert.
 * So the next period is that many steps further along its path.
 */
import { mean } from '../../base/math.js';
import { quiet } from '../../engine/context.js';
import {
  type ForecastRequest,
  ofVariance,
  type Path,
  type RiskFigure,
  type RiskRequest,
} from '../forecaster.js';
import type { Position } from './screened.js';
import type { Resolved } from '../resolve.js';

/** After a year of days, a path has nothing left to forget. */
const MOST_SKIPPED = 250;
const PATHS = 1000;

/** The rows since a model last took one in. */
export function rowsHalted({ screened }: Partial<Position>): number {
  return screened?.memory.mends ? Math.min(MOST_SKIPPED, screened.memory.halted) : 0;
}

/** A model's forecast from `position`. Known future regressors belong to the next rows, so they skip nothing. */
export async function pathFrom(
  { forecaster, options }: Resolved,
  position: Partial<Position>,
  request: ForecastRequest,
): Promise<Path> {
  const skipped = request.regressors ? 0 : rowsHalted(position);
  if (skipped === 0) return forecaster.forecast(position.state, request, options);
  const path = await forecaster.forecast(
    position.state,
    { ...request, horizon: skipped + request.horizon },
    options,
  );
  const later = Object.entries(path).map(([name, steps]) => [
    name,
    Array.isArray(steps) ? steps.slice(skipped) : steps,
  ]);
  return Object.fromEntries(later) as Path;
}

/** The model's factor for the weekday or time of day of each step, if it has any. */
export function patternFrom({ forecaster }: Resolved, position: Partial<Position>, steps: number): number[] {
  const skipped = rowsHalted(position);
  return forecaster.pattern?.(position.state, skipped + steps)?.slice(skipped) ?? [];
}

/** Risk figures for the rows after the model's last, scaled to the rows after the halt. */
export async function riskAfterHalt(
  { forecaster, options }: Resolved,
  position: Partial<Position>,
  figures: RiskFigure[],
  request: RiskRequest,
): Promise<RiskFigure[]> {
  const skipped = rowsHalted(position);
  if (skipped === 0) return figures;
  const ahead = { ...quiet(request), horizon: skipped + Math.max(...request.horizons), paths: PATHS };
  const { variance } = ofVariance(await forecaster.forecast(position.state, ahead, options));
  return figures.map(({ level, horizon, valueAtRisk, expectedShortfall }) => {
    const factor = Math.sqrt(
      mean(variance.slice(skipped, skipped + horizon)) / mean(variance.slice(0, horizon)),
    );
    return {
      level,
      horizon,
      valueAtRisk: factor * valueAtRisk,
      expectedShortfall: factor * expectedShortfall,
    };
  });
}
