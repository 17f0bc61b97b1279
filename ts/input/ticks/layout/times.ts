/** Which columns hold the time, and how it is written. */
import { commonest, share } from '../../../base/lists.js';
import { DAY, formatTime, SECOND } from '../../../series/time.js';
import {
  dateOf,
  type DateOrder,
  daysOf,
  epochUnit,
  fromSerial,
  parseStamp,
  type Stamp,
} from '../../cells/dates.js';
import { keyOf } from '../../cells/names.js';
import { CALENDAR_DAY } from '../../cells/vocabulary.js';
import { MILLISECOND } from '../core.js';
import { instantOf } from '../columns.js';
import type { Options } from '../options.js';
import { cellsOf, columnNamed, columnsOf, meaningsOf, type Table } from './table.js';

/** The rows that show what kind a column is, and the share of them that must agree. */
const [JUDGED_ROWS, MOST] = [12, 0.6];
const EPOCH = /^\d{9,19}(?:[.,]\d+)?$/;
/** YYYYMMDD with HHMM, HHMMSS or HHMMSSfff. As epochs, these would lie before 1977 or after 2500. */
const COMPACT = /^((?:19|20)\d\d[01]\d[0-3]\d)([0-2]\d[0-5]\d(?:[0-5]\d(?:\d{3})?)?)$/;
const CLOCK = /^(?:0D)?\d\d?:\d\d|^\d{1,9}(?:\.\d+)?$/;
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
  /** A `written` stamp has its date. `clock` and `seconds` are times of day alone. */
  form: 'written' | 'epoch' | 'serial' | 'clock' | 'seconds';
  /** The midnight of a time of day alone; or what is added to a serial date. */
  day?: number;
  /** The digits of a time of day with no marks, whose leading zeros may be missing; otherwise 0. */
  clockDigits: number;
}

function writtenStamp(text: string): Stamp | undefined {
  return parseStamp(text.replace(COMPACT, '$1 $2'));
}

/** The written stamp of a row, taken apart. */
export function stampOf(
  row: string[],
  { columns: [date, clock], clockDigits, form, day = 0 }: TimeColumns,
): Stamp | undefined {
  if (form !== 'written' && form !== 'clock') return undefined;
  if (form === 'written' && date === clock) return writtenStamp(row[date] ?? '');
  const written = form === 'clock' ? formatTime(day, false) : row[date]?.replace(MIDNIGHT, '');
  const [whole, ...fraction] = (row[clock] ?? '').replace(/^0D/, '').split('.');
  return writtenStamp(`${written} ${[whole.padStart(clockDigits, '0'), ...fraction].join('.')}`);
}

/** The time of a row in milliseconds, as its clock shows it if it names no zone; NaN if it has none. */
export function timeOf(row: string[], time: TimeColumns, order: DateOrder, { epochUnit }: Options): number {
  const count = Number(row[time.columns[0]]?.replace(',', '.'));
  if (time.form === 'epoch') return instantOf(count, epochUnit) / MILLISECOND;
  if (time.form === 'serial') return (time.day ?? 0) + fromSerial(count);
  if (time.form === 'seconds') return (time.day ?? 0) + SECOND * count;
  const stamp = stampOf(row, time);
  if (!stamp) return NaN;
  const own = stamp.orders.includes(order) ? order : stamp.orders[0];
  return dateOf(...stamp.fields, own) + stamp.clock - (stamp.offset || 0);
}

export function hasTime(row: string[], time: TimeColumns): boolean {
  const isWritten = time.form === 'written' || time.form === 'clock';
  return isWritten ? stampOf(row, time) !== undefined : /^\d+(?:[.,]\d+)?$/.test(row[time.columns[0]] ?? '');
}

function isDate(text: string): boolean {
  const stamp = writtenStamp(text);
  return !stamp?.months && daysOf(stamp).some((day) => day >= FROM && day < UNTIL);
}

function isLikelyEpoch(text: string): boolean {
  const time = parseInt(text) * epochUnit(parseInt(text));
  return EPOCH.test(text) && time >= LIKELY[0] && time < LIKELY[1];
}

const isMidnight = (epoch: string): boolean => (parseInt(epoch) * epochUnit(parseInt(epoch))) % DAY === 0;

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

export function clockDigitsOf(cells: string[]): number {
  const lengths = cells.map((cell) => /^\d+(?=$|\.)/.exec(cell)?.[0].length ?? 0);
  const longest = Math.max(...lengths);
  // Four digits are HHMM only if all have four: 9:30 would otherwise be 93000.
  return longest === 0 ? 0 : longest > 6 ? 9 : lengths.every((length) => length === 4) ? 4 : 6;
}

function withClock(table: Table, date: number, clock: number): TimeColumns {
  return { columns: [date, clock], form: 'written', clockDigits: clockDigitsOf(cellsOf(table, clock)) };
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
    const isCalendar = CALENDAR_DAY.test(keyOf(table.header?.[column] ?? ''));
    const rank = [
      +isNamed(column),
      Math.min(Math.ceil((digits - 2) / 3), 4),
      +!countsUp(table, column),
      +isCalendar,
    ];
    const isClock = (other: number): boolean => {
      const clocks = cellsOf(table, other);
      if (kindOf(table, other, false, options) === 'date' && roles[other].role === 'date') return false;
      const unnamed = other === column + 1 && (!table.header || clocks[0]?.includes(':'));
      // Beside a whole stamp, a bare number is a size or a price.
      const written = kind === 'stamp' ? /^\d\d?:\d\d/ : table.header ? CLOCK : /^\d\d?:\d\d|^\d{5,9}$/;
      return (
        other !== column && (unnamed || isNamed(other)) && share(clocks, (cell) => written.test(cell)) >= MOST
      );
    };
    const lacksClock =
      kind === 'date' || cells.every((cell) => MIDNIGHT.test(cell) || (epoch && isMidnight(cell)));
    if (epoch && lacksClock)
      return [{ columns: [column, column], form: 'epoch', clockDigits: 0, rank: [0, ...rank] }];
    const clock = lacksClock ? columnsOf(table).find(isClock) : undefined;
    if (clock !== undefined) return [{ ...withClock(table, column, clock), rank: [1, ...rank] }];
    const form = epoch ? 'epoch' : 'written';
    return kind === 'date'
      ? []
      : [{ columns: [column, column], form, clockDigits: 0, rank: [+!lacksClock, ...rank] }];
  });
  // A time of day decides; then a name; then milliseconds or finer, since trade numbers reach the size of seconds;
  // then the calendar's day over the trading day; then the first.
  return found.sort((a, b) => b.rank.map((value, at) => value - a.rank[at]).find(Boolean) ?? 0)[0];
}
