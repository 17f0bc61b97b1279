/** A fitted model as users hold and store it. */
import type { Json } from '../../base/json.js';
import { without } from '../../base/objects.js';
import type { Warning } from '../../base/warnings.js';
import type { Fingerprint } from '../../series/fingerprint.js';
import type { Screened, ScreenedState } from '../shared/screened.js';
import type { Calendar } from '../../series/calendar/calendar.js';
import type { ColumnName, Rows, Units } from '../../series/series.js';
import type { FitSummary, Target } from '../forecaster.js';

/** Raise it, and add a migration to open.ts, whenever a stored field changes its meaning. */
export const FORMAT_VERSION = 1;

/** The sample that a model has seen: what `update` and `forecast` need to carry on from its end. */
export interface Sample {
  /** Rows seen so far, updates included. */
  rows: number;
  columns: ColumnName[];
  regressors: string[];
  /** What the series' measures are multiplied by to match its returns. */
  measureFactor: number;
  intraday: boolean;
  calendar?: Calendar;
  /** Epoch milliseconds. */
  lastTime?: number;
  lastPrice?: number;
  lastReturn?: number;
  /** The rest is absent from a model that release 0.1 saved. */
  /** With `changes`, in place of `lastPrice`. */
  lastLevel?: number;
  lastImplied?: number;
  /** The last few events, and all to come. */
  events?: number[];
  screened?: Screened;
  fingerprint?: Fingerprint;
  /** A last row that follows the one before by fewer milliseconds than this is a partial period. */
  leastGap?: number;
  /** Warnings that last until the next fit, beside those of the screen. */
  doubts?: Warning[];
}

/** The last time, price and return, of those that the rows have. */
export function endOf({ time, prices, levels, returns, implied }: Rows): Partial<Sample> {
  const lastImplied = implied?.findLast(Number.isFinite);
  return {
    ...(lastImplied && { lastImplied }),
    ...(time && { lastTime: time.at(-1) }),
    ...(prices && { lastPrice: prices.at(-1) }),
    ...(levels && { lastLevel: levels.at(-1) }),
    ...(returns && { lastReturn: returns.at(-1) }),
  };
}

/** Plain data: it survives `JSON.stringify` and `structuredClone`. */
export interface FittedModel extends FitSummary {
  formatVersion: number;
  model: string;
  options: Record<string, Json>;
  target: Target;
  /** Whether forecasts speak of close-to-close returns or, for a series without any, of `rv` itself. */
  basis: 'returns' | 'rv';
  units: Units;
  periodsPerYear: number;
  /** Rows that the parameters were estimated on. */
  observations: number;
  notes: string[];
  /** Why its figures may be wrong; empty when all is well. A model that release 0.1 saved gets them at its next update. */
  warnings: Warning[];
  sample: Sample;
  state: unknown;
  /** Of the layout of `state`, which is the model's own. Absent means 1. */
  stateVersion?: number;
}

export function screenedStateOf({ state, sample }: FittedModel): Partial<ScreenedState> {
  return { state, screened: sample.screened };
}

/** What a decimal return is multiplied by to be in a model's units. */
export function returnFactor({ units }: FittedModel): number {
  return units === 'percent' ? 100 : 1;
}

/** The `fit` of the command line's JSON: a model without its working state. */
export type FitReport = Omit<FittedModel, 'formatVersion' | 'sample' | 'state'>;

export function reportOf(model: FittedModel): FitReport {
  return without(model, 'formatVersion', 'sample', 'state');
}
