/** Views of checked rows. */
import { VolcastError } from '../base/errors.js';
import { ln, pick } from '../base/math.js';
import type { Columns } from './check.js';
import { type ColumnName, type Rows, TIMED_COLUMNS } from './series.js';
import { formatTime } from './time.js';

/** ln(Pt / Pt-1) for each price. The first is NaN unless `previous` gives the price before it. */
export function logReturns(prices: ArrayLike<number>, previous = NaN): Float64Array {
  const returns = new Float64Array(prices.length);
  for (let i = 0; i < prices.length; i++) returns[i] = ln(prices[i] / (i > 0 ? prices[i - 1] : previous));
  return returns;
}

/** Rows of `length`, with `change` applied to every column. */
function mapRows<Table extends Columns>(
  rows: Table,
  length: number,
  change: (values: Float64Array) => Float64Array,
): Table {
  const part: Columns = { ...rows, length, regressors: {} };
  for (const name of TIMED_COLUMNS) {
    const values = rows[name];
    if (values) part[name] = change(values);
  }
  for (const [name, values] of Object.entries(rows.regressors)) part.regressors[name] = change(values);
  return part as Table;
}

/** Rows `start` up to `end`, sharing memory with the whole. */
export function sliceRows<Table extends Columns>(rows: Table, start: number, end = rows.length): Table {
  return mapRows(rows, end - start, (values) => values.subarray(start, end));
}

/** The last `count` rows, or all if there are fewer. */
export function lastRows(rows: Rows, count: number): Rows {
  return sliceRows(rows, Math.max(0, rows.length - count));
}

/** A copy of the rows at `indices`. */
export function pickRows(rows: Rows, indices: readonly number[]): Rows {
  return mapRows(rows, indices.length, (values) => pick(values, indices));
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
  if (name === 'implied' || name === 'market') {
    const cause = `${user} needs \`${name}\`, which it was fitted with.`;
    throw new VolcastError(
      'MISSING_COLUMN',
      `${cause} Give it again; a value that is late may be left blank or NaN.`,
    );
  }
  const remedy = name === 'rv' ? 'Add it, name it with `rv`,' : 'Add that to the series,';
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
  const means = new Float64Array(Math.max(0, values.length - first - horizon)).fill(NaN);
  // Four spans at a time, so that no addition waits for the one before it.
  for (let i = 0; i + 4 <= means.length; i += 4) {
    const from = first + i + 1;
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let row = from; row < from + horizon; row++) {
      a += values[row];
      b += values[row + 1];
      c += values[row + 2];
      d += values[row + 3];
    }
    means[i] = a / horizon;
    means[i + 1] = b / horizon;
    means[i + 2] = c / horizon;
    means[i + 3] = d / horizon;
  }
  // The spans that have a gap, and the last few.
  for (let i = 0; i < means.length; i++) {
    if (!Number.isNaN(means[i])) continue;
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

/** In a ratio of sums, a row may hold this share of either, or this many times the mean if that is more. */
export const [LARGEST_SHARE, LARGEST_MULTIPLE] = [0.1, 40];
const MOST_PASSES = 50;

/**
 * Σa / Σb over the rows that have both. A row that would swamp either sum is weighed down in both, until it does not.
 * `squared` takes the squares of `a`, and counts a `b` of zero as a gap.
 */
export function ratioOfSums(a: Float64Array, b: Float64Array, squared = false): number {
  let [above, below, capAbove, capBelow] = [0, 0, Infinity, Infinity];
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    let [count, mostAbove, mostBelow] = [0, 0, 0];
    above = below = 0;
    for (let i = 0; i < a.length; i++) {
      let x = squared ? a[i] * a[i] : a[i];
      let y = b[i];
      if (!(x >= 0 && (squared ? y > 0 : y >= 0))) continue;
      if (x > capAbove || y > capBelow) {
        const weight = Math.min(capAbove / x, capBelow / y);
        x *= weight;
        y *= weight;
      }
      above += x;
      below += y;
      count++;
      if (x > mostAbove) mostAbove = x;
      if (y > mostBelow) mostBelow = y;
    }
    const share = Math.max(LARGEST_SHARE, Math.min(0.5, LARGEST_MULTIPLE / count));
    [capAbove, capBelow] = [share * above, share * below];
    // The caps fall towards a limit that they never quite reach.
    if (count < LARGEST_MULTIPLE || (mostAbove <= 1.01 * capAbove && mostBelow <= 1.01 * capBelow)) break;
  }
  return above / below;
}

/** mean(r²) / mean(measure), which turns the measure into close-to-close variance. A zero measure counts as a gap. */
export function closeToCloseFactor(returns: Float64Array, measure: Float64Array): number {
  return ratioOfSums(returns, measure, true);
}
