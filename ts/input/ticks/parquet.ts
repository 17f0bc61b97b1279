/** Parquet, one row group at a time. */
import type { ParquetParsers, SchemaElement } from 'hyparquet';
import { sum } from '../../base/math.js';
import { yieldToEventLoop } from '../../engine/local.js';
import { clockUnit, damagedParquet, isStamp, openParquet } from '../formats/parquet/file.js';
import { DAY, formatTime } from '../../series/time.js';
import { type Layout, MILLISECOND } from './core.js';
import { faultAt } from './faults.js';
import type { Columns, Preview } from './layout/preview.js';
import { findOtherTime, noTime } from './layout/other-times.js';
import { findTime } from './layout/times.js';
import type { Options } from './options.js';
import type { Seekable } from '../formats/bytes.js';
import { columnsJob, fromNanoseconds, instantOf, ROW_COST, ROWS_PER_JOB } from './columns.js';
import type { Job } from './feed.js';
import { LEXICON } from './text/lexicon.js';

const SAMPLED_ROWS = 120;
const PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: (count) => MILLISECOND * Number(count),
  timestampFromMicroseconds: Number,
  timestampFromNanoseconds: fromNanoseconds,
  dateFromDays: (days) => formatTime(days * DAY, false),
};

/** A value as a CSV file would spell it. */
function spell(value: unknown, element: SchemaElement): string {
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
  return { input: { text: [layout, null] }, attachment: new TextEncoder().encode(lines.join('\n')), cost: 0 };
}

export async function parquetPreview(bytes: Seekable, options: Options): Promise<Preview | undefined> {
  const { name, size } = bytes;
  const file = await openParquet(bytes, PARSERS).catch((error) => damagedParquet(bytes, error));
  const { columns: elements, groups } = file;
  const length = sum(groups);
  if (length === 0) return undefined;

  const read = async (wanted: SchemaElement[], start: number, end: number): Promise<unknown[][]> => {
    const found = new Map<string, unknown[] | undefined>();
    // One column at a time, so that the event loop turns between them.
    for (const column of new Set(wanted.map((element) => element.name)))
      found.set(column, (await file.read([column], start, end)).get(column));
    return wanted.map((element) => found.get(element.name) ?? []);
  };
  const rowsFrom = async (start: number, end: number): Promise<string[][]> => {
    const values = await read(elements, start, end);
    return Array.from({ length: end - start }, (_, row) =>
      elements.map((element, at) => spell(values[at][row], element)),
    );
  };
  const header = elements.map((element) => element.name);
  const rows = await rowsFrom(0, Math.min(length, SAMPLED_ROWS));
  const table = { name, header, rows, width: header.length };
  const time = findTime(table, options) ?? findOtherTime(table, options);
  if (!time) throw noTime(table);
  let isReversed = false;
  const place = (record: number): string => `${name} row ${isReversed ? length - record : record + 1}`;

  return {
    table,
    time,
    size,
    cost: length * ROW_COST,
    place,
    async *furtherRows() {
      yield* await rowsFrom(length - 1, length);
    },
    async *jobs(columns, meter, newestFirst) {
      const { symbol, events, scale } = columns;
      isReversed = newestFirst;
      const labels = [symbol, events].flatMap((label) => label?.column ?? []);
      const wanted = [...columns.time, ...columns.sides, ...labels].map((at) => elements[at]);
      const isText = wanted
        .slice(0, 4)
        .some(({ type, converted_type }) => type === 'BYTE_ARRAY' && converted_type !== 'DECIMAL');
      const unit = isStamp(wanted[0]) ? 'us' : options.epochUnit;
      let first = 0;
      const isWhole =
        time.form === 'epoch' || (time.form === 'written' && isStamp(wanted[0]) && wanted[0] === wanted[1]);
      for (const rows of newestFirst ? groups.toReversed() : groups) {
        const from = newestFirst ? length - first - rows : first;
        const stored = await read(wanted, from, from + rows);
        const values = newestFirst ? stored.map((column) => column.toReversed()) : stored;
        const [times, , bids, asks, symbols] = values;
        const timeAt = (row: number): number => {
          if (!symbol || String(symbols[row]) === symbol.name) return instantOf(times[row], unit);
          throw faultAt({ place, symbol: symbol.name }, 'symbol', first + row, String(symbols[row]));
        };
        const asText = isText || symbol?.chosen || events || scale || !isWhole;
        for (let start = 0; start < rows; start += asText ? ROWS_PER_JOB / 8 : ROWS_PER_JOB) {
          yield asText ? textJob(start, values, wanted, columns) : columnsJob(start, timeAt, bids, asks);
          await yieldToEventLoop();
        }
        first += rows;
        meter.bytes += (size * rows) / length;
      }
    },
  };
}
