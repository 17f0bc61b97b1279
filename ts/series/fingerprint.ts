/** What a saved model keeps of its rows, to know its series again and to see whether they have changed. */
import * as v from 'valibot';
import { counter, finite, notNegative, numbers } from '../base/options.js';
import type { Columns } from './check.js';
import type { ColumnName } from './series.js';

/** The last rows are kept one by one, and all rows as sums over blocks. Past so many blocks, each two become one. */
const [RECENT_ROWS, FIRST_SPAN, MOST_BLOCKS] = [64, 64, 128];
const MOST_DECIMALS = 9;

export const fingerprintSchema = v.pipe(
  v.object({
    /** The last returns, or values of `rv` for a series without any, and the times of the row before and of each. */
    recent: numbers,
    times: v.optional(numbers),
    /** The last decimal place of the latest prices, or else of `recent`; zero if they are not rounded. */
    tick: notNegative,
    /** The rows of each block but the last. The first row of all has no return, and is in none. */
    span: v.pipe(counter, v.minValue(1)),
    /** For each block, the sum of its squared returns, that of its `rv` or ranges, and its last time. */
    squares: numbers,
    measures: numbers,
    ends: v.optional(numbers),
    start: v.optional(finite),
  }),
  v.check(({ recent, times, squares, measures, ends }) => {
    const fits = (list: number[] | undefined, length: number): boolean => !list || list.length === length;
    return fits(times, recent.length + 1) && fits(measures, squares.length) && fits(ends, squares.length);
  }),
);
export type Fingerprint = v.InferOutput<typeof fingerprintSchema>;

/** The column that tells one series from another. */
export function valuesOf({ returns, rv }: Columns): Float64Array {
  return returns ?? rv ?? new Float64Array();
}

/** The smallest step in which these values are written, judged by the last of them. */
export function tickOf(values: ArrayLike<number>): number {
  const isWhole = (value: number): boolean =>
    !(Math.abs(value - Math.round(value)) > 1e-14 * Math.abs(value));
  let scale = 1;
  for (let i = Math.max(0, values.length - RECENT_ROWS), decimals = 0; i < values.length; i++) {
    while (!isWhole(values[i] * scale)) {
      if (++decimals > MOST_DECIMALS) return 0;
      scale *= 10;
    }
  }
  return 1 / scale;
}

/** Adds the squared returns of rows `start` up to `end` to `total`. */
export function addSquares({ returns }: Columns, start: number, end: number, total = 0): number {
  if (returns) for (let row = start; row < end; row++) total += returns[row] * returns[row];
  return total;
}

/** Likewise their `rv` or ranges. Only the columns that a model reads can have misled it. */
export function addMeasures(
  { rv, high, low }: Columns,
  columns: readonly ColumnName[],
  start: number,
  end: number,
  total = 0,
): number {
  if (rv && columns.includes('rv')) for (let row = start; row < end; row++) total += rv[row] || 0;
  else if (high && low && columns.includes('high')) {
    for (let row = start; row < end; row++) {
      const range = (high[row] - low[row]) / (high[row] + low[row]);
      if (Number.isFinite(range)) total += range * range;
    }
  }
  return total;
}

function halved(fingerprint: Fingerprint): Fingerprint {
  const pairs = (sums: number[]): number[] => sums.flatMap((sum, i) => (i % 2 ? [sums[i - 1] + sum] : []));
  return {
    ...fingerprint,
    span: 2 * fingerprint.span,
    squares: pairs(fingerprint.squares),
    measures: pairs(fingerprint.measures),
    ...(fingerprint.ends && { ends: fingerprint.ends.filter((_, i) => i % 2) }),
  };
}

/** The fingerprint after `rows`, which follow the `seen` rows of `before`. */
export function extendFingerprint(
  before: Fingerprint,
  seen: number,
  rows: Columns,
  columns: readonly ColumnName[],
): Fingerprint {
  const { time, length } = rows;
  let fingerprint = { ...before, squares: [...before.squares], measures: [...before.measures] };
  if (before.ends) fingerprint.ends = [...before.ends];
  for (let row = Number(seen === 0); row < length;) {
    const place = seen + row - 1;
    if (place === MOST_BLOCKS * fingerprint.span) fingerprint = halved(fingerprint);
    const block = Math.floor(place / fingerprint.span);
    const end = Math.min(length, row + fingerprint.span - (place % fingerprint.span));
    fingerprint.squares[block] = addSquares(rows, row, end, fingerprint.squares[block]);
    fingerprint.measures[block] = addMeasures(rows, columns, row, end, fingerprint.measures[block]);
    if (fingerprint.ends && time) fingerprint.ends[block] = time[end - 1];
    row = end;
  }
  const added = valuesOf(rows).subarray(Math.max(Number(seen === 0), length - RECENT_ROWS));
  fingerprint.recent = before.recent.slice(Math.max(0, before.recent.length + added.length - RECENT_ROWS));
  for (let i = 0; i < added.length; i++) fingerprint.recent.push(added[i] || 0);
  if (before.times && time)
    fingerprint.times = [...before.times, ...time.subarray(-RECENT_ROWS - 1)].slice(
      -fingerprint.recent.length - 1,
    );
  return fingerprint;
}

/** The fingerprint of a sample. `columns` are those that the model reads. */
export function fingerprintOf(rows: Columns, columns: readonly ColumnName[]): Fingerprint {
  const dated = rows.time && { times: [], ends: [], start: rows.time[0] };
  const tick = tickOf(rows.prices ?? rows.levels ?? valuesOf(rows));
  const empty = { recent: [], tick, span: FIRST_SPAN, squares: [], measures: [], ...dated };
  return extendFingerprint(empty, 0, rows, columns);
}
