/** Views of checked rows. */
import { VolcastError } from '../base/errors.js';
import { ln } from '../base/math.js';
import { COLUMNS, type ColumnName, type Rows } from './series.js';
import { formatTime } from './time.js';

/** ln(Pt / Pt-1) for each price. The first is NaN unless `previous` gives the price before it. */
export function logReturns(prices: ArrayLike<number>, previous = NaN): Float64Array {
  const returns = new Float64Array(prices.length);
  for (let i = 0; i < prices.length; i++) returns[i] = ln(prices[i] / (i > 0 ? prices[i - 1] : previous));
  return returns;
}

/** Rows `start` up to `end`, sharing memory with the whole. */
export function sliceRows(rows: Rows, start: number, end = rows.length): Rows {
  const part: Rows = { ...rows, length: end - start, regressors: {} };
  for (const name of [...COLUMNS, 'time'] as const) {
    const values = rows[name];
    if (values) part[name] = values.subarray(start, end);
  }
  for (const [name, values] of Object.entries(rows.regressors)) {
    part.regressors[name] = values.subarray(start, end);
  }
  return part;
}

/** The rows that have a return: all, or all but the first. */
export function withReturns(rows: Rows): Rows {
  return Number.isNaN(rows.returns?.[0]) ? sliceRows(rows, 1) : rows;
}

/** A column that must be there. `user` names who needs it. */
export function columnOf(rows: Rows, name: ColumnName, user: string): Float64Array {
  const values = rows[name];
  if (values) return values;
  const wanted = name === 'returns' ? 'prices or returns' : `the column ${name}`;
  const remedy = name === 'rv' ? 'Add it, name it with --rv,' : 'Add that to the series,';
  throw new VolcastError(
    'MISSING_COLUMN',
    `${user} needs ${wanted}, which the series lacks. ${remedy} or choose another model.`,
  );
}

/** The time of a row as text, where rows are dated. */
export function timeOf(rows: Rows, index: number): string | undefined {
  return rows.time && formatTime(rows.time[index], rows.intraday);
}

/** For each origin from `first` that has `horizon` values after it, their mean. Gaps are left out. */
export function forwardMeans(values: Float64Array, first: number, horizon: number): Float64Array {
  const means = new Float64Array(values.length - first - horizon);
  for (let i = 0; i < means.length; i++) {
    let total = 0;
    let measured = 0;
    for (let row = first + i + 1; row <= first + i + horizon; row++) {
      if (Number.isNaN(values[row])) continue;
      total += values[row];
      measured++;
    }
    means[i] = total / measured;
  }
  return means;
}

/** mean(r²) / mean(measure), which turns the measure into close-to-close variance. A zero measure counts as a gap. */
export function closeToCloseFactor(returns: Float64Array, measure: Float64Array): number {
  let [squares, measured] = [0, 0];
  for (let i = 0; i < returns.length; i++) {
    if (Number.isNaN(returns[i]) || !(measure[i] > 0)) continue;
    squares += returns[i] * returns[i];
    measured += measure[i];
  }
  return squares / measured;
}
