/** Which columns hold the time, and in what form. */
import { best, commonest, share, shareOfSteps } from '../../../base/lists.js';
import { quote } from '../../../base/text.js';
import { kindOf, looseValueOf } from '../../cells/cells.js';
import { keyOf } from '../../cells/names.js';
import { CALENDAR_DAY } from '../../cells/vocabulary.js';
import { daysOf, epochUnit, parseStamp } from '../../cells/dates.js';
import type { Cell } from '../../grid.js';
import { type Log, refusal } from '../../log.js';
import { type Column, isUnnamed, numbersOf, OPENING_ROWS, type Table } from '../table/table.js';

export interface TimeColumns {
  date: Column;
  /** `digits` is YYYY, YYYYMM, YYMMDD, YYYYMMDD or longer. `month` is YYYY.MM. `parts` has a column each for year, month and day. */
  form: 'text' | 'digits' | 'month' | 'epoch' | 'serial' | 'parts';
  /** The columns after `date`, for `parts`. */
  parts: Column[];
  /** The time of day, where it has a column of its own. */
  clock?: Column;
}

/** Serial dates from 1908 to 2119, and from 1954 for a column that is not named as a date. */
const [FIRST_SERIAL, FIRST_UNNAMED_SERIAL, LAST_SERIAL] = [3000, 20_000, 80_000];
/** In seconds: early 1973, and 2100. */
const [SMALLEST_EPOCH, LARGEST_EPOCH] = [1e8, 4.1e9];
const HOUR_SECONDS = 3600;
/** As HHMMSS. */
const LARGEST_CLOCK = 240_000;
const NEARLY_ALL = 0.9;

/** A date written as one run of digits, with marks put in so that `parseStamp` reads it. */
export function punctuate(cell: Cell, monthly: boolean): string {
  const digits = String(cell).replace(/[.,]0+$/, '');
  if (!/^\d+$/.test(digits)) return digits;
  if (digits.length === 4) return `${digits}-01-01`;
  if (digits.length <= 6) {
    return monthly
      ? digits.replace(/^\d{4}/, '$&-')
      : digits.padStart(6, '0').replace(/(..)(..)(..)/, '$1-$2-$3');
  }
  if (digits.length > 8) return digits.replace(/^\d{8}/, '$& ');
  const isYearFirst = /^(?:1[6-9]|2[01])\d\d(?:0\d|1[0-2])/.test(digits) && digits.length === 8;
  return isYearFirst ? digits : digits.padStart(8, '0').replace(/(..)(..)/, '$1-$2-');
}

/** Whether six digits are YYYYMM and not YYMMDD. */
export function isMonthly(column: Column): boolean {
  return numbersOf(column).every((value) => /^(?:1[89]|20)\d\d(?:0[1-9]|1[0-2])$/.test(String(value)));
}

/** A month that is written as a number, as text. October is 2010.1. */
export function monthText(cell: Cell | undefined): string {
  const value = looseValueOf(cell);
  return Number(value.toFixed(2)) === value ? value.toFixed(2).replace('.', '-') : '';
}

/** Whether numbers are years with months for decimals, by their running from one month into the next. */
function areMonths({ cells }: Column): boolean {
  const counts = cells
    .filter((cell) => kindOf(cell) === 'number')
    .map((cell) => {
      const [, year, month] = /^([12]\d{3})-(0[1-9]|1[0-2])$/.exec(monthText(cell)) ?? [];
      return 12 * Number(year) + Number(month);
    });
  const opening = counts.slice(0, OPENING_ROWS);
  const runs = [1, -1].some((step) => shareOfSteps(opening, (a, b) => b - a === step) >= NEARLY_ALL);
  return runs && share(counts, Number.isFinite) >= NEARLY_ALL;
}

