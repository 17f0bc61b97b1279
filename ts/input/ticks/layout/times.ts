/** Which columns hold the time, and how it is written. */
import { commonest, share } from '../../../base/lists.js';
import { dateOf, type DateOrder, daysOf, epochUnit, parseStamp, type Stamp } from '../../cells/dates.js';
import { MILLISECOND } from '../core.js';
import { instantOf } from '../columns.js';
import type { Options } from '../options.js';
import { cellsOf, columnNamed, columnsOf, meaningsOf, type Table } from './table.js';

/** The rows that show what kind a column is, and the share of them that must agree. */
const [JUDGED_ROWS, MOST] = [12, 0.6];
const EPOCH = /^\d{9,19}(?:[.,]\d+)?$/;
/** YYYYMMDD with HHMM, HHMMSS or HHMMSSfff. As epochs, these would lie before 1977 or after 2500. */
const COMPACT = /^((?:19|20)\d\d[01]\d[0-3]\d)([0-2]\d[0-5]\d(?:[0-5]\d(?:\d{3})?)?)$/;
const CLOCK = /^\d\d?:\d\d|^\d{1,9}(?:\.\d+)?$/;
/** What spreadsheets and pandas add to a date. */
const MIDNIGHT = /[ T]0?0:00[0:.]*Z?$/;
/** Without a name to go by, only a number in these years is taken for an epoch. */
const LIKELY = [Date.UTC(1980, 0), Date.UTC(2060, 0)];
/** The times that the core takes. */
const [FROM, UNTIL] = [Date.UTC(1900, 0), Date.UTC(2200, 0)];

/** A date with its time of day, a date alone, or a count from 1970. */
type Kind = 'stamp' | 'date' | 'epoch';

export interface TimeColumns {
  /** The date and the time of day, which are one column for a whole stamp. */
  columns: [number, number];
  epoch: boolean;
  /** The digits of a time of day with no marks, whose leading zeros may be missing; otherwise 0. */
  clockDigits: number;
}

function writtenStamp(text: string): Stamp | undefined {
  return parseStamp(text.replace(COMPACT, '$1 $2'));
}

/** The written stamp of a row, taken apart. */
export function stampOf(
  row: string[],
  { columns: [date, clock], clockDigits }: TimeColumns,
): Stamp | undefined {
  if (date === clock) return writtenStamp(row[date] ?? '');
  const [whole, ...fraction] = (row[clock] ?? '').split('.');
  return writtenStamp(
    `${row[date]?.replace(MIDNIGHT, '')} ${[whole.padStart(clockDigits, '0'), ...fraction].join('.')}`,
  );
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
  return !stamp?.months && daysOf(stamp).some((day) => day >= FROM && day < UNTIL);
}

function isLikelyEpoch(text: string): boolean {
  const time = parseInt(text) * epochUnit(parseInt(text));
  return EPOCH.test(text) && time >= LIKELY[0] && time < LIKELY[1];
}

function kindOf(table: Table, column: number, named: boolean, options: Options): Kind | undefined {
  const cells = cellsOf({ ...table, rows: table.rows.slice(-JUDGED_ROWS) }, column);
  const most = (test: (cell: string) => boolean): boolean => share(cells, test) >= MOST;
  const isNumber = most((cell) => /^\d+(?:[.,]\d+)?$/.test(cell));
  if (options.epochUnit && isNumber && named) return 'epoch';
  if (isNumber && !most((cell) => cell.length === 8 || COMPACT.test(cell)))
    return most(named ? (cell) => EPOCH.test(cell) : isLikelyEpoch) ? 'epoch' : undefined;
  if (!most(isDate)) return undefined;
  return most((cell) => /\d[:h]\d\d|^\d{8}[ T_;-]?\d{4}|\d[ T_]\d\d[.-]?\d\d[.-]?\d\d/.test(cell))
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
function countsUp(table: Table, column: number): boolean {
  const values = cellsOf(table, column).map(Number);
  return commonest(values.slice(1).map((value, at) => value - values[at])) === 1;
}

export function findTime(table: Table, options: Options): TimeColumns | undefined {
  const given = options.timeColumn?.split(',').map((name) => columnNamed(table, name, '`timeColumn`'));
  if (given && given.length > 1) return withClock(table, given[0], given[1]);
  const roles = meaningsOf(table);
  const isNamed = (column: number): boolean =>
    given !== undefined || ['date', 'time'].includes(roles[column].role);
  const found = (given ?? columnsOf(table)).flatMap((column): (TimeColumns & { rank: number[] })[] => {
    const named = isNamed(column) || (!table.header && column === 0 && !!options.epochUnit);
    const kind = kindOf(table, column, named, options);
    if (!kind) return [];
    const [cells, epoch] = [cellsOf(table, column), kind === 'epoch'];
    const digits = epoch ? cells[0].split(/[.,]/)[0].length : Infinity;
    const rank = [+isNamed(column), Math.min(Math.ceil((digits - 2) / 3), 4), +!countsUp(table, column)];
    const isClock = (other: number): boolean => {
      const clocks = cellsOf(table, other);
      const unnamed = other === column + 1 && (!table.header || clocks[0]?.includes(':'));
      // Beside a whole stamp, a bare number is a size or a price.
      const written = kind === 'stamp' ? /^\d\d?:\d\d/ : table.header ? CLOCK : /^\d\d?:\d\d|^\d{5,9}$/;
      return (
        other !== column && (unnamed || isNamed(other)) && share(clocks, (cell) => written.test(cell)) >= MOST
      );
    };
    const lacksClock = kind === 'date' || cells.every((cell) => MIDNIGHT.test(cell));
    const clock = lacksClock ? columnsOf(table).find(isClock) : undefined;
    if (clock !== undefined) return [{ ...withClock(table, column, clock), rank }];
    return kind === 'date' ? [] : [{ columns: [column, column], epoch, clockDigits: 0, rank }];
  });
  // A name decides; then milliseconds or finer, since trade numbers reach the size of seconds; then the first.
  return found.sort((a, b) => b.rank.map((value, at) => value - a.rank[at]).find(Boolean) ?? 0)[0];
}
