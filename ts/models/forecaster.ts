/** The contract between a model and everything that uses models. */
import type * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import type { Json } from '../base/json.js';
import type { Checked, Schema } from '../base/options.js';
import type { Warning } from '../base/warnings.js';
import type { Context } from '../engine/context.js';
import type { Core } from '../engine/operations.js';
import { type Position, type RiskFigure, type RiskRequest } from '../risk/figures.js';
import type { OutsideName } from '../series/outside.js';
import type { ColumnName, Rows } from '../series/series.js';
import type { Volatility } from './shared/volatility.js';

/** `boundary` is a valid fit that lies on a constraint. */
export type FitStatus = 'converged' | 'boundary' | 'failed';

/** What a model forecasts: the variance of returns, or the price itself. */
export type Target = 'variance' | 'rate';

/** The coverage of a rate model's intervals, unless `bands` sets it. */
export const RATE_COVERAGE = 0.95;

/** What a fit reports. Fields appear where the model has them, and no number is NaN or infinite. */
export interface FitSummary {
  status: FitStatus;
  parameters: Record<string, number>;
  standardErrors?: Record<string, number>;
  /** All three kinds of standard error of a likelihood fit; `standardErrors` is one of them. */
  standardErrorsBy?: Partial<Record<'hessian' | 'outerProduct' | 'robust', Record<string, number>>>;
  logLikelihood?: number;
  aic?: number;
  bic?: number;
  /** The share of a shock to variance that is left after one period. */
  persistence?: number;
  /** Periods until half of a shock is gone. */
  halfLife?: number;
  /** The level that forecasts tend to. */
  longRun?: Volatility;
  /** The factor that turns the measure a model was fitted on into close-to-close variance. */
  scale?: number;
  /** What only this kind of model has: members, rules, importances, candidates. */
  details?: Record<string, Json>;
  /** What was assumed, and what to know about the estimates. */
  notes?: string[];
}

/** What a model says of its current state: the figures of its summary that follow it, and what it reads from outside. */
export interface Reading extends Pick<FitSummary, 'longRun' | 'scale' | 'details'> {
  /** Absent for a model that can read nothing from outside. */
  reads?: OutsideName[];
  warnings?: Warning[];
}

export interface Estimate<State> extends FitSummary {
  /** Plain JSON data: all that `update` and `forecast` need. */
  state: State;
}

/** What a model needs of a series. The frame checks it before `fit` and `update`. */
export interface Requirements {
  /** The columns that it reads. `returns` is met by prices too. */
  columns: ColumnName[];
  regressors?: string[];
  minimumRows: number;
}

export interface FitContext<State> extends Context {
  /** A fit on an earlier window. It may speed a search, but must not change where the search ends. */
  previous?: State;
  /** Set by a backtest to the horizons that it will ask for. It reads only `status` and `state`. */
  horizons?: number[];
}

export interface ForecastRequest extends Context {
  horizon: number;
  /** The coverage of bands or intervals. A rate model gives `RATE_COVERAGE` without it. */
  bands?: number;
  /** How to look past the first step where there is a choice. */
  method?: 'auto' | 'simulation' | 'bootstrap';
  paths?: number;
  /** Set in a halt, when no one knows on which weekday trading will resume. */
  isHalted?: boolean;
  /** Known future values of regressors, from the first step on. */
  regressors?: Record<string, number[]>;
}

/** Close-to-close variance for each step, or that of `rv` itself when the series has no returns. */
export interface VariancePath {
  target: 'variance';
  variance: number[];
  /** The band, also as variances. */
  lower?: number[];
  upper?: number[];
  /** The forecast of `rv` itself, from a model whose variance is no fixed multiple of that. */
  rv?: number[];
  /** The expected return of each step, where it is not zero. */
  mean?: number[];
  /** Further fields for each step, such as quantiles or components. */
  extras?: Record<string, Json>[];
}

/** The price itself for each step, with its interval. */
export interface RatePath {
  target: 'rate';
  value: number[];
  lower: number[];
  upper: number[];
}

export type Path = VariancePath | RatePath;

/** The path of a model that is known to forecast variance. */
export function ofVariance(path: Path): VariancePath {
  if (path.target === 'variance') return path;
  throw new VolcastError('INTERNAL', 'A forecast of the rate was taken for one of variance.');
}

export interface WalkRequest extends Context, Pick<Position, 'side'> {
  horizon: number;
  /** Of one-step value at risk. */
  levels: number[];
}

