/** Which columns hold the time, and how it is written. */
import { commonest, share } from '../../../base/lists.js';
import { dateOf, type DateOrder, epochUnit, parseStamp, type Stamp } from '../../cells/dates.js';
import { meaningOf } from '../../cells/roles.js';
import { MILLISECOND } from '../../../realized/core.js';
import { instantOf } from '../columns.js';
import type { Options } from '../../../realized/options.js';
import { cellsOf, columnNamed, columnsOf, type Table } from './table.js';

/** The rows that show what kind a column is, and the share of them that must agree. */
const [TELLING_ROWS, MOST] = [12, 0.6];
const EPOCH = /^\d{9,19}(?:[.,]\d+)?$/;
/** YYYYMMDD with HHMM, HHMMSS or HHMMSSfff. As epochs, these would lie before 1977 or after 2500. */
const COMPACT = /^((?:19|20)\d\d[01]\d[0-3]\d)([0-2]\d[0-5]\d(?:[0-5]\d(?:\d{3})?)?)$/;
const CLOCK = /^\d\d?:\d\d|^\d{1,9}(?:\.\d+)?$/;
/** Without a name to go by, only a number in these years is taken for an epoch. */
const LIKELY = [Date.UTC(1980, 0), Date.UTC(2060, 0)];

export interface TimeColumns {
  /** The date and the time of day, which are one column for a whole stamp. */
  columns: [number, number];
  epoch: boolean;
  /** The digits of a time of day with no marks, whose leading zeros may be missing; otherwise 0. */
  clockDigits: number;
}

function writtenStamp(text: string): Stamp | undefined {
  // The last is NinjaTrader's fraction, which follows a space.
  return parseStamp(text.replace(COMPACT, '$1 $2').replace(/^(\d{8} \d{6}) (\d+)$/, '$1.$2'));
}

/** The written stamp of a row, taken apart. */
export function stampOf(
  row: string[],
  { columns: [date, clock], clockDigits }: TimeColumns,
): Stamp | undefined {
  if (date === clock) return writtenStamp(row[date] ?? '');
  const [whole, ...fraction] = (row[clock] ?? '').split('.');
  return writtenStamp(`${row[date]} ${[whole.padStart(clockDigits, '0'), ...fraction].join('.')}`);
}

/** The time of a row in milliseconds, as its clock shows it if it names no zone; NaN if it has none. */
export function timeOf(row: string[], time: TimeColumns, order: DateOrder, { epochUnit }: Options): number {
  if (time.epoch) return instantOf(Number(row[time.columns[0]]?.replace(',', '.')), epochUnit) / MILLISECOND;
  const stamp = stampOf(row, time);
  if (!stamp) return NaN;
  const own = stamp.orders.includes(order) ? order : stamp.orders[0];
  return dateOf(...stamp.fields, own) + stamp.clock - (stamp.offset || 0);
}

export function hasTime(row: string[], time: TimeColumns): boolean {
  return time.epoch ? /^\d+(?:[.,]\d+)?$/.test(row[time.columns[0]] ?? '') : stampOf(row, time) !== undefined;
}

function isDate(text: string): boolean {
  const stamp = writtenStamp(text);
  const year = (order: DateOrder): number =>
    new Date(dateOf(...(stamp as Stamp).fields, order)).getUTCFullYear();
  return (
    stamp !== undefined &&
    !stamp.months &&
    stamp.orders.map(year).some((value) => value >= 1900 && value < 2200)
  );
}

function isLikelyEpoch(text: string): boolean {
  const time = parseInt(text) * epochUnit(parseInt(text));
  return EPOCH.test(text) && time >= LIKELY[0] && time < LIKELY[1];
}

function kindOf(
  table: Table,
  column: number,
  named: boolean,
  options: Options,
): 'stamp' | 'date' | 'epoch' | undefined {
  const cells = cellsOf({ ...table, rows: table.rows.slice(-TELLING_ROWS) }, column);
  const most = (test: (cell: string) => boolean): boolean => share(cells, test) >= MOST;
  const isNumber = most((cell) => /^\d+(?:[.,]\d+)?$/.test(cell));
  if (options.epochUnit && isNumber && named) return 'epoch';
  if (isNumber && !most((cell) => cell.length === 8 || COMPACT.test(cell)))
    return most(named ? (cell) => EPOCH.test(cell) : isLikelyEpoch) ? 'epoch' : undefined;
  if (!most(isDate)) return undefined;
  return most((cell) => /\d:\d\d|^\d{8}[ T_;-]?\d{4}|\d[ T_]\d\d[.-]?\d\d[.-]?\d\d/.test(cell))
    ? 'stamp'
    : 'date';
}

function withClock(table: Table, date: number, clock: number): TimeColumns {
  const cells = cellsOf(table, clock);
  const lengths = cells.map((cell) => /^\d+(?=$|\.)/.exec(cell)?.[0].length ?? 0);
  const longest = Math.max(...lengths);
  // Four digits are HHMM only if all have four: 9:30 would otherwise be 93000.
  const clockDigits = longest === 0 ? 0 : longest > 6 ? 9 : lengths.every((length) => length === 4) ? 4 : 6;
  return { columns: [date, clock], epoch: false, clockDigits };
}

/** Whether a column counts up by one, as trade numbers do, which may look like seconds. */
function counts(table: Table, column: number): boolean {
  const values = cellsOf(table, column).map(Number);
  return commonest(values.slice(1).map((value, at) => value - values[at])) === 1;
}

export function findTime(table: Table, options: Options): TimeColumns | undefined {
  const given = options.timeColumn?.split(',').map((name) => columnNamed(table, name, '`timeColumn`'));
  if (given && given.length > 1) return withClock(table, given[0], given[1]);
  const roleOf = (column: number): string => meaningOf(table.header?.[column] ?? '').role;
  const isNamed = (column: number): boolean =>
    given !== undefined || ['date', 'time'].includes(roleOf(column));
  const kinds = (given ?? columnsOf(table)).map((column) => ({
    column,
    kind: kindOf(
      table,
      column,
      isNamed(column) || (!table.header && column === 0 && !!options.epochUnit),
      options,
    ),
  }));
  const found = kinds.flatMap(({ column, kind }): (TimeColumns & { rank: number[] })[] => {
    const digits = kind === 'epoch' ? cellsOf(table, column)[0].split(/[.,]/)[0].length : Infinity;
    const rank = [+isNamed(column), Math.min(Math.ceil((digits - 2) / 3), 4), +!counts(table, column)];
    if (kind !== 'date')
      return kind ? [{ columns: [column, column], epoch: kind === 'epoch', clockDigits: 0, rank }] : [];
    const isClock = (other: number): boolean => {
      const cells = cellsOf(table, other);
      const unnamed = other === column + 1 && (!table.header || cells[0]?.includes(':'));
      const written = table.header ? CLOCK : /^\d\d?:\d\d|^\d{5,9}$/;
      return (
        other !== column && (unnamed || isNamed(other)) && share(cells, (cell) => written.test(cell)) >= MOST
      );
    };
    const clock = columnsOf(table).find(isClock);
    return clock === undefined ? [] : [{ ...withClock(table, column, clock), rank }];
  });
  // A name decides; then milliseconds or finer, since trade numbers reach the size of seconds; then the first.
  return found.sort((a, b) => b.rank.map((value, at) => value - a.rank[at]).find(Boolean) ?? 0)[0];
}
