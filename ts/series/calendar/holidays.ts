/** The weekdays on which a market is closed: by an exchange's rules, or as listed. */
import * as v from 'valibot';
import { best } from '../../base/lists.js';
import { numbers, oneOf } from '../../base/options.js';
import { DAY, modulo, parseTime, startOfDay } from '../time.js';

export const EXCHANGES = ['nyse', 'lse', 'target'] as const;
type Exchange = (typeof EXCHANGES)[number];

/** A list holds UTC midnights, and an empty one means that there are none. */
export const holidaysSchema = v.union([oneOf(EXCHANGES), numbers]);
export type Holidays = v.InferOutput<typeof holidaysSchema>;

const [SUNDAY, MONDAY, THURSDAY, SATURDAY] = [0, 1, 4, 6];
/** An exchange is recognised from this span of rows. */
const RECENT = 730 * DAY;
/** It needs so many of its holidays in the span, or fewer if they explain every weekday without a row. */
const FEWEST = 3;
/** They must explain half of those weekdays, unless they are this many. */
const PLENTY = 14;

const weekdayOf = (day: number): number => modulo(day / DAY + THURSDAY, 7);
export const isWeekday = (day: number): boolean => weekdayOf(day) % SATURDAY !== 0;

/** The first `weekday` on or after a date. January is 1. */
function onOrAfter(weekday: number, year: number, month: number, date: number): number {
  const day = Date.UTC(year, month - 1, date);
  return day + DAY * modulo(weekday - weekdayOf(day), 7);
}

/** Easter Sunday: the Sunday after the full moon that Gauss's rule gives. */
function easter(year: number): number {
  const century = Math.floor(year / 100);
  const shift = 15 + century - Math.floor((13 + 8 * century) / 25) - Math.floor(century / 4);
  const moon = (19 * (year % 19) + shift) % 30;
  const early = moon === 29 || (moon === 28 && year % 19 > 10);
  return onOrAfter(SUNDAY, year, 3, 22 + moon - Number(early));
}

const dates = (list: string): number[] => list.split(' ').map(parseTime);

/** Days of mourning, storms and September 2001. */
const NYSE_CLOSURES = dates(
  '1985-09-27 1994-04-27 2001-09-11 2001-09-12 2001-09-13 2001-09-14 2004-06-11 2007-01-02 2012-10-29 2012-10-30 ' +
    '2018-12-05 2025-01-09',
);
/** Royal occasions, anniversaries and the millennium, and the bank holidays that some of them replaced. */
const LSE_CLOSURES = dates(
  '1995-05-08 1999-12-31 2002-06-03 2002-06-04 2011-04-29 2012-06-04 2012-06-05 2020-05-08 2022-06-02 2022-06-03 ' +
    '2022-09-19 2023-05-08',
);
const LSE_MOVED = dates('1995-05-01 2002-05-27 2012-05-28 2020-05-04 2022-05-30');

const RULES: Record<Exchange, (year: number) => number[]> = {
  nyse(year) {
    const nearestWeekday = (month: number, date: number): number => {
      const day = Date.UTC(year, month - 1, date);
      return day + DAY * (Number(weekdayOf(day) === SUNDAY) - Number(weekdayOf(day) === SATURDAY));
    };
    return [
      // New Year's Day on a Saturday falls out of the year here, as the exchange does not observe it.
      nearestWeekday(1, 1),
      ...(year >= 1998 ? [onOrAfter(MONDAY, year, 1, 15)] : []),
      onOrAfter(MONDAY, year, 2, 15),
      easter(year) - 2 * DAY,
      onOrAfter(MONDAY, year, 5, 25),
      ...(year >= 2022 ? [nearestWeekday(6, 19)] : []),
      nearestWeekday(7, 4),
      onOrAfter(MONDAY, year, 9, 1),
      onOrAfter(THURSDAY, year, 11, 22),
      nearestWeekday(12, 25),
      ...NYSE_CLOSURES,
    ];
  },
  lse(year) {
    const weekdaysFrom = (day: number, count: number): number[] =>
      [0, 1, 2, 3]
        .map((later) => day + later * DAY)
        .filter(isWeekday)
        .slice(0, count);
    return [
      ...weekdaysFrom(Date.UTC(year, 0, 1), 1),
      easter(year) - 2 * DAY,
      easter(year) + DAY,
      onOrAfter(MONDAY, year, 5, 1),
      onOrAfter(MONDAY, year, 5, 25),
      onOrAfter(MONDAY, year, 8, 25),
      ...weekdaysFrom(Date.UTC(year, 11, 25), 2),
      ...LSE_CLOSURES,
    ].filter((day) => !LSE_MOVED.includes(day));
  },
  target: (year) => [
    Date.UTC(year, 0, 1),
    easter(year) - 2 * DAY,
    easter(year) + DAY,
    Date.UTC(year, 4, 1),
    Date.UTC(year, 11, 25),
    Date.UTC(year, 11, 26),
  ],
};

const yearOf = (time: number): number => new Date(time).getUTCFullYear();
const years = new Map<string, number[]>();

/** The weekdays of a year on which an exchange is closed, in order. */
export function holidaysIn(exchange: Exchange, year: number): number[] {
  const days =
    years.get(exchange + year) ??
    RULES[exchange](year)
      .filter((day) => isWeekday(day) && yearOf(day) === year)
      .sort((a, b) => a - b);
  years.set(exchange + year, days);
  return days;
}

/** Tells whether a time's UTC date is one of the holidays, for times from `first` to `last`. */
export function holidayTest(holidays: Holidays, first: number, last: number): (time: number) => boolean {
  const days = typeof holidays === 'string' ? between(holidays, first, last) : holidays;
  const closed = new Set(days);
  return (time) => closed.has(startOfDay(time));
}

function between(exchange: Exchange, first: number, last: number): number[] {
  const days: number[] = [];
  for (let year = yearOf(first); year <= yearOf(last); year++) days.push(...holidaysIn(exchange, year));
  return days.filter((day) => day >= startOfDay(first) && day <= last);
}

/** The recent days that have a row, counted from the epoch. */
function tradedDays(time: Float64Array): Set<number> {
  const [traded, last] = [new Set<number>(), time[time.length - 1]];
  for (let row = time.length - 1; row >= 0 && last - time[row] < RECENT; row--)
    traded.add(Math.floor(time[row] / DAY));
  return traded;
}

function weekdaysWithout(traded: Set<number>, first: number, last: number): number {
  let missing = 0;
  for (let day = first; day < last; day += DAY) if (isWeekday(day) && !traded.has(day / DAY)) missing++;
  return missing;
}

/** The exchange whose holidays best explain the weekdays without a row. It has no row on any of them. */
export function recogniseHolidays(time: Float64Array): Exchange | undefined {
  const [traded, last] = [tradedDays(time), time[time.length - 1]];
  const first = DAY * Math.min(...traded);
  const missing = weekdaysWithout(traded, first, last);
  const fitting = EXCHANGES.map((exchange) => ({ exchange, days: between(exchange, first, last) })).filter(
    ({ days }) =>
      days.every((day) => !traded.has(day / DAY)) &&
      days.length >= Math.min(PLENTY, Math.max(missing / 2, Math.min(FEWEST, missing || 1))),
  );
  const found = best(fitting, ({ days }) => days.length);
  // Christmas alone fits them all.
  return fitting.some((other) => other !== found && other.days.length === found?.days.length)
    ? undefined
    : found?.exchange;
}