function formOf(column: Column): TimeColumns['form'] | undefined {
  if (column.kind === 'date') return 'text';
  const named = ['date', 'time', 'day', 'month', 'year'].includes(column.role);
  const free = column.role === 'unknown' || column.role === 'counter';
  if (column.kind !== 'number' || !(named || free)) return undefined;
  const values = numbersOf(column);
  if (values[0] > 1000 && values[0] < 2200 && (named || column.index === 0) && areMonths(column))
    return 'month';
  const most = (test: (value: number) => boolean): boolean => share(values, test) >= NEARLY_ALL;
  const steady = Math.max(
    shareOfSteps(values, (a, b) => b >= a),
    shareOfSteps(values, (a, b) => b <= a),
  );
  if (!named && (steady < NEARLY_ALL || new Set(values).size < 2)) return undefined;

  // Further right, a column with a name of its own must also tick like a clock: a share count may rise steadily.
  const step = commonest(values.slice(1, 20).map((value, at) => value - values[at]));
  const ticks = step !== 0 && shareOfSteps(values.slice(0, 20), (a, b) => b - a === step) > 0.5;
  if (!named && !ticks && column.index >= 2 && !isUnnamed(column)) return undefined;

  const monthly = isMonthly(column);
  const isDate = (value: number): boolean => daysOf(parseStamp(punctuate(value, monthly))).length > 0;
  const isYear = (value: number): boolean => value > 1700 && value < 2200;
  const isYearFirst = (value: number): boolean =>
    /^(?:1[89]|20)(?:\d{6}|\d{10}|\d{12}|\d{15})$/.test(String(value));
  const isSerial = (value: number): boolean =>
    value >= (named ? FIRST_SERIAL : FIRST_UNNAMED_SERIAL) && value < LAST_SERIAL;
  const padded = column.cells.some((cell) => /^0\d{5}$/.test(String(cell)));
  const spellsDates = named
    ? most((value) => value < 1e8 || isYearFirst(value)) &&
      (padded || most(isYear) || !most((value) => value < LAST_SERIAL))
    : most(isYearFirst) || (monthly && column.index === 0);
  if (spellsDates && share(values, isDate) > 0.97) return 'digits';

  const seconds = (value: number): number => (Math.abs(value) * epochUnit(value)) / 1000;
  const isEpoch = (value: number): boolean =>
    seconds(value) > SMALLEST_EPOCH && seconds(value) < LARGEST_EPOCH;
  if (share(values, isEpoch) > (named || isUnnamed(column) ? 0.3 : NEARLY_ALL)) return 'epoch';
  // Around 1970 an epoch is small, but its steps are not.
  const strides = shareOfSteps(values, (a, b) => Math.abs(b - a) >= HOUR_SECONDS) >= NEARLY_ALL;
  if (named && strides && values.some((value) => Math.abs(value) > LARGEST_CLOCK)) return 'epoch';
  const smallSteps = shareOfSteps(values.slice(0, 20), (a, b) => Math.abs(b - a) <= 31) >= NEARLY_ALL;
  const alone = (column.index === 0 || isUnnamed(column)) && smallSteps && steady === 1 && values.length > 3;
  return most(isSerial) && (named || alone) ? 'serial' : undefined;
}

/** A first column with no name that counts years. Row numbers could do the same, so it serves only for want of other dates. */
function yearsOf({ columns: [first] }: Table): TimeColumns | undefined {
  const values = isUnnamed(first) && first.kind === 'number' ? numbersOf(first) : [];
  const runs = [1, -1].some(
    (step) => shareOfSteps(values.slice(0, OPENING_ROWS), (a, b) => b - a === step) === 1,
  );
  const areYears = values.every((value) => Number.isInteger(value) && value >= 1850 && value <= 2050);
  return runs && areYears ? { date: first, form: 'digits', parts: [] } : undefined;
}

/** Whether a column of numbers holds times of day: HHMM, HHMMSS, hours, or fractions of a day. */
function isNumericClock(column: Column, date: Column): boolean {
  const isNamed = column.role === 'time' || column.role === 'hour';
  if (column.kind !== 'number' || !(isNamed || (isUnnamed(column) && column.index === date.index + 1)))
    return false;
  const texts = column.cells.map(String).filter(Boolean);
  if (isNamed) return texts.every((text) => /^\d{1,6}$/.test(text) || /^0[.,]\d+$/.test(text));
  const fits = texts.every((text) => /^(?:[01]\d|2[0-3])[0-5]\d(?:00)?$/.test(text));
  const telling = texts.some((text) => text.startsWith('0') || text.length === 6);
  return fits && telling;
}

