/** The series that callers hand in, and the checked rows that models work on. */
import type { Warning } from '../base/warnings.js';

/** Realized measures, named as in the CSV of `volcast realized`. All but `rq` are variances. */
export const MEASURES = ['rv', 'bv', 'medrv', 'rsv_down', 'rsv_up', 'rk', 'rq'] as const;
export const COLUMNS = ['prices', 'returns', 'open', 'high', 'low', ...MEASURES] as const;
export const PRICES = ['prices', 'open', 'high', 'low'] as const;
export const TIMED_COLUMNS = [...COLUMNS, 'time'] as const;

export type Measure = (typeof MEASURES)[number];
export type ColumnName = (typeof COLUMNS)[number];
/** Whether a return of one percent is written 0.01 or 1. */
export type Units = 'decimal' | 'percent';

/** What turns a return or a volatility in these units into percent. */
export function toPercent(units: Units): number {
  return units === 'percent' ? 1 : 100;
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
export interface Series extends Partial<Record<ColumnName, ArrayLike<number>>> {
  /** ISO 8601 text, `Date`s or epoch milliseconds, ascending. Text that names no zone is UTC. */
  time?: ArrayLike<string | number | Date>;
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
