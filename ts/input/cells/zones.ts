/** Offsets from UTC, by the host's own rules for time zones. */
import { SECOND } from '../../series/time.js';

const SHIFTED = /^(.*?)(?:([+-])(\d\d?)(?::?(\d\d))?(?::(\d\d))?)?$/;

/** A name, and the milliseconds that a trailing `+7` or `-05:00` adds. */
export function splitShift(text: string): [string, number] {
  const [, name = '', sign, hours = 0, minutes = 0, seconds = 0] = SHIFTED.exec(text) ?? [];
  return [name, (sign === '-' ? -SECOND : SECOND) * (3600 * +hours + 60 * +minutes + +seconds)];
}

/** How many milliseconds an IANA zone is ahead of UTC at any time. An unknown name throws a RangeError. */
export function offsetsIn(timeZone: string): (time: number) => number {
  const format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset', year: 'numeric' });
  return (time) => splitShift(format.format(time).replace('−', '-'))[1];
}
