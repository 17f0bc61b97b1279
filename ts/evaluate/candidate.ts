/** A registered model or a user's own, as the backtest drives it. */
import { VolcastError } from '../base/errors.js';
import type { VarianceStep, RateStep } from '../models/api/forecast.js';
import type { Estimate, FitContext, ForecastRequest, Target } from '../models/forecaster.js';
import { riskOf } from '../models/api/risk.js';
import { pathFrom } from '../models/shared/resumption.js';
import { type ScreenedState, type Updater, updaterOf } from '../models/shared/screened.js';
import type { Resolved } from '../models/resolve.js';
import type { RiskFigure, RiskRequest } from '../risk/figures.js';
import { withReturns } from '../series/rows.js';
import { COLUMNS, type Rows } from '../series/series.js';

/** Enough for a mean over many windows, at a fifth of the cost of one forecast's. */
const RISK_PATHS = 20_000;
/** At least so many paths lie in the tail. */
const TAIL_PATHS = 20;

export const backtestPaths = (levels: number[]): number =>
  Math.max(RISK_PATHS, Math.ceil(TAIL_PATHS / Math.min(...levels)));

type Awaitable<Value> = Value | Promise<Value>;

/** A copy of the rows that a model may see. It is a valid series, and where there are prices each has its return. */
export type Window = Omit<Rows, 'intraday' | 'levels' | 'holidays'>;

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

export interface Candidate extends Updater {
  label: string;
  /** Absent for a user's own model. */
  resolved?: Resolved;
  basis: 'returns' | 'rv';
  fit(rows: Rows, context: FitContext<unknown>): Promise<Omit<Estimate<unknown>, 'parameters'>>;
  forecast(
    current: ScreenedState,
    request: ForecastRequest,
  ): Promise<{ path: ArrayLike<number>; rv?: number[] }>;
  risk?(current: ScreenedState, request: Omit<RiskRequest, 'method' | 'paths'>): Promise<RiskFigure[]>;
}

export function registeredCandidate(resolved: Resolved): Candidate {
  const { forecaster, options, label } = resolved;
  return {
    label,
    resolved,
    basis: 'returns',
    fit: (rows, context) => forecaster.fit(rows, options, context),
    ...updaterOf(resolved),
    async forecast(current, request) {
      const path = await pathFrom(resolved, current, request);
      return path.target === 'rate' ? { path: path.value } : { path: path.variance, rv: path.rv };
    },
    risk(current, request) {
      const paths = backtestPaths(request.levels);
      return riskOf(resolved, current, { ...request, method: forecaster.riskMethod ?? 'parametric', paths });
    },
  };
}

/** Copies the rows, since a view would let a custom model read later rows through its buffer, or overwrite them. */
function windowOf(all: Rows): Window {
  const rows = withReturns(all);
  const { length, units, periodsPerYear } = rows;
  const regressors = Object.entries(rows.regressors).map(([name, values]) => [name, values.slice()]);
  const window: Window = { length, units, periodsPerYear, regressors: Object.fromEntries(regressors) };
  for (const name of [...COLUMNS, 'time'] as const) if (rows[name]) window[name] = rows[name].slice();
  if (rows.events) window.events = rows.events.slice();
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
      if (typeof steps === 'number') return { path: new Array<number>(horizon).fill(steps) };
      const listed = (Object(steps)[field] ?? steps ?? []) as ArrayLike<unknown>;
      return {
        path: Array.from(listed, (step) => (typeof step === 'number' ? step : Object(step)[field]) as number),
      };
    },
  };
}
