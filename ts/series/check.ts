/** Checking a caller's series, column by column. */
import { VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { count } from '../base/text.js';
import { type ColumnName, COLUMNS, isMeasure, type Rows, type Series } from './series.js';
import { parseTime } from './time.js';

export type Columns = Pick<Rows, ColumnName | 'length' | 'time' | 'regressors'>;

function invalid(message: string): VolcastError {
  return new VolcastError('INVALID_DATA', message);
}

function checkShape(name: string, values: unknown, length: number): void {
  if (!Array.isArray(values) && !ArrayBuffer.isView(values)) {
    throw invalid(`The series' ${name} must be an array or a typed array.`);
  }
  const found = (values as ArrayLike<unknown>).length;
  if (found !== length) {
    throw invalid(
      `The series has ${count(length)} rows, but ${name} has ${count(found)}. Give every column the same length.`,
    );
  }
}

/** A copy as doubles. Null and undefined become NaN; text is refused, not converted. */
function numbers(name: string, values: ArrayLike<unknown>, length: number): Float64Array {
  checkShape(name, values, length);
  if (values instanceof Float64Array) return values.slice();
  const copy = new Float64Array(length);
  for (let i = 0; i < length; i++) {
    const value = values[i] ?? NaN;
    if (typeof value !== 'number')
      throw invalid(`${name} at index ${i} is a ${typeof value}. Convert it to a number.`);
    copy[i] = value;
  }
  return copy;
}

/** A loop of its own, which the compiler keeps tight: most columns pass it whole. */
function firstOutside(values: Float64Array, least: number): number {
  let row = 0;
  while (row < values.length && values[row] >= least && values[row] < Infinity) row++;
  return row;
}

function checkValues(name: ColumnName | `regressor ${string}`, values: Float64Array): Float64Array {
  const measure = isMeasure(name);
  const mayHaveGaps = measure || name === 'open' || name === 'high' || name === 'low';
  const least = name === 'prices' ? Number.MIN_VALUE : measure ? 0 : -Number.MAX_VALUE;
  for (let i = firstOutside(values, least); i < values.length; i++) {
    const value = values[i];
    if ((value >= least && value < Infinity) || (mayHaveGaps && Number.isNaN(value))) continue;
    const cause = `${name} at index ${i} is ${value}`;
    if (!Number.isFinite(value))
      throw invalid(`${cause}, and must be a finite number. Remove that row or fill it in.`);
    if (measure) throw invalid(`${cause}, and a variance cannot be negative. Correct or remove that row.`);
    throw invalid(
      `${cause}, and a log return needs a positive price. Cut the sample there, or pass returns.`,
    );
  }
  return values;
}

/** Whether these are times, each later than the one before. */
function isAscending(time: Float64Array): boolean {
  let row = 1;
  while (row < time.length && time[row] > time[row - 1]) row++;
  return row === time.length && !Number.isNaN(parseTime(time[0]) + parseTime(time[row - 1]));
}

function times(values: ArrayLike<unknown>, length: number): Float64Array {
  checkShape('time', values, length);
  if (values instanceof Float64Array && isAscending(values)) return values.slice();
  const time = new Float64Array(length);
  for (let i = 0; i < length; i++) {
    time[i] = parseTime(values[i]);
    if (Number.isNaN(time[i])) {
      throw invalid(
        `time at index ${i} is ${String(values[i])}. Give ISO 8601 text, a Date or epoch milliseconds.`,
      );
    }
    if (i > 0 && time[i] <= time[i - 1]) {
      throw invalid(
        `time at index ${i} is not later than the one before. Sort the rows oldest first, one for each time.`,
      );
    }
  }
  return time;
}

/** Copies a series into typed columns, or says what is wrong with it and where. */
export function checkColumns(series: Series): Columns {
  if (Array.isArray(series) || ArrayBuffer.isView(series)) {
    throw invalid('A bare array could be prices or returns. Pass { prices } or { returns }.');
  }
  const main = series?.prices ?? series?.returns ?? series?.rv;
  if (!main)
    throw new VolcastError(
      'MISSING_COLUMN',
      'A series needs prices, returns or rv. Pass { prices } or { returns }.',
    );
  const { length } = main;
  if (length > LIMITS.rows) {
    throw new VolcastError(
      'LIMIT_EXCEEDED',
      `The series has ${count(length)} rows, and the limit is ${count(LIMITS.rows)}. Use a shorter sample.`,
    );
  }
  const columns: Columns = { length, regressors: {} };
  for (const name of COLUMNS) {
    const values = series[name];
    if (values) columns[name] = checkValues(name, numbers(name, values, length));
  }
  for (const [name, values] of Object.entries(series.regressors ?? {})) {
    columns.regressors[name] = checkValues(`regressor ${name}`, numbers(`regressor ${name}`, values, length));
  }
  if (series.time) columns.time = times(series.time, length);
  return columns;
}
