/** The slow way through a Parquet file, for what the core does not decode: hyparquet's values, a row group at a time. */
import type { ParquetParsers, SchemaElement } from 'hyparquet';
import { yieldToEventLoop } from '../../../engine/local.js';
import { DAY, formatTime } from '../../../series/time.js';
import { clockUnit, isStamp } from '../../formats/parquet/file.js';
import { columnsJob, fromNanoseconds, instantOf, ROWS_PER_JOB } from '../columns.js';
import { type Layout, MILLISECOND } from '../core.js';
import type { Columns, Job } from '../feed.js';
import type { Options } from '../options.js';
import { LEXICON } from '../text/lexicon.js';
import { kindOf } from './fields.js';

export const PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: (count) => MILLISECOND * Number(count),
  timestampFromMicroseconds: Number,
  timestampFromNanoseconds: fromNanoseconds,
  dateFromDays: (days) => formatTime(days * DAY, false),
};

/** A value as a CSV file would spell it. */
export function spell(value: unknown, element: SchemaElement): string {
  const type = element.logical_type;
  if (value === null || value === undefined) return '';
  if (type?.type !== 'TIME' && !isStamp(element))
    return String(value)
      .replace(/[\t\n]/g, ' ')
      .trim();
  const time = Number(value) / ((clockUnit(element) ?? MILLISECOND) / MILLISECOND);
  const date = new Date(Math.floor(time / MILLISECOND)).toJSON()?.slice(0, -1) ?? '';
  const text = date + String(Math.floor(time % MILLISECOND)).padStart(3, '0');
  if (type?.type === 'TIME') return text.slice('YYYY-MM-DDT'.length);
  return type?.type === 'TIMESTAMP' && !type.isAdjustedToUTC ? text : `${text}Z`;
}

/** Rows whose time or price is text go through the parser of text, as time, bid, ask, symbol and event. */
function textJob(start: number, values: unknown[][], elements: SchemaElement[], columns: Columns): Job {
  const lines: string[] = [];
  for (let row = start; row < Math.min(start + ROWS_PER_JOB / 8, values[0].length); row++)
    lines.push(values.map((column, at) => spell(column[row], elements[at])).join('\t'));
  const { time, stamp, symbol, decimal, events, scale } = columns;
  const layout: Layout = {
    separator: '\t'.charCodeAt(0),
    decimal: decimal.charCodeAt(0),
    stamp,
    fields: [values.length, values.length],
    time: [0, time[0] === time[1] ? 0 : 1],
    sides: [2, 3],
    symbol: symbol && { ...symbol, column: 4 },
    events: events && { ...events, column: values.length - 1 },
    scale,
    lexicon: LEXICON,
  };
  return { input: { text: layout }, attachment: new TextEncoder().encode(lines.join('\n')), cost: 0 };
}

/** The columns that `valueJobs` needs, in its order. */
export function neededColumns({ time, sides, symbol, events }: Columns): number[] {
  return [...time, ...sides, ...[symbol, events].flatMap((label) => label?.column ?? [])];
}

/** The scans of one row group. `isWhole` says that one column holds a stamp or an epoch. */
export async function* valueJobs(
  values: unknown[][],
  elements: SchemaElement[],
  columns: Columns,
  isWhole: boolean,
  { epochUnit }: Options,
): AsyncGenerator<Job> {
  const [[times, , bids, asks, symbols], { symbol, events, scale }] = [values, columns];
  const asText =
    !isWhole || events || scale || elements.slice(0, 4).some((element) => kindOf(element) === 'text');
  const unit = isStamp(elements[0]) ? 'us' : epochUnit;
  const labels = symbol ? { wanted: symbol, cells: symbols } : undefined;
  for (let start = 0; start < times.length; start += asText ? ROWS_PER_JOB / 8 : ROWS_PER_JOB) {
    yield asText
      ? textJob(start, values, elements, columns)
      : columnsJob(start, (row) => instantOf(times[row], unit), bids, asks, labels);
    await yieldToEventLoop();
  }
}
