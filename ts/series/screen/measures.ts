/** Finding a realized measure that cannot be right. */
import { ewmaStep } from '../../base/math.js';
import { HISTORY_WEIGHTS } from '../history.js';
import { MEASURES, type Rows } from '../series.js';
import type { Repairs } from './bars.js';
import { type Memory, updateLevel, usual } from './memory.js';

/**
 * `rv` is wrong at WILD_RV times what the recent rows, its return and its range suggest. It is wrong from DOUBTFUL_RV
 * times if the next row is back within CALM_RV times the usual level.
 */
export const [DOUBTFUL_RV, WILD_RV, CALM_RV] = [12, 25, 1.5];
/** A noisy measure, and a first row with no return to check it against, may be this many times further out. */
const LEEWAY = 8;
/** Below the first share of the usual it is not used, as on a holiday. Below the second it is wrong. */
const [SMALL_RV, TINY_RV] = [1 / 60, 1 / 300];
/** A wrong value still moves a usual level, as if it were this many times that, so that a lasting change is soon seen. */
const DRIFT = 5;
const COMPANIONS = MEASURES.filter((name) => name !== 'rv');

/** Takes in a row's √rv and absolute return, before any verdict on them. */
function addPair({ pairs }: Memory, volatility: number, absolute: number): void {
  if (pairs.lastRoots === 0) pairs.lastRoots = pairs.lastMoves = (volatility + absolute) / 2;
  const cappedVolatility = Math.min(volatility, DRIFT * pairs.lastRoots);
  const cappedAbsolute = Math.min(absolute, DRIFT * pairs.lastMoves);
  pairs.roots += cappedVolatility;
  pairs.moves += cappedAbsolute;
  pairs.lastRoots = ewmaStep(pairs.lastRoots, cappedVolatility, HISTORY_WEIGHTS.month);
  pairs.lastMoves = ewmaStep(pairs.lastMoves, cappedAbsolute, HISTORY_WEIGHTS.month);
}

/** Checks one row's `rv` against its return and the variance of its range. Gives it, or 0 if it is not measured. */
export function screenMeasures(
  rows: Rows,
  row: number,
  change: number,
  rangeVariance: number,
  memory: Memory,
  repairs: Repairs,
): number {
  if (!rows.rv) return 0;
  const [rv, next, level] = [rows.rv[row], rows.rv[row + 1] as number | undefined, memory.rv];
  const blank = (): number => {
    for (const name of MEASURES) if (rows[name]) repairs.set(name, row, NaN);
    return 0;
  };
  const isFresh = rv > 0 && rv !== memory.lastRv;
  if (change !== 0) memory.unmeasured = isFresh || level.slow === 0 ? 0 : memory.unmeasured + 1;
  if (!(rv > 0)) return 0;
  memory.lastRv = rv;
  // Beside prices that move, a value that is carried forward says less than they do.
  if (rows.returns && memory.unmeasured >= memory.shortestHalt) return blank();
  if (Math.abs(change) > 0) addPair(memory, Math.sqrt(rv), Math.abs(change));

  // Where rv is in other units than the returns, this still compares like with like.
  const perSquare = memory.move.slow > 0 ? level.slow / (memory.move.slow * memory.move.slow) : 0;
  const observed = Math.max(rangeVariance, change * change || 0);
  const leeway = memory.noisy || memory.history.count === 0 ? LEEWAY : 1;
  const expected = leeway * Math.max(usual(level), (observed * perSquare) / 2);
  const isDoubtful = level.slow > 0 && rv > DOUBTFUL_RV * expected;
  const isWild = isDoubtful && (rv > WILD_RV * expected || (next ?? NaN) < CALM_RV * usual(level));
  const share = memory.noisy ? 1 : rv / Math.min(level.fast, level.slow);
  const details = { column: 'rv' as const, value: rv, against: usual(level) };
  if (isDoubtful && !isWild && next === undefined) repairs.report('measure', row, { ...details, kept: true });
  if (isWild || share < SMALL_RV) {
    repairs.report(isWild || share < TINY_RV ? 'measure' : 'outlier', row, details);
    updateLevel(level, isWild ? DRIFT * usual(level) : 0);
    return blank();
  }
  for (const column of COMPANIONS) {
    const value = rows[column]?.[row];
    if (value === undefined || column === 'rq' || !(value > WILD_RV * Math.max(rv, level.slow))) continue;
    repairs.report('measure', row, { column, value, against: rv });
    repairs.set(column, row, NaN);
  }
  updateLevel(level, rv);
  return rv;
}