export interface RefitRequest<State> extends FitContext<State>, WalkRequest {
  /** The first row of each window, and the row after its last. Each is long enough for the model. */
  windows: [start: number, end: number][];
}

/** What a backtest needs of a window that was fitted well. */
export interface Refit<State> {
  state: State;
  status: Exclude<FitStatus, 'failed'>;
  /** The variance of each step. */
  path: number[];
  /** One step ahead, at each level. */
  risk: RiskFigure[];
}

/** Conditional figures for each row that has a return, known before that row. */
export interface SamplePath {
  variance: number[];
  /** Returns less their conditional mean. */
  residuals: number[];
  /** The slow component of the variance. */
  slow?: number[];
  /** The probability of each regime, given the rows up to and with this one, and given all of them. */
  filtered?: number[][];
  smoothed?: number[][];
}

/**
 * A model: three operations on plain data. Everything learned comes from the rows given to `fit`;
 * `update` moves the state over new rows with no re-estimation; neither changes its arguments.
 */
export interface Forecaster<
  Name extends string = string,
  Entries extends v.ObjectEntries = v.ObjectEntries,
  State = unknown,
> {
  name: Name;
  /** One line for `volcast models`. */
  summary: string;
  /** What it needs, in words. */
  needs: string;
  target: Target;
  /** Built with `option` of base/options.ts. */
  options: Entries;
  /** For options that are newer than the model: what a saved model that lacks them was fitted with. */
  formerDefaults?: Record<string, unknown>;
  /** Checks the state of a saved model. */
  state: Schema<unknown, State>;
  /** For each change to the state's layout, oldest first, what turns the old layout into the new. */
  migrations?: ((state: unknown) => unknown)[];
  requirements(rows: Rows, options: Checked<Entries>): Requirements;
  fit(rows: Rows, options: Checked<Entries>, context: FitContext<State>): Promise<Estimate<State>>;
  update(state: State, rows: Rows, options: Checked<Entries>, context: Context): Promise<State>;
  forecast(state: State, request: ForecastRequest, options: Checked<Entries>): Promise<Path>;
  /**
   * A fast path for backtests: exactly what `fit`, `forecast` and `risk` give on each window of `rows`, all at once.
   * For a window that it gives nothing for, those are called.
   */
  refit?(
    rows: Rows,
    request: RefitRequest<State>,
    options: Checked<Entries>,
  ): Promise<(Refit<State> | undefined)[]>;
  /**
   * A fast path between fits, for a model of returns alone: what `update`, `forecast` and `risk` give after each of
   * `returns`, and the last state. Where it gives nothing, those are called.
   */
  walk?(
    state: State,
    returns: Float64Array,
    request: WalkRequest,
  ): Promise<{ state: State; steps: Pick<Refit<State>, 'path' | 'risk'>[] } | undefined>;
  /** For a state that holds a price: the state as it would be had every price been `factor` times as large. */
  rebase?(state: State, factor: number): State;
  /** For a model that reads from outside the series, or whose summary moves with its state. */
  read?(state: State, periodsPerYear: number): Reading;
  /** Takes in the `implied` and `market` of the state's last `row` again, as they may have come late. */
  revise?(state: State, row: Rows, context: Context): Promise<State>;
  /** For each step, what its weekday, time of day or news multiplies its variance by. The judge allows for it. */
  pattern?(state: State, steps: number): number[] | undefined;
  /** Recent returns divided by their forecast volatility, for filtered historical simulation. */
  shocks?(state: State): number[];
  /** How a shock moves later variance. Without it or `risk`, the variance of each step is taken as known. */
  response?(state: State): Core.Response | undefined;
  /** The method of `risk` when none is asked for; `parametric` if absent. */
  riskMethod?: RiskRequest['method'];
  /** Risk from the model's own dynamics. Without it, risk comes from `forecast` and `shocks`. */
  risk?(state: State, request: RiskRequest, options: Checked<Entries>): Promise<RiskFigure[]>;
  /** The news impact curve: the variance of the second step, were the first to bring each of these standardised shocks. */
  impact?(state: State, shocks: number[], options: Checked<Entries>, context: Context): Promise<number[]>;
  /** Runs the fitted model over a sample from its start. */
  inSample?(state: State, rows: Rows, options: Checked<Entries>, context: Context): Promise<SamplePath>;
}

/** Infers a forecaster's name, options and state from its definition. */
export function defineForecaster<const Name extends string, Entries extends v.ObjectEntries, State>(
  forecaster: Forecaster<Name, Entries, State>,
): Forecaster<Name, Entries, State> {
  return forecaster;
}
