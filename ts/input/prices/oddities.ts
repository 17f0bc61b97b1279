/** Notes that name the lines of a file at which it has a split, a slip of the keyboard or a long gap. */
import { quantile } from '../../base/math.js';
import { count } from '../../base/text.js';
import { logReturns } from '../../series/rows.js';
import { screen } from '../../series/screen/screen.js';
import { describe } from '../../series/screen/wording.js';
import type { Rows } from '../../series/series.js';
import { DAY } from '../../series/time.js';

/** A smaller ratio of two prices gets no note, though a fit may still warn of it. */
const SMALLEST_JUMP = 1.42;
const MOST_NOTES = 3;
const SAMPLED_STEPS = 2000;
/** A gap is long when it is this many usual steps, and longer than any market holiday. */
const [LONG_GAP_STEPS, LONG_GAP] = [6, 21 * DAY];

function medianStep(time: Float64Array): number {
  const stride = Math.ceil(time.length / SAMPLED_STEPS);
  const starts = Array.from({ length: Math.floor((time.length - 1) / stride) }, (_, at) => at * stride);
  return quantile(
    starts.map((at) => time[at + 1] - time[at]),
    0.5,
  );
}

/** Most series have none, and then they need not be screened here. */
export function hasJump(prices: Float64Array): boolean {
  for (let at = 1; at < prices.length; at++)
    if (prices[at] >= SMALLEST_JUMP * prices[at - 1] || prices[at - 1] >= SMALLEST_JUMP * prices[at])
      return true;
  return false;
}

/** `where` names a row by its index. */
export function jumpNotes(rows: Rows, where: (at: number) => string): string[] {
  if (!rows.prices || !hasJump(rows.prices)) return [];
  const { findings } = screen({ ...rows, returns: logReturns(rows.prices), units: 'decimal' });
  const jumps = findings.filter(
    ({ kind, value = NaN, against = NaN }) =>
      ['spike', 'split', 'jump'].includes(kind) && hasJump(Float64Array.of(against, value)),
  );
  const notes = jumps.slice(0, MOST_NOTES).map((jump) => describe(jump, where(jump.row)));
  return jumps.length > MOST_NOTES
    ? [...notes, `There are ${count(jumps.length)} such jumps in all.`]
    : notes;
}

export function gapNotes(time: Float64Array, where: (at: number) => string): string[] {
  let [longest, before] = [0, 0];
  for (let at = 1; at < time.length; at++) {
    if (time[at] - time[at - 1] <= longest) continue;
    longest = time[at] - time[at - 1];
    before = at;
  }
  if (longest <= LONG_GAP || longest <= LONG_GAP_STEPS * medianStep(time)) return [];
  const days = count(Math.round(longest / DAY));
  return [`The longest gap, of ${days} days before ${where(before)}, counts as one period.`];
}
