/** The time of every row. */
import { quote } from '../../../base/text.js';
import { yieldToEventLoop } from '../../../engine/local.js';
import { DAY, formatTime, timeOfDay, utcDate } from '../../../series/time.js';
import { looseValueOf } from '../../cells/cells.js';
import { type AmbiguousDates, settleOrder, turnsOf } from './date-order.js';
import {
  askOrder,
  type Clock,
  commonEraYear,
  dateOf,
  type DateOrder,
  epochUnit,
  END_YEAR,
  FIRST_YEAR,
  fromSerial,
  orderNote,
  parseClock,
  parseIsoDay,
  parseStamp,
} from '../../cells/dates.js';
import { offsetOfPlace } from '../../cells/zones.js';
import type { Cell } from '../../grid.js';
import { type Log, refusal } from '../../log.js';
import { numbersOf, type Table } from '../table/table.js';
import { isMonthly, monthText, punctuate, type TimeColumns } from './time-columns.js';

/** For each row of the table's body. */
export interface Times {
  /** The time as written, as if it were UTC; NaN where there is none. */
  local: Float64Array;
  /** How far that is ahead of UTC, in milliseconds; NaN where the file does not say. */
  offset: Float32Array;
}

/** An epoch as a spreadsheet shows it, as 1.64762E+12. */
const ROUNDED = /^(?:\d[.,]?\d{0,5}E\+\d+)?$/;
/** The span in which an epoch's size alone shows its unit. */
const [RECENT, FAR] = [Date.UTC(1980, 0), Date.UTC(2100, 0)];
/** A long file has each date many times, and if it has fewer than this, each is taken apart only once. */
const KEPT_STAMPS = 20_000;
const [EARLIEST, LATEST] = [Date.UTC(FIRST_YEAR, 0), Date.UTC(END_YEAR, 0)];

/** Reads the time of day in a column of its own, which may be written as a number. */
function clockReader({ clock: column }: TimeColumns): ((row: Cell[]) => Clock | undefined) | undefined {
  if (!column) return undefined;
  if (column.kind === 'clock')
    return (row) => (row[column.index] ? parseClock(String(row[column.index])) : { clock: 0, offset: NaN });
  const values = numbersOf(column);
  const largest = Math.max(...values);
  if (!values.every(Number.isInteger))
    return (row) => ({ clock: fromSerial(looseValueOf(row[column.index])) - fromSerial(0), offset: NaN });
  const digits = largest <= 24 ? 2 : largest <= 2400 ? 4 : 6;
  return (row) =>
    parseClock(
      String(row[column.index])
        .padStart(digits, '0')
        .padEnd(6, '0')
        .replace(/(..)(..)/, '$1:$2:'),
    );
}

function textReader({ date, form, parts }: TimeColumns): (row: Cell[]) => string {
  const whole = (cell: Cell = ''): string => String(cell).replace(/\.0$/, '');
  if (form === 'parts') {
    const [month, day] = parts;
    return (row) => `${whole(row[date.index])}-${whole(row[month.index])}-${day ? whole(row[day.index]) : 1}`;
  }
  if (form === 'month') return (row) => monthText(row[date.index]);
  const monthly = form === 'digits' && isMonthly(date);
  return form === 'digits'
    ? (row) => punctuate(row[date.index] ?? '', monthly)
    : (row) => String(row[date.index] ?? '');
}

/** Turns epochs into milliseconds. One file may change its unit, but near 1970 size says nothing of it. */
function scaleEpochs(values: Float64Array): void {
  const isRecent = (value: number): boolean =>
    value * epochUnit(value) > RECENT && value * epochUnit(value) < FAR;
  const known = values.filter((value) => !Number.isNaN(value));
  const mixed = known.filter(isRecent).length > 0.99 * known.length;
  const unit = epochUnit(known.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0));
  values.forEach((value, row) => (values[row] = Math.round(value * (mixed ? epochUnit(value) : unit))));
}

function dropOutOfRange(local: Float64Array): void {
  for (let row = 0; row < local.length; row++)
    if (local[row] < EARLIEST || local[row] >= LATEST) local[row] = NaN;
}

async function settleDates(
  open: AmbiguousDates,
  local: Float64Array,
  example: (row: number) => string,
  stated: DateOrder | undefined,
  log: Log,
): Promise<void> {
  const { candidates, bySequence } = await settleOrder(open, stated);
  const [{ order, days, lastYear }, rival] = candidates;
  if (rival) {
    const row = days.findIndex((day, at) => !Number.isNaN(day + rival.days[at]) && day !== rival.days[at]);
    const meant = candidates.map((other) => other.days[row]).filter(Number.isFinite);
    const dates = meant.map((day) => formatTime(day, false)).join(' or ') || 'in either order';
    const cause = `${example(Math.max(row, 0))} could be ${dates}, and no other row settles it.`;
    throw refusal('AMBIGUOUS_INPUT', log, `${cause} ${askOrder(candidates.map((other) => other.order))}`);
  }
  const isInferred = !stated && open.orders.some((allowed) => allowed?.includes('mdy'));
  if (isInferred || (bySequence && order === 'ymd'))
    log.notes.push(orderNote('Dates', order, bySequence ? 'judging by their sequence' : undefined));
  if (lastYear)
    log.notes.push(`Years of two digits were taken to lie between ${lastYear - 99} and ${lastYear}.`);
  open.orders.forEach((allowed, row) => allowed && (local[row] += days[row]));
}

