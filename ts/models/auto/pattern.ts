/** How variance differs with the day of the week and the time of day. */
import * as v from 'valibot';
import { clamp, exp, ln, mean, sum } from '../../base/math.js';
import { finite, integer, numbers, positive } from '../../base/options.js';
import { medianGap } from '../../series/calendar/calendar.js';
import { followClock } from '../../series/calendar/clock.js';
import { inferSession } from '../../series/calendar/infer-session.js';
import { type Session, sessionTimes, stretchesSchema } from '../../series/calendar/session.js';
import { DAY, HOUR, modulo, WEEK } from '../../series/time.js';
import { NO_PAUSE, PAUSES, pausesOf, reopeningFactors } from './reopening.js';

/** Slots are no shorter than five minutes. */
const MOST_SLOTS = 288;
/** A shorter sample has a factor only for the first row after a pause. */
const LEAST_WEEKS = 2;
/** In one pass no row counts for more than this many times what was expected of it. */
const LARGEST_RATIO = 8;
/** The variance of log factors that is allowed for even where the sample shows none. */
const LEAST_SPREAD = 0.001;
/** A daily row is set against the three weeks around it, and an intraday row against one. */
const DAILY_WEEKS = 3;

export const patternSchema = v.pipe(
  v.object({
    /** The usual gap between rows, in milliseconds. */
    step: v.pipe(positive, v.minValue(1)),
    /** For each slot of the week, its variance over the mean. */
    factors: v.pipe(v.array(positive), v.minLength(7)),
    /** For each slot, 1 if it usually has a row. */
    open: numbers,
    /** The time of day at which the market usually opens, and how far summer time has moved that at present. */
    opening: v.optional(finite),
    shift: integer(-HOUR, HOUR),
    confirmed: v.optional(v.boolean()),
    lastTime: finite,
    /** The session of intraday rows, which times their steps in place of `open`. */
    stretches: v.optional(stretchesSchema),
    /** With a session, the factor of the first row after each kind of pause, in place of its slot's. */
    reopenings: v.optional(v.pipe(v.array(positive), v.length(PAUSES.length))),
  }),
  v.check(({ factors, open }) => factors.length === open.length && open.length % 7 === 0),
);
export type Pattern = v.InferOutput<typeof patternSchema>;

const slotAt = (time: number, slots: number): number => Math.floor((modulo(time, WEEK) * slots) / WEEK);

/** A pattern after some rows, and for each of them its slot in the market's own time and the pause before it. */
interface Placed {
  pattern: Pattern;
  slots: Int32Array;
  pauses: Float64Array;
}

function place(before: Pattern, time: Float64Array): Placed {
  const { lastTime, shift, stretches, factors } = before;
  const { local, clock } = followClock(before, lastTime, time);
  const slots = new Int32Array(local.length);
  for (let i = 0; i < slots.length; i++) slots[i] = slotAt(local[i], factors.length);
  const pauses = stretches
    ? pausesOf({ ...before, stretches }, lastTime - shift, local)
    : new Float64Array(local.length).fill(NO_PAUSE);
  return { slots, pauses, pattern: { ...clock, lastTime: time.at(-1) ?? lastTime } };
}

function factorsOf({ pattern: { factors, reopenings }, slots, pauses }: Placed): Float64Array {
  const own = new Float64Array(slots.length);
  for (let i = 0; i < own.length; i++)
    own[i] = reopenings && pauses[i] !== NO_PAUSE ? reopenings[pauses[i]] : factors[slots[i]];
  return own;
}

/** A pattern after some rows, and its factor on each of them. */
type Applied = { pattern: Pattern; factors: Float64Array };

/** Enough slots in a day to part any two rows, such as a short last bar from the one before it. */
function slotsPerDay({ step, stretches }: Session): number {
  const nearest = stretches
    .slice(1)
    .reduce((least, [first], i) => Math.min(least, first - stretches[i][1]), step);
  return Math.min(MOST_SLOTS, Math.ceil(DAY / nearest));
}

/** Each value over the mean of the `span` of `basis` around it, which takes out the rise and fall of volatility. */
function detrended(values: Float64Array, span: number, basis = values): Float64Array {
  const [totals, counts] = [0, 1].map(() => new Float64Array(values.length + 1));
  for (let i = 0; i < basis.length; i++) {
    totals[i + 1] = totals[i] + (basis[i] || 0);
    counts[i + 1] = counts[i] + (basis[i] >= 0 ? 1 : 0);
  }
  const ratios = new Float64Array(values.length);
  for (let i = 0; i < ratios.length; i++) {
    const start = clamp(i - (span >> 1), 0, values.length - span);
    const end = Math.min(values.length, start + span);
    ratios[i] = (values[i] * (counts[end] - counts[start])) / (totals[end] - totals[start]);
  }
  return ratios;
}

/** For each group of slots: how many ratios it has, their sum and their sum of squares. */
function tallies(groups: number[], slots: Int32Array, ratios: Float64Array): Float64Array[] {
  const all = [0, 1, 2].map(() => new Float64Array(groups.length));
  const [counts, totals, squares] = all;
  for (let i = 0; i < ratios.length; i++) {
    if (!(ratios[i] >= 0 && ratios[i] < Infinity)) continue;
    const group = groups[slots[i]];
    const left = Math.min(LARGEST_RATIO, ratios[i]);
    counts[group]++;
    totals[group] += left;
    squares[group] += left * left;
  }
  return all;
}

