/** Telling a halt from a price that often stands still. */
import { ln } from '../../base/math.js';
import type { Rows } from '../series.js';

/** A long weekend, filled in, is four unchanged rows. */
const SHORTEST_HALT = 5;
/** How seldom chance alone may give a sample a run that counts as a halt. */
const CHANCE = 0.01;
/** Runs that come this often, as nights that were filled in do, are the series' nature. A halt is twice as long. */
const RECURRING = 8;

/** Whether a row repeats the one before: in its price or, for a series of `rv` alone, in that. */
export function isUnchanged({ returns, rv }: Rows, row: number, lastRv: number): boolean {
  if (returns) return returns[row] === 0;
  return rv !== undefined && (rv[row] === 0 || rv[row] === (row > 0 ? rv[row - 1] : lastRv));
}

/** The first row from `start` that has changed, or the length. */
export function endOfRun(rows: Rows, start: number, lastRv: number): number {
  let end = start;
  while (end < rows.length && isUnchanged(rows, end, lastRv)) end++;
  return end;
}

/** The fewest unchanged rows that make a halt in this sample. */
export function shortestHalt(rows: Rows): number {
  const { length, returns } = rows;
  const long: number[] = [];
  let [unchanged, trading] = [0, length];
  for (let row = 0; row < length; row++) {
    if (returns) row = returns.indexOf(0, row);
    if (row < 0) break;
    if (!isUnchanged(rows, row, 0)) continue;
    const run = endOfRun(rows, row, 0) - row;
    if (run < SHORTEST_HALT) unchanged += run;
    else trading -= long[long.push(run) - 1];
    row += run;
  }
  const byChance = unchanged < trading ? Math.ceil(ln(CHANCE / length) / ln(unchanged / trading)) : 0;
  const recurring = long.sort((a, b) => b - a)[RECURRING - 1] ?? 0;
  return Math.max(SHORTEST_HALT, byChance, 2 * recurring);
}
