/** Times that are no stamp and no epoch: a spreadsheet's serial dates, and times of day with no date beside them. */
import { share, shareOfSteps } from '../../../base/lists.js';
import { quote } from '../../../base/text.js';
import type { VolcastError } from '../../../base/errors.js';
import { DAY, formatTime, parseTime, SECOND, utcDate } from '../../../series/time.js';
import { looseValueOf } from '../../cells/cells.js';
import { fromSerial, parseClock, parseStamp } from '../../cells/dates.js';
import { refusal } from '../../log.js';
import type { Options } from '../options.js';
import { isLobster } from './events.js';
import { cellsOf, columnNamed, columnsOf, meaningsOf, noColumn, type Table } from './table.js';
import { clockDigitsOf, type TimeColumns } from './times.js';

const MOST = 0.6;
/** Serial dates from 1970, from 2000 and to 2050. The same numbers may be seconds after midnight. */
const [FIRST_SERIAL, RECENT_SERIAL, LAST_SERIAL] = [25_569, 36_526, 54_789];
/** A file's name dates it to within this. */
const NEAR = 400 * DAY;
const DATE_IN_NAME = /(?<!\d)((?:19|20)\d\d)([-_.]?)(\d\d)\2(\d\d)(?!\d)/g;
const DIGITS_CLOCK = /^(?:[01]\d|2[0-3])[0-5]\d(?:[0-5]\d(?:\d{3})?)?(?:\.\d+)?$/;

/** The day in a file's name, or else in its folder's. A name with two, as of a span, gives none. */
function dayInName(name: string): number | undefined {
  for (const part of name.split(/[/\\]/).reverse()) {
    const found = [...part.matchAll(DATE_IN_NAME)].map(([, year, , month, day]) =>
      utcDate(+year, +month, +day),
    );
    const days = new Set(found.filter(Number.isFinite));
    if (days.size > 0) return days.size === 1 ? [...days][0] : undefined;
  }
  return undefined;
}

function formOf(table: Table, column: number, options: Options): TimeColumns['form'] | undefined {
  const [cells, { role }] = [cellsOf(table, column), meaningsOf(table)[column]];
  if (share(cells, (cell) => parseClock(cell) !== undefined) >= MOST) return 'clock';
  const isNamed =
    role === 'time' || role === 'date' || options.timeColumn || /^sec/i.test(table.header?.[column] ?? '');
  const values = cells.map(looseValueOf).filter((value) => value >= 0);
  const steps = [1, -1].map((sign) => shareOfSteps(values, (a, b) => sign * (b - a) >= 0));
  if (
    !(isNamed || (!table.header && column === 0 && Math.max(...steps) > 0.9)) ||
    values.length < MOST * cells.length
  )
    return undefined;
  if (
    values.length === 0 ||
    cells.every((cell) => /^\d{8}$/.test(cell) && parseStamp(cell) && role === 'date')
  )
    return undefined;
  const [named, hasFractions] = [dayInName(table.name), !values.every(Number.isInteger)];
  const isSerial =
    !options.date &&
    !isLobster(table) &&
    hasFractions &&
    values.every(
      (value) => value >= (role === 'date' ? FIRST_SERIAL : RECENT_SERIAL) && value < LAST_SERIAL,
    ) &&
    shareOfSteps(values, (a, b) => Math.abs(b - a) < 0.5) > MOST &&
    !(Math.abs(fromSerial(values[0]) - (named ?? NaN)) > NEAR);
  if (isSerial) return 'serial';
  if (!isNamed || role === 'date') return undefined;
  const digits = clockDigitsOf(cells);
  const padded = (cell: string): string => cell.replace(/^\d+/, (whole) => whole.padStart(digits, '0'));
  // As HHMMSS, a count of seconds would put the ticks before nine in the morning.
  const isLate = values.some((value) => value > DAY / SECOND) || cells.some((cell) => /^0\d/.test(cell));
  if (isLate && cells.every((cell) => DIGITS_CLOCK.test(padded(cell)))) return 'clock';
  return values[0] > 1000 && values.every((value) => value <= DAY / SECOND) ? 'seconds' : undefined;
}

/** Throws where there are times of day and nothing dates them. */
export function findOtherTime(table: Table, options: Options): TimeColumns | undefined {
  if (options.timeColumn?.includes(',')) return undefined;
  const given =
    options.timeColumn === undefined ? undefined : [columnNamed(table, options.timeColumn, '`timeColumn`')];
  for (const column of given ?? columnsOf(table)) {
    const form = formOf(table, column, options);
    if (!form) continue;
    const [cells, name] = [cellsOf(table, column), quote(table.header?.[column] || `column ${column + 1}`)];
    const found = { columns: [column, column] as [number, number], form, clockDigits: 0 };
    if (form === 'serial') {
      options.notes.add(
        `${name} was read as spreadsheet serial dates. If it counts seconds after midnight, set \`date\`.`,
      );
      return { ...found, day: (table.serialShift ?? 0) * DAY };
    }
    // A column of dates that cannot be read must not be replaced by one day.
    if (
      !options.date &&
      meaningsOf(table).some(
        ({ role, plain }, at) => role === 'date' && plain && at !== column && cellsOf(table, at).length > 0,
      )
    )
      return undefined;
    const day = options.date === undefined ? dayInName(table.name) : parseTime(options.date);
    const what = form === 'seconds' ? 'seconds after midnight' : 'times of day';
    if (day === undefined) {
      const cause = `has ${what} in ${name}, such as ${quote(cells[0])}, and no date.`;
      throw refusal(
        'MISSING_COLUMN',
        table,
        `${cause} Give the day, as in \`date: 2019-02-04\`, or put it in the file's name.`,
      );
    }
    const source = options.date
      ? `on ${formatTime(day, false)}`
      : "on the day in each file's name. If that is wrong, set `date`";
    options.notes.add(`${name} was read as ${what}, ${source}.`);
    return { ...found, day, clockDigits: form === 'clock' ? clockDigitsOf(cells) : 0 };
  }
  return undefined;
}

/** Why a table has no time that can be used. */
export function noTime(table: Table): VolcastError {
  const roles = meaningsOf(table);
  const isDay = (cell: string): boolean => !/^\d+$/.test(cell) && parseStamp(cell)?.clock === 0;
  const isNamed = (at: number): boolean =>
    ['date', 'time'].includes(roles[at].role) && cellsOf(table, at).length > 0;
  const dated = columnsOf(table).find(
    (at) =>
      share(cellsOf(table, at), (cell) => isDay(cell) || (isNamed(at) && /^(?:19|20)\d{6}$/.test(cell))) >=
      MOST,
  );
  const unread = columnsOf(table).find((at) => at !== dated && isNamed(at));
  const shown = (at: number): string =>
    `${quote(cellsOf(table, at)[0])} in ${quote(table.header?.[at] || `column ${at + 1}`)}`;
  if (unread !== undefined) {
    const remedy = 'Write it as 2019-02-04 09:30:00, or set `timeColumn` or `epochUnit`.';
    return refusal(
      'MISSING_COLUMN',
      table,
      `has ${shown(unread)}, which is no time that volcast can read. ${remedy}`,
    );
  }
  if (dated === undefined)
    return noColumn(table, 'column with a date and a time of day', '`timeColumn` its name');
  const remedy = 'Forecast from daily prices as they are, or name the two columns, as in `timeColumn: 1,2`.';
  return refusal(
    'MISSING_COLUMN',
    table,
    `line 1: it has dates, such as ${shown(dated)}, and no time of day. ${remedy}`,
  );
}
