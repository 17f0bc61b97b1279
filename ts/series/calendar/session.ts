/** The times of the week at which intraday rows are due. */
import * as v from 'valibot';
import { finite, integer, numberWhere } from '../../base/options.js';
import type { Clock } from './clock.js';
import { DAY, HOUR, WEEK } from '../time.js';

/** A stamp that is early by this share of a step is on time. */
const SLACK = 0.1;

/** The first and the last of some rows that are a step apart. */
export type Stretch = [first: number, last: number];

export interface Session extends Clock {
  /** In order, in the market's own time, counted from the start of the epoch's week. The last may run into the next. */
  stretches: Stretch[];
}

export const stretchesSchema = v.pipe(
  v.array(v.strictTuple([finite, finite])),
  v.minLength(1),
  v.check((all) =>
    all.every(
      ([first, last], i) =>
        first >= 0 && first < WEEK && first <= last && last < (all[i + 1]?.[0] ?? all[0][0] + WEEK),
    ),
  ),
);

export const sessionSchema = v.object({
  step: numberWhere((value) => value >= 1 && value < DAY, 'a part of a day'),
  opening: v.optional(finite),
  shift: integer(-HOUR, HOUR),
  confirmed: v.boolean(),
  stretches: stretchesSchema,
});

/** A stretch by its number, counted on through the weeks from the epoch. */
function stretchAt({ stretches }: Session, index: number): Stretch {
  const week = Math.floor(index / stretches.length);
  const [first, last] = stretches[index - week * stretches.length];
  return [first + week * WEEK, last + week * WEEK];
}

/** The number of the latest stretch that has begun at a local time. */
function indexAt({ stretches, step }: Session, local: number): number {
  const time = local + SLACK * step;
  const week = Math.floor(time / WEEK);
  let [begun, ahead] = [-1, stretches.length];
  while (ahead - begun > 1) {
    const middle = (begun + ahead) >> 1;
    if (stretches[middle][0] <= time - week * WEEK) begun = middle;
    else ahead = middle;
  }
  return week * stretches.length + begun;
}

/** How many rows of a stretch are due by a local time. */
function dueBy([first, last]: Stretch, step: number, local: number): number {
  return Math.floor((Math.min(local, last) - first) / step + SLACK) + 1;
}

/** How many rows are due after one local time, up to and including another. */
export function rowsDue(session: Session, from: number, to: number): number {
  const [start, end] = [indexAt(session, from), indexAt(session, to)];
  let rows = -dueBy(stretchAt(session, start), session.step, from);
  for (let index = start; index <= end; index++) rows += dueBy(stretchAt(session, index), session.step, to);
  return rows;
}

/** When the row before the one at a local time was due. */
export function dueBefore(session: Session, local: number): number {
  const earlier = local - session.step;
  return Math.min(earlier, stretchAt(session, indexAt(session, earlier))[1]);
}

/** Whether the row at the local time `to` is the first since a pause in the session, after one at `from`. */
export function followsPause(session: Session, from: number, to: number): boolean {
  if (to - from <= session.step) return false;
  const index = indexAt(session, to);
  const pause = stretchAt(session, index)[0] - stretchAt(session, index - 1)[1];
  return pause > session.step && indexAt(session, from) < index;
}

/** For a row on a day that is usually closed, such as a special Saturday: the stretch that other days have then. */
function borrowedStretch(session: Session, local: number): Stretch | undefined {
  for (let back = DAY; back < WEEK; back += DAY) {
    const [first, last] = stretchAt(session, indexAt(session, local - back));
    if (local - back <= last && last - first < DAY) return [first + back, last + back];
  }
  return undefined;
}

/** The times of the next `count` rows. Holidays, and changes of the clocks that are still to come, are not known. */
export function sessionTimes(session: Session, lastTime: number, count: number): number[] {
  const { step, shift } = session;
  let local = lastTime - shift;
  return Array.from({ length: count }, () => {
    const index = indexAt(session, local);
    const own = stretchAt(session, index);
    const stretch = (local > own[1] + SLACK * step && borrowedStretch(session, local)) || own;
    const next = stretch[0] + step * dueBy(stretch, step, local);
    local = Math.min(next <= stretch[1] ? next : Infinity, stretchAt(session, index + 1)[0]);
    return local + shift;
  });
}
