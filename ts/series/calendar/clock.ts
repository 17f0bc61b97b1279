/** Following a market's own clock through changes of summer time, which show as openings that move by an hour. */
import { best } from '../../base/lists.js';
import { DAY, HOUR, MINUTE, timeOfDay } from '../time.js';

/** A gap this long, and longer than three steps, means that the market was closed. */
const CLOSURE = 2 * HOUR;
/** How late missing rows may make an opening. */
const LATENESS = 15 * MINUTE;

export interface Clock {
  /** The usual gap between rows, in milliseconds. */
  step: number;
  /** The time of day at which the market usually opens, and how far summer time has moved that at present. */
  opening?: number;
  shift: number;
  /**
   * Whether the last opening agreed with the shift, after which only a weekend can change it. Older saved clocks lack
   * this: their shift can change at any opening, but only at one that is exactly on the hour expected.
   */
  confirmed?: boolean;
}

export function isClosure(gap: number, step: number): boolean {
  return gap > Math.max(CLOSURE, 3 * step);
}

/** The time of day at which most of the closed hours end, if there are any. */
export function usualOpening(time: Float64Array, step: number): number | undefined {
  const closed = new Map<number, number>();
  for (let i = 1; i < time.length; i++) {
    const gap = time[i] - time[i - 1];
    if (!isClosure(gap, step)) continue;
    const opening = timeOfDay(time[i]);
    closed.set(opening, (closed.get(opening) ?? 0) + Math.min(gap, DAY));
  }
  const usual = best([...closed], ([, total]) => total)?.[0];
  if (usual === undefined) return undefined;
  // Missing rows make an opening late, and never early.
  return best([...closed.keys()], (opening) => {
    const lead = timeOfDay(usual - opening);
    return lead <= LATENESS ? lead : -1;
  });
}

/** The shift under which `time` is the opening, if there is one. */
function shiftAt({ opening = NaN, confirmed }: Clock, time: number): number | undefined {
  const offset = timeOfDay(time - opening + DAY / 2) - DAY / 2;
  const tolerance = confirmed === undefined ? 0 : LATENESS;
  return [0, HOUR, -HOUR].find((shift) => Math.abs(offset - shift) <= tolerance);
}

/** The shift at the start of a sample: that of its first closure's end, unless the clocks changed in that closure. */
function firstShift(clock: Clock, time: Float64Array): number {
  const at = time.findIndex((now, i) => isClosure(now - time[i - 1], clock.step));
  const own = at < 0 || time[at] - time[at - 1] > DAY ? shiftAt(clock, time[0]) : undefined;
  return own ?? shiftAt(clock, time[at]) ?? 0;
}

/** Rows in the market's own time, and the clock after them. `lastTime` is -Infinity at the start of a sample. */
export function followClock<Followed extends Clock>(
  before: Followed,
  lastTime: number,
  time: Float64Array,
): { local: Float64Array; clock: Followed } {
  const clock = { ...before };
  let last = lastTime;
  if (last === -Infinity && clock.confirmed !== undefined) {
    [clock.shift, clock.confirmed, last] = [firstShift(clock, time), false, time[0]];
  }
  const local = new Float64Array(time.length);
  for (let row = 0; row < time.length; row++) {
    const now = time[row];
    if (isClosure(now - last, clock.step)) {
      const [shift, isWeekend] = [shiftAt(clock, now), now - last > DAY];
      const agrees = shift === clock.shift;
      if (shift !== undefined && (isWeekend || !clock.confirmed)) clock.shift = shift;
      if (clock.confirmed !== undefined && (isWeekend || shift !== undefined)) clock.confirmed = agrees;
    }
    last = now;
    local[row] = now - clock.shift;
  }
  return { local, clock };
}
