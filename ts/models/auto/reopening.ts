/**
 * The first row after a pause. Its return spans the pause, and can have a hundred times the variance of the next, so
 * it has a factor of its own, whatever its time of day.
 */
import { exp, ln, mean } from '../../base/math.js';
import { isClosure } from '../../series/calendar/clock.js';
import { dueBefore, followsPause, rowsDue, type Session } from '../../series/calendar/session.js';
import { DAY, HOUR, WEEK } from '../../series/time.js';

/** The kinds of pause, which index the factors. */
export const PAUSES = ['break', 'night', 'weekend'] as const;
const [BREAK, NIGHT, WEEKEND] = PAUSES.keys();
export const NO_PAUSE = -1;
const LONGEST_BREAK = 4 * HOUR;
const WORKING_DAYS = 5;
/** Before any evidence: a night's variance as a share of a trading day's, and the variance of the log of a factor. */
const [NIGHT_SHARE, PRIOR_SPREAD] = [0.2, 1];
/** The variance of the log of a weekend's factor over a night's, before any evidence: within about a third. */
const WEEKEND_SPREAD = 0.09;
/** The variance of a squared normal return over its mean. */
const DISPERSION = 2;
/** Enough for a capped mean to shed an outlier of any likely size. */
const CAP_PASSES = 10;

/** The kind of pause before each row. Times are the market's own, and `before` is that of the row before the first. */
export function pausesOf(session: Session, before: number, local: Float64Array): Float64Array {
  return local.map((now, i) => {
    const last = i > 0 ? local[i - 1] : before > -Infinity ? before : dueBefore(session, now);
    const gap = now - last;
    if (!(isClosure(gap, session.step) || followsPause(session, last, now))) return NO_PAUSE;
    return gap > DAY ? WEEKEND : gap > LONGEST_BREAK ? NIGHT : BREAK;
  });
}

/** The mean, with no value counting for more than `largest` times it. */
function cappedMean(values: Float64Array, largest: number): number {
  let level = mean(values);
  for (let pass = 0; pass < CAP_PASSES; pass++) {
    const cap = largest * level;
    level = mean(values.map((value) => Math.min(cap, value)));
  }
  return level;
}

/** The mean of a lognormal posterior, from an estimate on `rows` rows. A few quiet nights cannot pull it far down. */
function shrunk(estimate: number, rows: number, prior: number): number {
  const spread = 1 / (1 / PRIOR_SPREAD + rows / DISPERSION);
  return prior * exp(spread * (0.5 + (rows / DISPERSION) * ln(estimate / prior)));
}

/** The factor of each kind of pause. `ratios` are the rows' targets over the level of the ordinary rows around them. */
export function reopeningFactors(
  session: Session,
  pauses: Float64Array,
  ratios: Float64Array,
  largestRatio: number,
): number[] {
  const after = (kind: number): Float64Array =>
    ratios.filter((ratio, i) => pauses[i] === kind && ratio >= 0 && ratio < Infinity);
  // The cap takes about as much from the tail of any kind of row.
  const ordinary = mean(after(NO_PAUSE).map((ratio) => Math.min(largestRatio, ratio))) || 1;
  // One ordinary row's variance is added, which keeps the log finite.
  const levelOf = (values: Float64Array): number =>
    cappedMean(values, largestRatio) / ordinary + 1 / values.length;
  const factorOf = (values: Float64Array, prior: number): number =>
    values.length > 0 ? shrunk(levelOf(values), values.length, prior) : prior;
  const [breaks, nights, weekends] = [BREAK, NIGHT, WEEKEND].map(after);
  // Nights and weekends share their mean, and differ by as much as their rows can show.
  const noise = DISPERSION * (1 / nights.length + 1 / weekends.length);
  const weight = WEEKEND_SPREAD / (WEEKEND_SPREAD + noise);
  const excess = weight > 0 ? exp(weight * ln(levelOf(weekends) / levelOf(nights))) : 1;
  const closures = Float64Array.from([...nights, ...weekends.map((ratio) => ratio / excess)]);
  const night = factorOf(closures, 1 + (NIGHT_SHARE * rowsDue(session, 0, WEEK)) / WORKING_DAYS);
  return [factorOf(breaks, 1), night, night * excess];
}
