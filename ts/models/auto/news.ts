/** The news that `auto` expects: events on known dates, and a stock's own cycle of reports. The filter is in the core. */
import * as v from 'valibot';
import { logs, quotients } from '../../base/vectors.js';
import { finite, flag, notNegative, numbers, positive } from '../../base/options.js';
import { call } from '../../engine/call.js';
import type { RunOptions } from '../../engine/context.js';
import type { Core } from '../../engine/operations.js';
import {
  advanceCalendar,
  type Calendar,
  calendarSchema,
  inferCalendar,
  timesAfter,
  withHolidays,
} from '../../series/calendar/calendar.js';
import type { Rows } from '../../series/series.js';
import { DAY, instant, startOfDay } from '../../series/time.js';
import { DIRECT_HORIZONS } from './log-linear.js';
import type { Measures, Periods } from './measure.js';

/** A state holds the outlook for this many steps. */
const KEPT_STEPS = Math.max(...DIRECT_HORIZONS);
const WORKING_DAYS = 5;

const pair = v.strictTuple([finite, finite]);
const sizeSchema = v.object({ prior: notNegative, count: notNegative, sums: pair });
const steps = v.pipe(numbers, v.length(KEPT_STEPS));
const factors = v.pipe(
  steps,
  v.everyItem((factor) => factor >= 1),
);

export const newsSchema = v.object({
  /** `NewsMemory` of the core. */
  memory: v.object({
    periods: positive,
    level: positive,
    slow: positive,
    volume: v.nullable(finite),
    surprise: finite,
    place: v.object({
      time: v.nullable(instant),
      isEvent: flag,
      followsEvent: flag,
      lastEvent: v.nullable(finite),
      spacing: v.nullable(positive),
    }),
    last: v.strictTuple([positive, pair]),
    late: positive,
    size: sizeSchema,
    cycle: v.nullable(
      v.object({
        days: numbers,
        weights: numbers,
        unsettled: numbers,
        reports: numbers,
        chances: numbers,
        size: sizeSchema,
        logOdds: finite,
      }),
    ),
  }),
  calendar: calendarSchema,
  intraday: flag,
  /** Those still to come. */
  events: numbers,
  ahead: v.object({ factors: v.strictTuple([factors, factors]), events: steps, chances: steps }),
  /** What a whole jump multiplies variance by: at an event, and at a report if the rows show a cycle. */
  sizes: v.strictTuple([positive, v.nullable(positive)]),
});
export type News = v.InferOutput<typeof newsSchema>;

/** Daily and rarer rows go by their dates. */
function aligned(times: ArrayLike<number>, intraday: boolean): Float64Array {
  const copy = new Float64Array(times);
  for (let i = 0; !intraday && i < copy.length; i++) copy[i] = startOfDay(copy[i]);
  return copy;
}

/** The move from the last close to the open, or else the whole return. */
function gapsOf(
  { prices, open, returns, units }: Rows,
  { columns }: Measures,
  periods: Periods,
): Float64Array {
  if (!prices || !open || !returns || !columns.includes('open')) return periods.returns;
  const unit = units === 'percent' ? 100 : 1;
  const gaps = logs(quotients(open, prices));
  for (let row = 0; row < gaps.length; row++) {
    const change = periods.returns[row];
    const gap = returns[row] + unit * gaps[row];
    gaps[row] = change && Number.isFinite(gap) ? (change * gap) / returns[row] : change;
  }
  return gaps;
}

/** Only a market that closes at weekends has stocks that report. */
function hasReports({ step, hours }: Calendar, intraday: boolean): boolean {
  return !intraday && step < 2 * DAY && hours.length > 0 && hours.length <= WORKING_DAYS;
}

const lastTimeOf = ({ memory }: News): number => memory.place.time ?? 0;

/** The times of the next steps. */
export function stepTimes(news: News, count: number): number[] {
  return timesAfter(lastTimeOf(news), news.calendar, count);
}

/** Runs on from `from`, or from rest at a starting variance. Rows that bring events or holidays replace those known. */
export async function followNews(
  from: News | number,
  rows: Rows & { time: Float64Array },
  measures: Measures,
  periods: Periods,
  options: RunOptions,
): Promise<{ news: News } & Pick<Core.News, 'expected' | 'found'>> {
  const [before, start] = typeof from === 'number' ? [undefined, from] : [from, 0];
  const { intraday, volume, holidays } = rows;
  const time = aligned(rows.time, intraday);
  const calendar = before
    ? withHolidays(advanceCalendar(before.calendar, lastTimeOf(before), time), holidays)
    : inferCalendar(time, holidays);
  const last = time.at(-1) ?? lastTimeOf(before as News);
  const events = aligned(rows.events ?? before?.events ?? [], intraday);
  const gaps = measures.source === 'returns' ? undefined : gapsOf(rows, measures, periods);
  const { measure, returns } = periods;
  const input = {
    time,
    measure,
    returns,
    gaps,
    volume,
    events,
    ahead: timesAfter(last, calendar, KEPT_STEPS),
  };
  const { memory, ahead, sizes, expected, found } = await call(
    'logLinear.news',
    [before?.memory, start, hasReports(calendar, intraday), input],
    options,
    5e-4 * time.length,
  );
  const coming = Array.from(events.filter((event) => event > last));
  return { news: { memory, calendar, intraday, events: coming, ahead, sizes }, expected, found };
}

/** What news does to the next `count` steps, or more. */
export async function outlookOf(news: News, count: number, options: RunOptions): Promise<Core.Outlook> {
  if (count <= KEPT_STEPS) return news.ahead;
  const input = { time: [], measure: [], returns: [], events: news.events, ahead: stepTimes(news, count) };
  return (await call('logLinear.news', [news.memory, 0, false, input], options, 5e-4 * count)).ahead;
}

/** The most that news can multiply the variance of each step by. Past the kept outlook, any step may hold a whole jump. */
export function largestFactors({ ahead, events, sizes }: News, count: number): number[] {
  const whole = Math.max(events.length > 0 ? sizes[0] : 1, sizes[1] ?? 1);
  return Array.from({ length: count }, (_, step) => ahead.factors[1][step] ?? whole);
}
