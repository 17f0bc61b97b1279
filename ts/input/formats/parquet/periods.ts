/** pandas' periods, which are stored as counts from the period that holds the start of 1970. */
import { DAY, HOUR, MINUTE, SECOND } from '../../../series/time.js';

const LENGTHS: Record<string, number> = {
  ...{ D: DAY, H: HOUR, h: HOUR, T: MINUTE, min: MINUTE, S: SECOND, s: SECOND },
  ...{ L: 1, ms: 1, U: 1e-3, us: 1e-3, N: 1e-6, ns: 1e-6 },
};
const MONTHS_IN: Record<string, number> = { M: 1, Q: 3, A: 12, Y: 12 };
const MONTHS = 'JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');
const WEEKDAYS = 'SUN MON TUE WED THU FRI SAT'.split(' ');
/** 1970 began on a Thursday. */
const FIRST_WEEKDAY = 3;

/** The start of a period by its count, for a frequency such as `M`, `W-FRI` or `5min`; nothing for an unknown one. */
export function periodStart(frequency: string): ((count: number) => number) | undefined {
  const [, unit = '', anchor] = /^\d*([A-Za-z]+?)E?(?:-([A-Z]{3}))?$/.exec(frequency) ?? [];
  if (Object.hasOwn(LENGTHS, unit)) return (count) => Math.floor(count * LENGTHS[unit]);
  // A fiscal year or quarter is counted by the year in which it ends.
  const early = MONTHS.length - 1 - MONTHS.indexOf(anchor ?? 'DEC');
  if (Object.hasOwn(MONTHS_IN, unit)) return (count) => Date.UTC(1970, count * MONTHS_IN[unit] - early);
  if (unit === 'W') return (count) => DAY * (7 * count - 10 + WEEKDAYS.indexOf(anchor ?? 'SUN'));
  if (unit !== 'B') return undefined;
  return (count) => DAY * (count + 2 * Math.floor((count + FIRST_WEEKDAY) / 5));
}