function clockBeside({ columns }: Table, date: Column): Column | undefined {
  const clocks = columns.filter(
    (column) => column !== date && (column.kind === 'clock' || isNumericClock(column, date)),
  );
  return best(clocks, ({ index }) => -Math.abs(index - date.index - 0.5));
}

function splitDate({ columns }: Table): TimeColumns | undefined {
  const [year, month, day] = ['year', 'month', 'day'].map((role) =>
    columns.find(
      (column) =>
        column.role === role && column.kind !== 'date' && (role === 'month' || column.kind === 'number'),
    ),
  );
  return year && month && { date: year, form: 'parts', parts: day ? [month, day] : [month] };
}

/** Every way in which the table gives a time, best first. */
export function findTimeColumns(table: Table, log: Log): TimeColumns[] {
  const whole = table.columns.flatMap((date) => {
    const form = formOf(date);
    return form ? [{ date, form, parts: [] }] : [];
  });
  // An expiry or a download date has fewer values than the date of the row.
  const variety = ({ cells }: Column): number => Math.ceil((4 * new Set(cells).size) / cells.length);
  const score = ({ date, form }: TimeColumns): number =>
    8 * variety(date) +
    (date.role === 'date' && date.plain ? 4 : 0) +
    (form === 'text' ? 2 : 0) +
    (CALENDAR_DAY.test(keyOf(date.name)) && clockBeside(table, date) ? 64 : 0);
  const found: TimeColumns[] = whole.sort((a, b) => score(b) - score(a));
  const split = splitDate(table);
  if (split) found.splice(found.every(({ date }) => date.role === 'year') ? 0 : found.length, 0, split);
  const years = found.length === 0 && table.columns.length > 1 ? yearsOf(table) : undefined;
  if (years) found.push(years);

  // Read without its dates, a file that runs newest first would be read backwards.
  const unread = table.columns.find((column) => {
    const named = (column.role === 'date' || column.role === 'time') && column.plain;
    if (column.kind === 'text')
      return (
        named ||
        (column.index === 0 &&
          share(column.cells, (cell) => /\d\D+\d{4}|\d{4}\D+\d/.test(String(cell))) > 0.5)
      );
    return named && column.kind === 'number' && shareOfSteps(numbersOf(column), (a, b) => b < a) > 0.7;
  });
  if (found.length === 0 && unread) {
    const cause = `${table.grid.place(table.start)}: ${quote(unread.cells[0])} in ${quote(unread.name)} is not a date that volcast can read.`;
    throw refusal(
      'INVALID_DATA',
      log,
      `${cause} Write dates as YYYY-MM-DD, or remove that column and put the oldest row first.`,
    );
  }
  return found.map((times) => ({
    ...times,
    clock: times.form === 'epoch' ? undefined : clockBeside(table, times.date),
  }));
}

/** The times that belong to a column. Series set side by side may each have their own dates, to their left. */
export function timesOf(all: TimeColumns[], column: Column): TimeColumns | undefined {
  if (all.length === 1) return all[0];
  const stem = ({ date }: TimeColumns): string => date.name.slice(0, 100).replace(/[\d\W_]+$/, '');
  const twins = all.filter((times) => times.form === all[0].form && stem(times) === stem(all[0]));
  const isOwn = ({ date }: TimeColumns): boolean =>
    date.rest !== '' && date.rest === (column.owner || column.rest);
  const toLeft = twins.filter(({ date }) => date.index < column.index && date.kind === all[0].date.kind);
  const isHeaderless = all.length > 0 && isUnnamed(all[0].date) && all[0].form !== 'text';
  return all.find(isOwn) ?? (isHeaderless ? undefined : best(toLeft, ({ date }) => date.index)) ?? all[0];
}
