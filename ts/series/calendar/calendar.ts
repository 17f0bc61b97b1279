/** How often rows come, and when the next ones are due. */
import * as v from 'valibot';
import { LIMITS } from '../../base/limits.js';
import { integer, numberWhere } from '../../base/options.js';
import { differences, quantile } from '../../base/math.js';
import { followClock } from './clock.js';
import { type Holidays, holidaysSchema, holidayTest, recogniseHolidays } from './holidays.js';
import { inferSession } from './infer-session.js';
import { type Session, sessionSchema, sessionTimes } from './session.js';
import { DAY, HOUR, modulo, WEEK } from '../time.js';

const YEAR = 365.25 * DAY;
const USUAL_RATES = [252, 365, 52, 12];
/** Wide enough for exchanges that open on 240 days and for FX, which opens on 261. */
const SNAP_TOLERANCE = 0.08;
const UNDATED_PERIODS_PER_YEAR = 252;
/** A gap shorter than this lies within a day, even across a change of the clocks. */
const INTRADAY_GAP = 0.8 * DAY;
/** The rows from which the usual gap is read. */
const RECENT_ROWS = 2000;

export interface Calendar {
  /** The usual gap between rows, in milliseconds. */
  step: number;
  /** The hours of the week, counted from the epoch's, in which rows usually fall. */
  hours: number[];
  /** For intraday rows, in place of `hours`. */
  session?: Session;
  holidays?: Holidays;
}

/** The median. Usually over half of the gaps equal the shortest, and then no sort is needed. */
export function medianOfGaps(gaps: Float64Array): number {
  let shortest = Infinity;
  let count = 0;
  for (let i = 0; i < gaps.length; i++) {
    if (gaps[i] < shortest) count = 0;
    if (gaps[i] > shortest) continue;
    shortest = gaps[i];
    count++;
  }
  return 2 * count > gaps.length ? shortest : quantile(gaps, 0.5);
}

export function medianGap(time: Float64Array): number {
  return medianOfGaps(differences(time.subarray(-RECENT_ROWS)));
}

/** Whether the usual gap is under a day. Daily rows have no such gap at all, which spares them the sorting. */
export function isIntraday(time: Float64Array): boolean {
  for (let i = Math.max(1, time.length - RECENT_ROWS + 1); i < time.length; i++)
    if (time[i] - time[i - 1] < INTRADAY_GAP) return medianGap(time) < INTRADAY_GAP;
  return false;
}

/**
 * Rows per calendar year, snapped to 252, 365, 52 or 12 when near one. Intraday rows go by their session, so that a few
 * days give the same as a year. What had to be assumed is added to `notes`.
 */
export function inferPeriodsPerYear(time: Float64Array | undefined, notes: string[]): number {
  if (!time || time.length < 2) return UNDATED_PERIODS_PER_YEAR;
  if (isIntraday(time)) {
    const inferred = inferSession(time);
    if (!inferred || inferred.assumesWeekends) {
      const cause = `The rows are too few to show whether the market closes ${inferred ? 'at weekends' : 'at night'}`;
      notes.push(`${cause}, so it was taken never to close. Set \`periodsPerYear\` if that is wrong.`);
    }
    if (inferred?.isTentative)
      notes.push('The hours of trading were read from under three days, and may be wrong. Give more rows.');
    if (inferred) return inferred.periodsPerYear;
  }
  const rate = ((time.length - 1) * YEAR) / (time[time.length - 1] - time[0]);
  const usual = USUAL_RATES.find((candidate) => Math.abs(rate / candidate - 1) < SNAP_TOLERANCE);
  return usual ?? (rate >= 1 ? Math.round(rate) : rate);
}

/** The hour of the week, or for daily rows the first hour of the day. */
function slotOf(time: number, step: number): number {
  const hour = Math.floor(modulo(time, WEEK) / HOUR);
  return step < INTRADAY_GAP ? hour : hour - (hour % 24);
}

