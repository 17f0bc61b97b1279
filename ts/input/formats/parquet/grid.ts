/** A Parquet file of prices as a grid. */
import type { ParquetParsers, SchemaElement } from 'hyparquet';
import { LIMITS } from '../../../base/limits.js';
import { sum } from '../../../base/math.js';
import { quote } from '../../../base/text.js';
import { DAY, MINUTE } from '../../../series/time.js';
import { cachedOffsets } from '../../cells/zones.js';
import { type Cell, type Grid, namedGrid, NOT_PLAIN } from '../../grid.js';
import { checkSize, type Log, refusal, tooLarge } from '../../log.js';
import type { Seekable } from '../bytes.js';
import { type ColumnFacts, columnFacts } from './arrow-schema.js';
import { clockUnit, damagedParquet, isStamp, openParquet } from './file.js';
import { periodStart } from './periods.js';

/** A value takes about this much memory once it is decoded, however well it was packed. */
const BYTES_PER_VALUE = 8;
const FIRST_DAY = Date.UTC(1000, 0, 1);
const LAST_DAY = Date.UTC(9999, 0, 1);
/** A long file has each date many times, and this many are written only once. */
const KEPT_STAMPS = 50_000;
/** Milliseconds, since a `Date` for each row would take most of the time. */
const PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: Number,
  timestampFromMicroseconds: (count) => Math.floor(Number(count) / 1e3),
  timestampFromNanoseconds: (count) => Number(count / 1_000_000n),
  dateFromDays: (days) => days * DAY,
};

/** Writes an instant as the local time that the file's author saw, with its offset. */
function stampWriter(zone?: string): (time: number) => string {
  const offsetAt = zone ? cachedOffsets(zone) : undefined;
  const pad = (value: number): string => String(Math.floor(value)).padStart(2, '0');
  const write = (time: number): string => {
    if (!(time > FIRST_DAY && time < LAST_DAY)) return '';
    if (!offsetAt) return new Date(time).toISOString().replace(/(?:\.000)?Z/, '');
    const minutes = Math.trunc(offsetAt(time) / MINUTE);
    const offset = `${minutes < 0 ? '-' : '+'}${pad(Math.abs(minutes) / 60)}:${pad(Math.abs(minutes) % 60)}`;
    return new Date(time + MINUTE * minutes).toISOString().replace('Z', offset);
  };
  const written = new Map<number, string>();
  return (time) => {
    const known = written.get(time);
    if (known !== undefined) return known;
    const text = write(time);
    if (written.size < KEPT_STAMPS) written.set(time, text);
    return text;
  };
}

/** How the numbers of a column are written, if they stand for times. */
function timeWriter(
  element: SchemaElement,
  { zone, frequency }: ColumnFacts,
  log: Log,
): ((value: number) => string) | undefined {
  const { name, logical_type: type, converted_type } = element;
  const isLocal = type?.type === 'TIMESTAMP' && !type.isAdjustedToUTC;
  const stamp = stampWriter(isStamp(element) && !isLocal ? zone : undefined);
  if (isStamp(element) || type?.type === 'DATE' || converted_type === 'DATE') return stamp;
  const perMillisecond = clockUnit(element);
  if (perMillisecond) return (count) => stamp(count / perMillisecond).slice('YYYY-MM-DDT'.length);
  if (frequency === undefined) return undefined;
  const startOf = periodStart(frequency);
  if (startOf) return (count) => stamp(startOf(count));
  const cause = `has periods of ${quote(frequency)} in ${quote(name)}, which volcast cannot date.`;
  throw refusal('UNREADABLE_FILE', log, `${cause} Write them as timestamps.`);
}

/** One row of names, or two where pandas wrote pairs such as "('Close', 'SPY')". */
function headerOf(names: string[]): string[][] {
  const levels = names.map((name) => /^\('(.*)', '(.*)'\)$/.exec(name)?.slice(1) ?? [name, '']);
  const [upper, lower] = [0, 1].map((level) =>
    levels.map((pair) => pair[level].replace(/^__index_level_\d+__$/, '')),
  );
  return lower.some(Boolean) ? [upper, lower] : [upper];
}

async function load(file: Seekable, log: Log): Promise<Grid> {
  const { metadata, columns: fields, groups, read } = await openParquet(file, PARSERS);
  const [names, length] = [fields.map(({ name }) => name), sum(groups)];
  checkSize(log, length, names.length);
  const stated = metadata.row_groups.reduce((total, group) => total + Number(group.total_byte_size), 0);
  if (Math.max(stated, BYTES_PER_VALUE * length * names.length) > LIMITS.unpackedBytes)
    throw tooLarge(log, 'unpacks to more than', LIMITS.unpackedBytes, 'Keep fewer rows or columns.');

  const parts: Map<string, unknown[]>[] = [];
  let start = 0;
  for (const rows of groups) parts.push(await read(names, start, (start += rows)));
  const columns = names.map((name) => {
    const [first = [], ...rest] = parts.map((part) => part.get(name) ?? []);
    return rest.length > 0 ? first.concat(...rest) : first;
  });
  const facts = columnFacts(metadata);
  const writers = fields.map((element) => timeWriter(element, facts.get(element.name) ?? {}, log));

  const cellAt = (index: number, column: number): Cell => {
    const value = columns[column][index];
    if (typeof value === 'string') return value.trim();
    const number = typeof value === 'bigint' || typeof value === 'number' ? Number(value) : NaN;
    return Number.isFinite(number) ? (writers[column]?.(number) ?? number) : '';
  };
  const header = headerOf(names);
  return {
    ...namedGrid(header, length, (index, wanted = Infinity) => {
      const cells: Cell[] = [];
      while (cells.length < Math.min(wanted, columns.length)) cells.push(cellAt(index, cells.length));
      return cells;
    }),
    plainNumbers(index, into) {
      for (let column = 0; column < columns.length; column++) {
        const value = columns[column][index - header.length];
        into[column] =
          typeof value === 'number' && !writers[column] ? value : value === null ? NaN : NOT_PLAIN;
      }
      return true;
    },
  };
}

export function parquetGrid(file: Seekable, log: Log): Promise<Grid> {
  return load(file, log).catch((error) => damagedParquet(log, error));
}
