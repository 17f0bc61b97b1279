/** Checking a caller's series, column by column. */
import { VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { count } from '../base/text.js';
import { joinByTime } from './join.js';
import { checkEvents, checkHolidays } from './outside.js';
import { type ColumnName, COLUMNS, isMeasure, JOINED, type Rows, type Series } from './series.js';
import { formatTime, parseTime, startOfDay } from './time.js';

export type Columns = Pick<
  Rows,
  ColumnName | 'length' | 'time' | 'levels' | 'events' | 'holidays' | 'regressors'
>;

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

function checkValues(
  name: ColumnName | `regressor ${string}`,
  values: Float64Array,
  changes = false,
): Float64Array {
  const measure = isMeasure(name);
  const mayHaveGaps = measure || ['open', 'high', 'low', ...JOINED].includes(name);
  const isPositive = name === 'prices' ? !changes : JOINED.some((joined) => joined === name);
  const least = isPositive ? Number.MIN_VALUE : measure ? 0 : -Number.MAX_VALUE;
  for (let i = firstOutside(values, least); i < values.length; i++) {
    const value = values[i];
    if ((value >= least && value < Infinity) || (mayHaveGaps && Number.isNaN(value))) continue;
    const cause = `${name} at index ${i} is ${value}`;
    if (!Number.isFinite(value))
      throw invalid(`${cause}, and must be a finite number. Remove that row or fill it in.`);
    if (measure) throw invalid(`${cause}, and a variance cannot be negative. Correct or remove that row.`);
    if (name !== 'prices') throw invalid(`${cause}, and must be positive. Give NaN where it is missing.`);
    throw invalid(
      `${cause}, and a log return needs a positive price. Cut the sample there, pass returns, or set \`changes\`.`,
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

/** Volume is only a hint, so whatever is no positive number counts as not known. */
function volumeOf(given: ArrayLike<unknown>, length: number): Float64Array | undefined {
  if (given.length !== length) return undefined;
  const volume = new Float64Array(length);
  for (let row = 0; row < length; row++) {
    const value = Number(given[row]);
    volume[row] = value > 0 && value < Infinity ? value : NaN;
  }
  return volume;
}

const isSeries = (given: ArrayLike<number> | Series): given is Series =>
  typeof given === 'object' && !Array.isArray(given) && !ArrayBuffer.isView(given);

/** The main column of `other` on the rows of `columns`. If it ends just before them, that is added to `notes`. */
function joinSeries(name: string, { time, length }: Columns, other: Series, notes?: string[]): Float64Array {
  const theirs = checkColumns(other);
  const values = (theirs.prices ?? theirs.returns ?? theirs.rv) as Float64Array;
  if (!time && !theirs.time && theirs.length === length) return values;
  if (!time || !theirs.time || theirs.length === 0)
    throw invalid(
      `${time ? `\`${name}\`` : 'The series'} has no dates, so \`${name}\` cannot be joined. Add them.`,
    );
  const { values: joined, lastUsed = NaN } = joinByTime(name, time, { time: theirs.time, values });
  if (lastUsed === theirs.time.at(-1) && lastUsed < startOfDay(time[length - 1]) && joined[length - 1] > 0)
    notes?.push(
      `\`${name}\` ends at ${formatTime(lastUsed, false)}, and its value there serves the later rows.`,
    );
  return joined;
}

/** A regressor from another series. Throws if a row has no value of it. */
function joinedRegressor(name: string, series: Series, other: Series): Float64Array {
  const columns = checkColumns(series);
  const values = joinSeries('regressor', columns, other);
  const [first, last] = [values.findIndex(Number.isNaN), values.findLastIndex(Number.isNaN)];
  if (first < 0 || !columns.time) return values;
  const [from, to] = [columns.time[first], columns.time[last]].map((time) => formatTime(time, false));
  const cause = `The regressor ${name} has no recent value on rows from ${from} to ${to}.`;
  throw invalid(`${cause} Give a file that covers them, or leave them out with \`from\` or \`to\`.`);
}

/**
 * The series with the main column of `other` as its regressor `name`. Each row gets the last value that was known at
 * its close. Read a series that may be negative with `changes`. Throws if a row has no recent value.
 *
 * @example
 * const joined = withRegressor(series, 'level', series);
 */
export function withRegressor<Own extends Series>(series: Own, name: string, other: Series): Own {
  return { ...series, regressors: { ...series.regressors, [name]: joinedRegressor(name, series, other) } };
}

function checkOutside(series: Series, columns: Columns, notes?: string[]): void {
  for (const name of JOINED) {
    const given = series[name];
    if (!given) continue;
    if (isSeries(given) && !given.prices)
      throw invalid(`\`${name}\` has no prices. Give the levels of the index, and not its returns.`);
    const values = isSeries(given)
      ? joinSeries(name, columns, given, notes)
      : numbers(name, given, columns.length);
    columns[name] = checkValues(name, values);
  }
  if (series.events) columns.events = checkEvents(series.events, columns.time);
  if (series.holidays) columns.holidays = checkHolidays(series.holidays);
}

/** Copies a series into typed columns, or says what is wrong with it and where. What was assumed goes to `notes`. */
export function checkColumns(series: Series, notes?: string[]): Columns {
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
    if (name === 'implied' || name === 'market') continue;
    const values = series[name];
    if (!values) continue;
    columns[name] =
      name === 'volume'
        ? volumeOf(values, length)
        : checkValues(name, numbers(name, values, length), series.changes);
  }
  for (const [name, values] of Object.entries(series.regressors ?? {})) {
    columns.regressors[name] = checkValues(`regressor ${name}`, numbers(`regressor ${name}`, values, length));
  }
  if (series.time) columns.time = times(series.time, length);
  checkOutside(series, columns, notes);
  return columns;
}
