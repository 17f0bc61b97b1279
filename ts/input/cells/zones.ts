/** Time zones: the names that stamps use, and the host's own rules for the rest. */
import { DAY, HOUR, SECOND } from '../../series/time.js';

/** Hours ahead of UTC. Names that several zones share, as CST and IST, are left out and count as no zone. */
export const ZONES = new Map(
  Object.entries({
    ...{ z: 0, utc: 0, gmt: 0, ut: 0, wet: 0, west: 1, bst: 1, cet: 1, cest: 2, mez: 1, mesz: 2, eet: 2 },
    ...{ est: -5, edt: -4, mst: -7, mdt: -6, pst: -8, pdt: -7 },
    ...{ eest: 3, msk: 3, hkt: 8, sgt: 8, jst: 9, kst: 9, aest: 10, aedt: 11 },
  }),
);

const SHIFTED = /^(.*?)(?:([+-])(\d\d?)(?::?(\d\d))?(?::(\d\d))?)?$/;

/** A name, and the milliseconds that a trailing `+7` or `-05:00` adds. */
function splitShift(text: string): [string, number] {
  const [, name = '', sign, hours = 0, minutes = 0, seconds = 0] = SHIFTED.exec(text) ?? [];
  return [name, (sign === '-' ? -SECOND : SECOND) * (3600 * +hours + 60 * +minutes + +seconds)];
}

/**
 * How many milliseconds a zone is ahead of UTC at any time. It is an IANA name, one of `ZONES`, a fixed offset
 * such as `UTC-5`, or a shifted name such as `America/New_York+7`. An unknown name throws a RangeError.
 */
export function offsetsIn(zone: string): (time: number) => number {
  // In these names the sign is part of the name, and means the opposite.
  const [name, shift] = /^Etc\//i.test(zone) ? [zone, 0] : splitShift(zone);
  const timeZone = Math.abs(shift) < DAY ? name : zone;
  if (/^(?:utc|gmt|z|)$/i.test(timeZone)) return () => shift;
  // Hosts know some of these, and take them for other places: BST is Bangladesh there.
  const hours = /^(?:[cew]et|[emp]st)$/i.test(timeZone) ? undefined : ZONES.get(timeZone.toLowerCase());
  if (hours !== undefined) return () => shift + hours * HOUR;
  const format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset', year: 'numeric' });
  return (time) => shift + splitShift(format.format(time).replace('−', '-'))[1];
}

/** As `offsetsIn`, for many times. Asking is slow, so only a day on which the clocks change is asked about each time. */
export function cachedOffsets(zone: string): (time: number) => number {
  const offsetAt = offsetsIn(zone);
  const days = new Map<number, number>();
  const offsetOn = (day: number): number =>
    days.get(day) ?? (days.set(day, offsetAt(day * DAY)), offsetOn(day));
  return (time) => {
    const day = Math.floor(time / DAY);
    return offsetOn(day) === offsetOn(day + 1) ? offsetOn(day) : offsetAt(time);
  };
}

const places = new Map<string, ((time: number) => number) | undefined>();
const MOST_PLACES = 1000;

/** The offset at a time on the clocks of a place, such as US/Eastern; NaN if the host has no such place. */
export function offsetOfPlace(place: string, local: number): number {
  if (!places.has(place) && places.size < MOST_PLACES) {
    try {
      places.set(place, cachedOffsets(place));
    } catch {
      places.set(place, undefined);
    }
  }
  const offsetAt = places.get(place);
  return offsetAt ? offsetAt(local - offsetAt(local - offsetAt(local - DAY))) : NaN;
}