/** A spreadsheet set to the other order swaps day and month wherever it can, and leaves the other dates alone. */
function checkNotSwapped(local: Float64Array, log: Log): void {
  const turns = turnsOf(local);
  if (turns < 5) return;
  const swapped = local.map((time) => {
    const date = new Date(time);
    const day = utcDate(date.getUTCFullYear(), date.getUTCDate(), date.getUTCMonth() + 1);
    return Number.isNaN(day) ? time : day + timeOfDay(time);
  });
  if (turnsOf(swapped) > 0) return;
  const cause = 'has its dates in sequence only if day and month are swapped wherever the day is 12 or less.';
  throw refusal(
    'AMBIGUOUS_INPUT',
    log,
    `${cause} A spreadsheet may have misread them: use the original download, or check \`dateOrder\`.`,
  );
}

export async function readTimes(
  table: Table,
  columns: TimeColumns,
  stated: DateOrder | undefined,
  log: Log,
): Promise<Times> {
  const { grid, start } = table;
  const { date, form, parts, clock } = columns;
  const wanted = 1 + Math.max(date.index, clock?.index ?? 0, ...parts.map(({ index }) => index));
  const length = grid.length - start;
  const local = new Float64Array(length).fill(NaN);
  const offset = new Float32Array(length).fill(form === 'epoch' ? 0 : NaN);
  const [textOf, clockOf] = [textReader(columns), clockReader(columns)];
  const example = (row: number): string =>
    `${grid.place(start + row)}: the date ${quote(textOf(grid.row(start + row)))}`;
  if (form === 'epoch' && date.cells.every((cell) => ROUNDED.test(String(cell)))) {
    const remedy = 'A spreadsheet has rounded it: use the original download.';
    throw refusal('INVALID_DATA', log, `${example(0)} has too few digits to name a day. ${remedy}`);
  }
  const [settled, places] = [new Map<string, number>(), new Map<number, string>()];
  const remember = (text: string, row: number): unknown =>
    settled.size < KEPT_STAMPS && settled.set(text, row);
  let open: AmbiguousDates | undefined;
  let [otherEra, shortMonths] = [false, 0];

  for (let row = 0; row < length; row++) {
    if (row % 4096 === 4095) await yieldToEventLoop();
    const cells = grid.row(start + row, wanted);
    if (form === 'epoch' || form === 'serial') {
      const value = looseValueOf(cells[date.index]);
      local[row] =
        form === 'epoch' ? value : fromSerial(value > 0 ? value : NaN) + (grid.serialShift ?? 0) * DAY;
      if (clockOf && value % 1 === 0) local[row] += clockOf(cells)?.clock ?? NaN;
      continue;
    }
    const text = textOf(cells);
    // In a long file, a row often has the time of an earlier one.
    const earlier = clockOf || settled.size === KEPT_STAMPS ? undefined : settled.get(text);
    if (earlier !== undefined) {
      local[row] = local[earlier];
      offset[row] = offset[earlier];
      continue;
    }
    if (!clockOf) local[row] = parseIsoDay(text);
    if (!Number.isNaN(local[row])) remember(text, row);
    if (!Number.isNaN(local[row])) continue;
    const stamp = parseStamp(text);
    const time = stamp?.clock === 0 && clockOf ? clockOf(cells) : stamp;
    if (!stamp || !time) continue;
    const { fields, orders } = stamp;
    local[row] = time.clock;
    offset[row] = time.offset;
    if (stamp.place) places.set(row, stamp.place);
    if (orders.length === 1 && fields[0] >= 100) {
      local[row] += dateOf(fields[0], fields[1], fields[2], 'ymd');
      if (!stamp.place) remember(text, row);
    } else {
      open ??= { fields: new Uint16Array(3 * length), orders: new Array<undefined>(length).fill(undefined) };
      open.fields.set(fields, 3 * row);
      open.orders[row] = orders;
      if (stamp.months && open.fields[3 * row - 2] === fields[1] && open.fields[3 * row - 3] !== fields[0])
        shortMonths++;
    }
    otherEra ||= commonEraYear(fields[0]) !== fields[0] || commonEraYear(fields[2]) !== fields[2];
  }

  // "Jan 02", "Jan 03" are days with no year, not the Januaries of 2002 and 2003.
  if (shortMonths > length / 2)
    throw refusal('AMBIGUOUS_INPUT', log, `${example(0)} has no year. Write dates as YYYY-MM-DD.`);
  if (open) await settleDates(open, local, example, stated, log);
  if (form === 'epoch') scaleEpochs(local);
  dropOutOfRange(local);
  checkNotSwapped(local, log);
  for (const [row, place] of places)
    if (!Number.isNaN(local[row])) offset[row] = offsetOfPlace(place, local[row]);
  if (form === 'epoch') log.notes.push(`${quote(date.name)} was read as Unix time, in UTC.`);
  if (form === 'serial') log.notes.push(`${quote(date.name)} was read as spreadsheet serial dates.`);
  if (otherEra) log.notes.push('Years were converted from the Taiwanese or Thai calendar.');
  return { local, offset };
}