function inferWeek(time: Float64Array): Calendar {
  const step = time.length > 1 ? medianGap(time) : DAY;
  if (step < INTRADAY_GAP) {
    const session = inferSession(time)?.session;
    return session ? { step: session.step, hours: [], session } : { step, hours: [] };
  }
  const recent = time.subarray(-100);
  // A pattern needs a whole week to show, and means nothing for weekly or rarer rows.
  if (step > 2 * DAY || recent[recent.length - 1] - recent[0] < WEEK) return { step, hours: [] };
  const counts = new Array<number>(168).fill(0);
  for (const value of recent) counts[slotOf(value, step)]++;
  const usual = Math.max(...counts) / 3;
  return { step, hours: counts.flatMap((seen, hour) => (seen > usual ? [hour] : [])) };
}

/** Without `stated` holidays, an exchange's are recognised from the days that have no row. */
export function inferCalendar(time: Float64Array, stated?: Holidays): Calendar {
  const week = inferWeek(time);
  return withHolidays(week, stated ?? (week.step <= 2 * DAY ? recogniseHolidays(time) : undefined));
}

/** The calendar with other holidays, if any are given. Weekly and rarer rows have no use for them. */
export function withHolidays(calendar: Calendar, holidays?: Holidays): Calendar {
  return holidays && calendar.step <= 2 * DAY ? { ...calendar, holidays } : calendar;
}

/** The calendar after further rows, in which the clocks may have changed. */
export function advanceCalendar(calendar: Calendar, lastTime: number, time: Float64Array): Calendar {
  const { session } = calendar;
  return session ? { ...calendar, session: followClock(session, lastTime, time).clock } : calendar;
}

/** The same day of a later month; the end of a month stays the end. */
function monthsAfter(time: number, months: number): number {
  const date = new Date(time);
  const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth() + months, date.getUTCDate()];
  return day >= 26 ? Date.UTC(year, month + 1, 0) : Date.UTC(year, month, day);
}

function usualTimesAfter(last: number, { step, hours, session }: Calendar, count: number): number[] {
  if (session) return sessionTimes(session, last, count);
  const months = step >= 28 * DAY ? Math.round((12 * step) / YEAR) : 0;
  if (months > 0) return Array.from({ length: count }, (_, i) => monthsAfter(last, months * (i + 1)));
  const stride = step >= INTRADAY_GAP && step <= 2 * DAY ? DAY : step;
  const times: number[] = [];
  for (let time = last; times.length < count; times.push(time)) {
    const limit = time + WEEK;
    do time += stride;
    while (hours.length > 0 && !hours.includes(slotOf(time, step)) && time < limit);
  }
  return times;
}

/** The last answer. A step of a backtest asks the same several times. */
let latest: { last: number; calendar: Calendar; times: number[] } | undefined;

/** The times of the next `count` rows. Weekends, closed hours and the calendar's holidays are skipped. */
export function timesAfter(last: number, calendar: Calendar, count: number): number[] {
  if (latest?.calendar !== calendar || latest.last !== last || latest.times.length < count)
    latest = { last, calendar, times: openTimesAfter(last, calendar, count) };
  return latest.times.slice(0, count);
}

function openTimesAfter(last: number, calendar: Calendar, count: number): number[] {
  if (!calendar.holidays || count === 0) return usualTimesAfter(last, calendar, count);
  for (let tried = count + 4; ; tried *= 2) {
    const times = usualTimesAfter(last, calendar, tried);
    const isHoliday = holidayTest(calendar.holidays, last, times[tried - 1]);
    const open = times.filter((time) => !isHoliday(time));
    if (open.length >= count) return open.slice(0, count);
  }
}

const CENTURY = 100 * YEAR;

export const calendarSchema: v.GenericSchema<unknown, Calendar> = v.pipe(
  v.object({
    step: numberWhere((value) => value > 0 && value < CENTURY, 'a span of time'),
    hours: v.array(integer(0, 167)),
    session: v.optional(sessionSchema),
    holidays: v.optional(holidaysSchema),
  }),
  // Hours are only known from a week of rows. Stepping through them more finely would not end.
  v.check(({ step, hours }) => hours.length === 0 || step >= WEEK / LIMITS.rows),
);
