/** The series that callers hand in, and the checked rows that models work on. */
import type { Warning } from '../base/warnings.js';
import type { EXCHANGES, Holidays } from './calendar/holidays.js';

/** Realized measures, named as in the CSV of `volcast realized`. All but `rq` are variances. */
export const MEASURES = ['rv', 'bv', 'medrv', 'rsv_down', 'rsv_up', 'rk', 'rq'] as const;
/** Columns that may come as another series, to be joined by time. */
export const JOINED = ['implied', 'market'] as const;
export const COLUMNS = [
  'prices',
  'returns',
  'open',
  'high',
  'low',
  ...MEASURES,
  'volume',
  ...JOINED,
] as const;
export const PRICES = ['prices', 'open', 'high', 'low'] as const;
export const TIMED_COLUMNS = [...COLUMNS, 'levels', 'time'] as const;

export type Measure = (typeof MEASURES)[number];
export type ColumnName = (typeof COLUMNS)[number];
/** Whether a return of one percent is written 0.01 or 1. With `changes`, figures are in the column's own units. */
export type Units = 'decimal' | 'percent' | 'changes';

/** What turns a return or a volatility in these units into percent. Changes stay as they are. */
export function toPercent(units: Units): number {
  return units === 'decimal' ? 100 : 1;
}

export function isMeasure(name: string): name is Measure {
  return (MEASURES as readonly string[]).includes(name);
}

/** What was read from a file. */
export interface InputSummary {
  column: string;
  /** Set by `readSymbols`. */
  symbol?: string;
  /** Usable rows. */
  observations: number;
  periodsPerYear: number;
  /** Whatever was skipped, reordered or assumed. */
  notes: string[];
  /** Doubts that only the file gives reason for. A fit adds them to its own. */
  warnings?: Warning[];
  first: { time?: string; value: number };
  /** `coverage` is the last row's over the usual, where the file has that column and the row falls short. */
  last: { time?: string; value: number; coverage?: number };
}

/** `{ prices }`, `{ returns }` or `{ rv }`, oldest first, with any other columns of the same length. */
export interface Series extends Partial<
  Record<Exclude<ColumnName, (typeof JOINED)[number]>, ArrayLike<number>>
> {
  /** ISO 8601 text, `Date`s or epoch milliseconds, ascending. Text that names no zone is UTC. */
  time?: ArrayLike<string | number | Date>;
  /** An implied-volatility index, in any units: a value for each row, or a dated series to be joined. */
  implied?: ArrayLike<number> | Series;
  /** The prices of a market index, likewise. */
  market?: ArrayLike<number> | Series;
  /** The times of scheduled news, past and future, written as `time` is. */
  events?: ArrayLike<string | number | Date>;
  /** The days on which the market is closed. By default they are recognised from the rows. */
  holidays?: (typeof EXCHANGES)[number] | 'none' | ArrayLike<string | number | Date>;
  /** Whether to model the differences of `prices`, which may then be zero or negative. `returns` are taken as such. */
  changes?: boolean;
  /** Further columns by name, for models that take regressors. */
  regressors?: Record<string, ArrayLike<number>>;
  /** The units of `returns` and `rv`. Inferred, with a note, when absent. */
  units?: Units;
  periodsPerYear?: number;
  /** Set by `readSeries`. */
  input?: InputSummary;
}

/**
 * Checked columns of equal length. `prices` and `returns` have no gaps, except that `returns[0]` is NaN
 * when the first price has none before it. The other columns mark a gap with NaN.
 * Measures are in the square of the returns' units.
 */
export interface Rows extends Partial<Record<ColumnName, Float64Array>> {
  length: number;
  /** Epoch milliseconds. */
  time?: Float64Array;
  /** With `changes`, the values whose differences are the returns. There are then no `prices`. */
  levels?: Float64Array;
  /** These two belong to the whole series, and every part of it has them whole. */
  events?: Float64Array;
  holidays?: Holidays;
  regressors: Record<string, Float64Array>;
  /** The units of `returns`, and so of every result. */
  units: Units;
  periodsPerYear: number;
  /** Whether times have a time of day, as opposed to being calendar dates. */
  intraday: boolean;
}

/** What tells a series from the others of its file. */
export function seriesName(input?: Pick<InputSummary, 'column' | 'symbol'>): string {
  return input?.symbol ?? input?.column ?? '';
}