/** What is left of `target` by the factors. A row after a pause has a factor of its own, and is left out. */
function unexplainedBy(factors: number[], { slots, pauses }: Placed, target: Float64Array): Float64Array {
  const left = new Float64Array(target.length);
  for (let i = 0; i < left.length; i++)
    left[i] = pauses[i] === NO_PAUSE ? target[i] / factors[slots[i]] : NaN;
  return left;
}

/** Multiplies in one factor for each group of slots, shrunk towards 1 by how much of their spread is noise. */
function refine(
  factors: number[],
  rows: Int32Array,
  ratios: Float64Array,
  groupOf: (slot: number) => number,
): number[] {
  const groups = factors.map((_, slot) => groupOf(slot));
  const [counts, totals, squares] = tallies(groups, rows, ratios);
  const seen = [...counts.keys()].filter((group) => counts[group] > 1 && totals[group] > 0);
  const [size, overall] = [sum(seen.map((group) => counts[group])), sum(totals) / sum(counts)];
  if (seen.length < 2) return factors;
  const dispersion =
    sum(seen.map((group) => squares[group] / (totals[group] / counts[group]) ** 2 - counts[group])) /
    (size - seen.length);
  const logOf = (group: number): number => ln(totals[group] / counts[group] / overall);
  // The method of moments, with the groups weighed by their rows.
  const excess = sum(seen.map((group) => counts[group] * logOf(group) ** 2)) - seen.length * dispersion;
  const spread = Math.max(LEAST_SPREAD, excess / size);
  const found = new Float64Array(factors.length).fill(1);
  for (const group of seen)
    found[group] = exp((logOf(group) * spread) / (spread + dispersion / counts[group]));
  return factors.map((factor, slot) => factor * found[groups[slot]]);
}

/**
 * The pattern of `target`, and its factor on each row. There is none for weekly or rarer rows, for a short sample of
 * daily ones, or for intraday rows that show no session.
 */
export function fitPattern(time: Float64Array, target: Float64Array, intraday: boolean): Applied | undefined {
  const weeks = (time[time.length - 1] - time[0]) / WEEK;
  const session = intraday ? inferSession(time)?.session : undefined;
  if (intraday ? !session : !(weeks >= LEAST_WEEKS) || medianGap(time) > 2 * DAY) return undefined;
  const perDay = session ? slotsPerDay(session) : 1;
  const flat = new Array<number>(7 * perDay).fill(1);
  const start = { step: DAY, shift: 0, ...session, lastTime: -Infinity, factors: flat, open: flat };
  const placed = place(start, time);
  const { slots, pauses, pattern: followed } = placed;
  const span = Math.min(time.length, Math.round(((intraday ? 1 : DAILY_WEEKS) * time.length) / weeks));

  const hourOfWeek = (slot: number): number => Math.floor((slot * Math.min(24, perDay)) / perDay);
  const hourOfDay = (slot: number): number => hourOfWeek(slot % perDay);
  const timeOfDay = (slot: number): number => slot % perDay;
  const weekday = (slot: number): number => Math.floor(slot / perDay);
  // A pass caps each row, so a steep pattern, such as that around a regular announcement, takes two.
  const passes = intraday ? [hourOfDay, timeOfDay, timeOfDay, weekday, hourOfWeek] : [weekday];
  const unexplained = (factors: number[]): Float64Array => unexplainedBy(factors, placed, target);
  const shape = (weeks < LEAST_WEEKS ? [] : passes).reduce(
    (factors, groupOf) => refine(factors, slots, detrended(unexplained(factors), span), groupOf),
    flat,
  );
  const reopenings =
    session && reopeningFactors(session, pauses, detrended(target, span, unexplained(shape)), LARGEST_RATIO);
  const average = mean(factorsOf({ pattern: { ...followed, factors: shape, reopenings }, slots, pauses }));
  const relative = (factors: number[]): number[] => factors.map((factor) => factor / average);

  const [counts] = tallies([...flat.keys()], slots, new Float64Array(slots.length));
  const often = Math.max(...counts) / 3;
  const pattern = {
    ...followed,
    ...session,
    factors: relative(shape),
    open: Array.from(counts, (count) => Number(count > often)),
    ...(reopenings && { reopenings: relative(reopenings) }),
  };
  return { pattern, factors: factorsOf({ pattern, slots, pauses }) };
}

/** The factors of rows that follow the pattern's last, and the pattern after them. */
export function advancePattern(pattern: Pattern, time: Float64Array): Applied {
  const placed = place(pattern, time);
  return { pattern: placed.pattern, factors: factorsOf(placed) };
}

/** The factors of the next `count` rows, for a model of release 0.1, which knows no holidays. */
export function factorsAhead(pattern: Pattern, count: number): number[] {
  const { factors, open, step, shift, lastTime, stretches } = pattern;
  if (stretches) {
    const times = Float64Array.from(sessionTimes({ ...pattern, stretches }, lastTime, count));
    return Array.from(advancePattern(pattern, times).factors);
  }
  const slots = factors.length;
  let time = lastTime - shift;
  return Array.from({ length: count }, () => {
    time += step;
    for (let skipped = 0; skipped < slots && !open[slotAt(time, slots)]; skipped++) time += WEEK / slots;
    return factors[slotAt(time, slots)];
  });
}
