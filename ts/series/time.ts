/** Instants as epoch milliseconds, and their ISO 8601 text. */
import { numberWhere } from '../base/options.js';

export const SECOND = 1000;
export const MINUTE = 60_000;
export const HOUR = 3_600_000;
export const DAY = 86_400_000;
export const WEEK = 7 * DAY;
/** The range of a JavaScript Date. */
const LATEST = 8.64e15;
const ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?(?:Z|([+-])(\d\d):?(\d\d))?)?$/;

/** A stored time: the years 0 to 9999, in epoch milliseconds. */
export const instant = numberWhere((value) => value > -6.22e13 && value < 2.54e14, 'a time');

/** The UTC midnight of a calendar date (January is 1), or NaN if there is no such date. */
export function utcDate(year: number, month: number, day: number): number {
  const time = Date.UTC(year, month - 1, day);
  const exists = month >= 1 && month <= 12 && day >= 1 && (day <= 28 || time < Date.UTC(year, month, 1));
  return exists ? time : NaN;
}

/** The remainder from 0 up to `period`, for a negative value too. */
export function modulo(value: number, period: number): number {
  return value - period * Math.floor(value / period);
}

/** The milliseconds since midnight, before 1970 too. */
export function timeOfDay(time: number): number {
  return modulo(time, DAY);
}

/** The UTC midnight at or before a time. */
export function startOfDay(time: number): number {
  return time - timeOfDay(time);
}

/** Epoch milliseconds from ISO text, a Date or a number; NaN from anything else. No zone means UTC. */
export function parseTime(value: unknown): number {
  if (typeof value === 'number') return Math.abs(value) <= LATEST ? value : NaN;
  if (value instanceof Date) return value.getTime();
  const parts = typeof value === 'string' ? ISO.exec(value) : null;
  if (!parts) return NaN;
  const date = utcDate(+parts[1], +parts[2], +parts[3]);
  if (parts[4] === undefined) return date;
  const [hour, minute, second] = [+parts[4], +parts[5], +(parts[6] ?? 0)];
  if (hour > 24 || minute > 59 || second >= 61) return NaN;
  const offset = parts[7] ? (parts[7] === '-' ? -1 : 1) * (60 * +parts[8] + +parts[9]) : 0;
  return date + MINUTE * (60 * hour + minute - offset) + Math.round(SECOND * second);
}

/** YYYY-MM-DD, or ISO 8601 in UTC for intraday data. */
export function formatTime(time: number, intraday: boolean): string {
  const iso = new Date(time).toISOString();
  return intraday ? iso.replace('.000Z', 'Z') : iso.slice(0, iso.indexOf('T'));
}
