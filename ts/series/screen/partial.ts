/** Finding a last row that covers less than the others, as when a download ends with today's quote. */
import { differences } from '../../base/math.js';
import { type Warning, warningOf } from '../../base/warnings.js';
import { medianOfGaps } from '../calendar/calendar.js';
import { sliceRows } from '../rows.js';
import type { InputSummary, Rows } from '../series.js';
import { DAY, formatTime } from '../time.js';

/** How many gaps the usual spacing of rows is read from, and the fewest that show it. */
const [RECENT_GAPS, FEWEST_GAPS] = [200, 10];
/** Rows are regular if this share of their gaps lies within this share of the median. */
const [REGULAR, NEAR] = [0.6, 0.15];
/** A holiday can take a day off a week. A period is partial below this share of the usual. */
export const WHOLE = 0.8;

/** The gap below which a last row is a partial period. No earlier gap is that short. Zero where rows are irregular. */
export function leastGapOf(time: Float64Array | undefined): number {
  if (!time || time.length < FEWEST_GAPS + 2) return 0;
  const gaps = differences(time.subarray(-RECENT_GAPS - 2, -1));
  const median = medianOfGaps(gaps);
  let regular = 0;
  for (let i = 0; i < gaps.length; i++) if (Math.abs(gaps[i] - median) <= NEAR * median) regular++;
  if (regular < REGULAR * gaps.length) return 0;
  // Months differ in length by less than weeks with a holiday do.
  const whole = median >= 28 * DAY ? 0.9 * median : WHOLE * median;
  return gaps.reduce((least, gap) => Math.min(least, gap), whole);
}

/** Whether two rows of a monthly series fall in one month. */
function sharesMonth(earlier: number, later: number, least: number): boolean {
  return least > 26 * DAY && formatTime(earlier, false).slice(0, 7) === formatTime(later, false).slice(0, 7);
}

interface PeriodOptions {
  /** By default, that of these rows. */
  leastGap?: number;
  /** The time of the row before the first. */
  before?: number;
  /** A file can say how much of the last period had trades. */
  input?: InputSummary;
  /** Whether a partial row is left out, or only reported. */
  repair: boolean;
}

/** The rows without a partial last one, and a warning if there is one. */
export function wholePeriods(rows: Rows, options: PeriodOptions): { rows: Rows; warnings: Warning[] } {
  const { leastGap = leastGapOf(rows.time), before, input, repair } = options;
  const { time, length, intraday } = rows;
  const [earlier, last] = [length > 1 ? time?.[length - 2] : before, time?.[length - 1]];
  if (earlier === undefined || last === undefined) return { rows, warnings: [] };
  const isShort = input?.last.coverage !== undefined && input.last.time === formatTime(last, intraday);
  if (last - earlier >= leastGap && !isShort && !sharesMonth(earlier, last, leastGap))
    return { rows, warnings: [] };
  const stamp = formatTime(last, intraday);
  const done = repair
    ? 'It was left out. If its period is whole, set `screen: false`.'
    : 'The model took it for a whole period. End the sample before it with `to`.';
  const message = `The last row, at ${stamp}, covers less than the others. ${done}`;
  const warnings = [warningOf('PARTIAL_PERIOD', message, stamp)];
  return { rows: repair ? sliceRows(rows, 0, length - 1) : rows, warnings };
}
