/** A Parquet file of prices as a grid. */
import type { FileMetaData } from 'hyparquet';
import { LIMITS } from '../../base/limits.js';
import { sum } from '../../base/math.js';
import { DAY, MINUTE } from '../../series/time.js';
import { type Cell, type Grid, namedGrid } from '../grid.js';
import { checkSize, type Log, tooLarge } from '../log.js';
import { offsetsIn } from '../cells/zones.js';
import type { Seekable } from './bytes.js';
import { clockUnit, damagedParquet, openParquet } from './parquet-file.js';

/** A value takes about this much memory once it is decoded, however well it was packed. */
const BYTES_PER_VALUE = 8;
const FIRST_DAY = Date.UTC(1000, 0, 1);
const LAST_DAY = Date.UTC(9999, 0, 1);

/** The zone that pandas recorded for its times. Parquet itself keeps only UTC. */
function zoneOf({ key_value_metadata: entries = [] }: FileMetaData): string | undefined {
  return /"timezone": "([^"]+)"/.exec(entries.find(({ key }) => key === 'pandas')?.value ?? '')?.[1];
}

/** Whole minutes ahead of UTC, for a zone's name or a fixed offset such as +05:30. */
function minutesAhead(zone: string): (time: number) => number {
  const offsetAt = offsetsIn(zone);
  const days = new Map<number, number>();
  const offsetOn = (day: number): number =>
    days.get(day) ?? (days.set(day, offsetAt(day * DAY)), offsetOn(day));
  return (time) => {
    // Asking is slow, so only a day on which the clocks change is asked about row by row.
    const day = Math.floor(time / DAY);
    return Math.trunc((offsetOn(day) === offsetOn(day + 1) ? offsetOn(day) : offsetAt(time)) / MINUTE);
  };
}

/** Writes an instant as the local time that the file's author saw, with its offset. */
function stampWriter(zone: string | undefined): (time: number) => string {
  const aheadAt = zone ? minutesAhead(zone) : undefined;
  const pad = (value: number): string => String(Math.floor(value)).padStart(2, '0');
  return (time) => {
    if (!(time > FIRST_DAY && time < LAST_DAY)) return '';
    if (!aheadAt) return new Date(time).toISOString().replace(/(?:\.000)?Z/, '');
    const minutes = aheadAt(time);
    const offset = `${minutes < 0 ? '-' : '+'}${pad(Math.abs(minutes) / 60)}:${pad(Math.abs(minutes) % 60)}`;
    return new Date(time + MINUTE * minutes).toISOString().replace('Z', offset);
  };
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
  const { metadata, columns: fields, groups, read } = await openParquet(file);
  const [names, length] = [fields.map(({ name }) => name), sum(groups)];
  checkSize(log, length, names.length);
  const stated = metadata.row_groups.reduce((total, group) => total + Number(group.total_byte_size), 0);
  if (Math.max(stated, BYTES_PER_VALUE * length * names.length) > LIMITS.unpackedBytes)
    throw tooLarge(log, 'unpacks to more than', LIMITS.unpackedBytes, 'Keep fewer rows or columns.');

  const columns = new Map(names.map((name): [string, unknown[]] => [name, []]));
  let start = 0;
  for (const rows of groups) {
    for (const [name, values] of await read(names, start, start + rows)) {
      const column = columns.get(name) ?? [];
      for (const value of values) column.push(value);
    }
    start += rows;
  }

  const [zoned, plain] = [stampWriter(zoneOf(metadata)), stampWriter(undefined)];
  const readers = fields.map((element): ((index: number) => Cell) => {
    const values = columns.get(element.name) ?? [];
    const type = element.logical_type;
    const stamp = type?.type === 'TIMESTAMP' && type.isAdjustedToUTC ? zoned : plain;
    const perMillisecond = clockUnit(element);
    return (index) => {
      const value = values[index];
      if (value instanceof Date) return stamp(value.getTime());
      if (typeof value === 'string') return value.trim();
      const number = typeof value === 'bigint' || typeof value === 'number' ? Number(value) : NaN;
      if (!Number.isFinite(number)) return '';
      return perMillisecond ? plain(number / perMillisecond).slice(11) : number;
    };
  });
  return namedGrid(headerOf(names), length, (index) => readers.map((cellAt) => cellAt(index)));
}

export function parquetGrid(file: Seekable, log: Log): Promise<Grid> {
  return load(file, log).catch((error) => damagedParquet(log, error));
}
