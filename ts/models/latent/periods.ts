/** The weeks or months of a slow component, and the value that each gives its driver. */
import * as v from 'valibot';
import { commonest } from '../../base/lists.js';
import { differences, ln, mean, quantile } from '../../base/math.js';
import { counter, finite, flag, integer, notNegative, numbers, oneOf, text } from '../../base/options.js';
import { medianGap } from '../../series/calendar/calendar.js';
import { isWeekday } from '../../series/calendar/holidays.js';
import { columnOf } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import { DAY, instant, modulo, startOfDay, WEEK } from '../../series/time.js';

export const PER_YEAR = { week: 52, month: 12, quarter: 4 };
export const periodSchema = v.union(
  [oneOf(['week', 'month', 'quarter']), integer(1, 1_000_000)],
  'week, month, quarter or a number of rows',
);
type Period = v.InferOutput<typeof periodSchema>;
/** For rows that are neither days nor weeks: about as many as a month has days. */
const USUAL_ROWS = 22;
/** A period's mean square counts as at least this share of the squared mean move. */
const FLOOR = 0.01;

export const periodsSchema = v.object({
  period: periodSchema,
  /** The driver. Without one, it is the log of the mean squared return. */
  regressor: v.optional(text),
  floor: notNegative,
  /** The day on which a week starts, with 0 for Thursday. */
  weekStart: integer(0, 6),
  /** The regressor is read on the last row within this share of a period, or else on its first. */
  readAt: notNegative,
  /** The last row's time, the usual step to the next, and whether that skips weekends. */
  clock: v.optional(v.object({ last: instant, step: notNegative, weekdays: flag })),
  rows: counter,
  /** The period of the last row: its number, its rows so far, and their sum of squares or their regressor. */
  open: v.optional(v.object({ key: finite, rows: counter, value: finite })),
  /** The driver in the periods before it, oldest first. */
  past: numbers,
});
export type Periods = v.InferOutput<typeof periodsSchema>;

const dayOf = (time: number): number => Math.floor(time / DAY);
const isWeekend = (time: number): boolean => !isWeekday(startOfDay(time));
const MONDAY = 4;

/** The period at which a regressor changes, the weekday on which it does, and the times. */
function rhythmOf(
  time: Float64Array,
  values: Float64Array,
): { period: Period; weekStart: number; changes: Float64Array } {
  const changes = time.filter((_, row) => row > 0 && values[row] !== values[row - 1]);
  const days = changes.length > 1 ? quantile(differences(changes), 0.25) / DAY : 30;
  const weekStart = days > 4 ? commonest(Array.from(changes, (at) => modulo(dayOf(at), 7))) : undefined;
  return {
    period: days < 15 ? 'week' : days < 60 ? 'month' : 'quarter',
    weekStart: weekStart ?? MONDAY,
    changes,
  };
}

/**
 * A series with one value for each period is read far from where it `changes`, since holidays and month ends move that
 * day about, and a value would be missed or read twice. A faster series is read at the end.
 */
function readingPoint(periods: Periods, changes: Float64Array): number {
  if (typeof periods.period === 'number' || changes.length === 0) return 1;
  const keys = Array.from(changes, (time) => keyOf(periods, time));
  if (changes.length > 1.5 * (keys[keys.length - 1] - keys[0] + 1)) return 1;
  const isMidway = (key: number, i: number): boolean => {
    const [start, end] = [startOf(periods, key), startOf(periods, key + 1)];
    return Math.abs((changes[i] - start) / (end - start) - 0.5) < 0.25;
  };
  return keys.filter(isMidway).length > keys.length / 2 ? 0 : 0.6;
}

/** Before the first of these rows, which all have a return. */
export function initialPeriods(
  rows: Rows,
  regressor: string | undefined,
  given: Period | undefined,
): Periods {
  const { time, intraday } = rows;
  const step = time ? medianGap(time) : Infinity;
  const rhythm = time && regressor !== undefined ? rhythmOf(time, rows.regressors[regressor]) : undefined;
  const usual = intraday || step > 2 * WEEK ? USUAL_ROWS : step < 2 * DAY ? 'month' : 'quarter';
  const periods: Periods = {
    period: given ?? rhythm?.period ?? usual,
    readAt: 1,
    ...(regressor !== undefined && { regressor }),
    floor: FLOOR * mean(columnOf(rows, 'returns', 'garch-midas').map(Math.abs)) ** 2,
    weekStart: rhythm?.weekStart ?? MONDAY,
    ...(time && { clock: { last: time[0], step, weekdays: step < 2 * DAY && !time.some(isWeekend) } }),
    rows: 0,
    past: [],
  };
  return rhythm ? { ...periods, readAt: readingPoint(periods, rhythm.changes) } : periods;
}

/** The number of the period that holds a `place`: a time, or a row for periods that are counted in rows. */
function keyOf({ period, weekStart }: Periods, place: number): number {
  if (typeof period === 'number') return Math.floor(place / period);
  if (period === 'week') return Math.floor((dayOf(place) - weekStart) / 7);
  const date = new Date(place);
  return Math.floor(((12 * date.getUTCFullYear() + date.getUTCMonth()) * PER_YEAR[period]) / 12);
}

/** The place at which a period starts. */
function startOf({ period, weekStart }: Periods, key: number): number {
  if (typeof period === 'number') return key * period;
  if (period === 'week') return (7 * key + weekStart) * DAY;
  return Date.UTC(2000, (12 * key) / PER_YEAR[period] - 12 * 2000);
}

function nextTime(clock: Periods['clock'], last: number): number {
  let next = last + (clock?.step ?? 0);
  while (clock?.weekdays && isWeekend(next)) next += DAY;
  return next;
}

/**
 * Takes in rows that have returns. Gives the first row of each period among them, counting that of the row to come,
 * and the driver in all periods before the last of those.
 */
export function advancePeriods(
  before: Periods,
  rows: Rows,
): { periods: Periods; starts: number[]; drivers: number[] } {
  const { period, regressor, floor, clock } = before;
  const values =
    regressor === undefined ? columnOf(rows, 'returns', 'garch-midas') : rows.regressors[regressor];
  const driverOf = ({ rows, value }: NonNullable<Periods['open']>): number =>
    regressor === undefined ? ln(Math.max(floor, value / rows)) : value;
  const [past, starts] = [before.past.slice(), [0]];
  let open = before.open && { ...before.open };
  let [last, key, start, end] = [clock?.last ?? 0, NaN, NaN, NaN];
  for (let row = 0; row < rows.length; row++) {
    last = rows.time?.[row] ?? nextTime(clock, last);
    const place = typeof period === 'number' ? before.rows + row : last;
    if (!(place < end)) {
      key = keyOf(before, place);
      [start, end] = [startOf(before, key), startOf(before, key + 1)];
    }
    if (open && key !== open.key) {
      past.push(driverOf(open));
      starts.push(row);
    }
    if (key !== open?.key) open = { key, rows: 0, value: 0 };
    if (regressor === undefined) open.value += values[row] * values[row];
    else if (open.rows === 0 || place - start <= before.readAt * (end - start)) open.value = values[row];
    open.rows++;
  }
  const periods = {
    ...before,
    ...(clock && { clock: { ...clock, last } }),
    rows: before.rows + rows.length,
    open,
    past,
  };
  const next = typeof period === 'number' ? periods.rows : nextTime(clock, last);
  if (!open || keyOf(before, next) === open.key) return { periods, starts, drivers: past };
  return { periods, starts: [...starts, rows.length], drivers: [...past, driverOf(open)] };
}
