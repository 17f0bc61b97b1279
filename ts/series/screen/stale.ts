/** Telling a halt from a price that often stands still. */
import { ln } from '../../base/math.js';
import type { Rows } from '../series.js';

/** A long weekend, filled in, is four unchanged rows. */
const SHORTEST_HALT = 5;
/** The hours in a year of round-the-clock trading. A halt lasts at least one. */
const HOURS_OF_TRADING = 260 * 24;
/** How seldom chance alone may give a sample a run that counts as a halt. */
const CHANCE = 0.01;
/** Runs that recur this often, such as filled-in nights, are normal for the series. A halt must be twice as long. */
const RECURRING = 8;

/** Whether nothing moved in a row: its return is zero or, for a series of `rv` alone, that is. */
export function isUnchanged({ returns, rv }: Rows, row: number): boolean {
  return (returns ?? rv)?.[row] === 0;
}

/** The first row from `start` that has changed, or the length. */
export function endOfRun(rows: Rows, start: number): number {
  let end = start;
  while (end < rows.length && isUnchanged(rows, end)) end++;
  return end;
}

/** The fewest unchanged rows that make a halt in this sample. */
export function shortestHalt(rows: Rows): number {
  const { length, returns, rv, periodsPerYear } = rows;
  const long: number[] = [];
  let [unchanged, trading] = [0, length];
  for (let row = 0; row < length; row++) {
    row = (returns ?? rv)?.indexOf(0, row) ?? -1;
    if (row < 0) break;
    const run = endOfRun(rows, row) - row;
    if (run < SHORTEST_HALT) unchanged += run;
    else trading -= long[long.push(run) - 1];
    row += run;
  }
  const byChance = unchanged < trading ? Math.ceil(ln(CHANCE / length) / ln(unchanged / trading)) : 0;
  const recurring = long.sort((a, b) => b - a)[RECURRING - 1] ?? 0;
  return Math.max(SHORTEST_HALT, byChance, 2 * recurring, Math.round(periodsPerYear / HOURS_OF_TRADING));
}
