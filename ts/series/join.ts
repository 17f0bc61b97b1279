/** Joining another series by time: each row gets the last value that was known at its own time. */
import { VolcastError } from '../base/errors.js';
import { share } from '../base/lists.js';
import { isIntraday, medianGap } from './calendar/calendar.js';
import { DAY, formatTime, startOfDay } from './time.js';

/** A value serves for a long weekend and a holiday, or for this many of its own series' periods if that is longer. */
const [SHORTEST_LIFE, PERIODS_OF_LIFE] = [5 * DAY, 1.5];
const MONTH = 30.44 * DAY;

interface Dated {
  time: Float64Array;
  values: Float64Array;
}

/** Vendors stamp a week with its Monday and a month or quarter with its first day, though its close comes at the end. */
function isStampedAtStart(time: Float64Array, gap: number): boolean {
  const opens = (stamp: number): boolean =>
    gap < 10 * DAY ? new Date(stamp).getUTCDay() <= 1 : new Date(stamp).getUTCDate() <= 4;
  return gap > 4 * DAY && share(Array.from(time), opens) > 0.8;
}

/** When each value is known. One with only a date is known from the end of its day, or of its longer period. */
function knownAt(time: Float64Array): Float64Array {
  if (time.some((stamp) => stamp !== startOfDay(stamp))) return time;
  const gap = time.length > 1 ? medianGap(time) : DAY;
  if (!isStampedAtStart(time, gap)) return time.map((stamp) => stamp + DAY);
  const months = Math.round(gap / MONTH);
  const endOf = (stamp: number, date = new Date(stamp)): number =>
    months < 1 ? stamp + 7 * DAY : Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + months);
  return time.map((stamp, i) => Math.min(time[i + 1] ?? Infinity, endOf(stamp)));
}

/**
 * The values of `other` on rows at `time`, with NaN where none is recent, and the time of the one that the last row got.
 * Throws if no row gets any. `name` is its option.
 */
export function joinByTime(
  name: string,
  time: Float64Array,
  other: Dated,
): { values: Float64Array; lastUsed?: number } {
  const known = knownAt(other.time);
  const byDate = known !== other.time && time.length > 1 && !isIntraday(time);
  const own = knownAt(byDate ? time.map(startOfDay) : time);
  const life = Math.max(SHORTEST_LIFE, known.length > 1 ? PERIODS_OF_LIFE * medianGap(other.time) : 0);
  let at = -1;
  const values = own.map((now) => {
    while (known[at + 1] <= now) at++;
    return now - known[at] <= life ? other.values[at] : NaN;
  });
  if (time.length === 0 || values.some(Number.isFinite)) return { values, lastUsed: other.time[at] };
  const span = (times: Float64Array): string =>
    `${formatTime(times[0], false)} to ${formatTime(times[times.length - 1], false)}`;
  const cause = `\`${name}\` runs from ${span(other.time)}, and the series from ${span(time)}, so no row has a value of it.`;
  throw new VolcastError('INVALID_DATA', `${cause} Give a file that covers the series.`);
}
