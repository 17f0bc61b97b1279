/** What a table of returns shows to be wrong with its assets as a group. */
import { clamp, meanSquare } from '../../base/math.js';
import { someNames } from '../../base/summaries.js';
import { type Warning, warningOf } from '../../base/warnings.js';
import { correlationOf, meanColumn } from '../matrix.js';
import type { Sample } from './sample.js';

/** Two share classes of one company stay below this. */
const SAME_SERIES = 0.9999;
/** Duplicates are sought on the first of these many last rows, and closing hours on the second. */
const [GLANCE, RECENT_ROWS] = [20, 1250];
/** Up to this many assets, each is held against each other. Beyond, against the mean of all. */
const PAIRWISE = 30;
/** A correlation with the day before must pass this, this many standard errors, and that with the day after by this. */
const LAGGED = { least: 0.15, errors: 5, margin: 0.15 };
const LARGEST_MOVE = 3;
export const REPEATS = ' repeats ';

function duplicates({ returns, assets, starts }: Sample): Warning[] {
  const pairs: string[] = [];
  const glances = returns.map((column) => column.subarray(-GLANCE));
  for (let i = 0; i < returns.length; i++) {
    const isSame = (j: number): boolean => {
      if (!(Math.abs(correlationOf(glances[i], glances[j])) > SAME_SERIES)) return false;
      const from = Math.max(starts[i], starts[j]);
      return Math.abs(correlationOf(returns[i].subarray(from), returns[j].subarray(from))) > SAME_SERIES;
    };
    const twin = returns.findIndex((_, j) => j < i && isSame(j));
    if (twin >= 0) pairs.push(`${assets[i].name}${REPEATS}${assets[twin].name}`);
  }
  const effect = 'How a weight is split between such columns means nothing: keep one.';
  return pairs.length > 0 ? [warningOf('ASSETS', `${someNames(pairs)}. ${effect}`)] : [];
}

/** A market that closes earlier answers today what a later one did yesterday. */
function asynchronous({ returns, assets, starts, intraday, periodsPerYear }: Sample): Warning[] {
  if (intraday || periodsPerYear < 200 || returns.length < 2) return [];
  // A crisis makes any two series seem to lead each other, so large moves are capped.
  const capped = returns.map((all) => {
    const column = all.subarray(-RECENT_ROWS);
    const deviation = Math.sqrt(meanSquare(column));
    return column.map((value) => clamp(value / deviation, -LARGEST_MOVE, LARGEST_MOVE));
  });
  const leaders = capped.length <= PAIRWISE ? capped : [meanColumn(capped)];
  const trails = (own: Float64Array, i: number): boolean => {
    const rows = Math.min(own.length, returns[i].length - starts[i]);
    const least = Math.max(LAGGED.least, LAGGED.errors / Math.sqrt(rows));
    return leaders.some((other) => {
      const [after, before] = [
        [own, other],
        [other, own],
      ].map(([a, b]) => Math.abs(correlationOf(a.subarray(1 - rows), b.subarray(-rows, -1))));
      return after > least && after > before + LAGGED.margin;
    });
  };
  const trailing = capped.flatMap((own, i) => (trails(own, i) ? assets[i].name : []));
  const cause = `${someNames(trailing)}: The moves follow those of other assets by a day, as when markets close at different hours.`;
  const effect =
    'Daily correlations, and so the risk over several days, are then too low. Give prices of one hour, or weekly rows.';
  return trailing.length > 0 ? [warningOf('ASYNCHRONOUS', `${cause} ${effect}`)] : [];
}

export function panelDoubts(sample: Sample): Warning[] {
  return [...duplicates(sample), ...asynchronous(sample)];
}
