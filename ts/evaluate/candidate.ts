/** A registered model or a user's own, as the backtest drives it. */
import { VolcastError } from '../base/errors.js';
import type { Context } from '../engine/context.js';
import type { VarianceStep, RateStep } from '../models/api/forecast.js';
import type { FitContext, FitStatus, ForecastRequest, Target } from '../models/forecaster.js';
import { DEFAULT_RISK_PATHS, riskOf } from '../models/api/risk.js';
import { pathFrom } from '../models/shared/resumption.js';
import type { Position } from '../models/shared/screened.js';
import type { Resolved } from '../models/resolve.js';
import { withReturns } from '../series/rows.js';
import { COLUMNS, type Rows } from '../series/series.js';

type Awaitable<Value> = Value | Promise<Value>;

/** A copy of the rows that a model may see. It is a valid series, and where there are prices each has its return. */
export type Window = Omit<Rows, 'intraday'>;

/** A model of your own, for `compare`. Its windows run one after another, oldest first. */
export interface CustomModel<State = unknown> {
  name: string;
  /** Set `rv` if it forecasts `rv` itself. By default it forecasts close-to-close variance, and is scaled as others are. */
  basis?: 'returns' | 'rv';
  /** Estimates on a training window. Throw, or return a state whose `status` is `failed`, to use the last good fit. */
  fit(series: Window, context: FitContext<State>): Awaitable<State>;
  /** Moves the state over one new row. */
  update(state: State, rows: Window): Awaitable<State>;
  /** The variance, or for rates the price, of each step up to `horizon`. A lone number holds for every step. */
  forecast(
    state: State,
    request: { horizon: number },
  ): Awaitable<
    number | ArrayLike<number> | readonly (Pick<VarianceStep, 'variance'> | Pick<RateStep, 'value'>)[]
  >;
}

export interface Candidate {
  label: string;
  /** Absent for a user's own model. */
  resolved?: Resolved;
  basis: 'returns' | 'rv';
  fit(
    rows: Rows,
    context: FitContext<unknown>,
  ): Promise<{ state: unknown; status: FitStatus; notes?: string[] }>;
  update(state: unknown, rows: Rows, context: Context): Promise<unknown>;
  forecast(position: Position, request: ForecastRequest): Promise<ArrayLike<number>>;
  /** One step ahead, at each level. */
  valueAtRisk?(position: Position, levels: number[], context: Context): Promise<number[]>;
}

export function registeredCandidate(resolved: Resolved): Candidate {
  const { forecaster, options, label } = resolved;
  return {
    label,
    resolved,
    basis: 'returns',
    fit: (rows, context) => forecaster.fit(rows, options, context),
    update: (state, rows, context) => forecaster.update(state, rows, options, context),
    async forecast(position, request) {
      const path = await pathFrom(resolved, position, request);
      return path.target === 'rate' ? path.value : path.variance;
    },
    async valueAtRisk(position, levels, context) {
      const method = forecaster.riskMethod ?? 'parametric';
      const request = { ...context, levels, horizons: [1], method, paths: DEFAULT_RISK_PATHS };
      return (await riskOf(resolved, position, request)).map((figure) => figure.valueAtRisk);
    },
  };
}

/** A view's buffer would still hold the later rows, and a model could write to it. */
function windowOf(all: Rows): Window {
  const rows = withReturns(all);
  const { length, units, periodsPerYear } = rows;
  const regressors = Object.entries(rows.regressors).map(([name, values]) => [name, values.slice()]);
  const window: Window = { length, units, periodsPerYear, regressors: Object.fromEntries(regressors) };
  for (const name of [...COLUMNS, 'time'] as const) if (rows[name]) window[name] = rows[name].slice();
  return window;
}

export function isCustomModel(model: unknown): model is CustomModel {
  return (
    typeof model === 'object' && model !== null && !('model' in model) && ('name' in model || 'fit' in model)
  );
}

export function customCandidate(model: CustomModel, target: Target): Candidate {
  const lacking = (['fit', 'update', 'forecast'] as const).find((name) => typeof model[name] !== 'function');
  const { name, basis = 'returns' } = model;
  if (lacking || typeof name !== 'string' || name === '' || !['returns', 'rv'].includes(basis)) {
    const cause = `A model of your own has no valid ${lacking ?? (name && typeof name === 'string' ? 'basis' : 'name')}.`;
    throw new VolcastError(
      'INVALID_OPTION',
      `${cause} Give { name, fit, update, forecast }, and optionally basis: 'rv'.`,
    );
  }
  const field = target === 'rate' ? 'value' : 'variance';
  return {
    label: name,
    basis,
    async fit(rows, context) {
      const state = await model.fit(windowOf(rows), context);
      return { state, status: Object(state).status === 'failed' ? 'failed' : 'converged' };
    },
    update: async (state, rows) => model.update(state, windowOf(rows)),
    async forecast({ state }, { horizon }) {
      const steps = await model.forecast(state, { horizon });
      if (typeof steps === 'number') return new Array<number>(horizon).fill(steps);
      const listed = (Object(steps)[field] ?? steps ?? []) as ArrayLike<unknown>;
      return Array.from(listed, (step) => (typeof step === 'number' ? step : Object(step)[field]) as number);
    },
  };
}
