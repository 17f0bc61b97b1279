/** All that the screen must remember of earlier rows. It is plain data, and a saved model keeps it. */
import * as v from 'valibot';
import { ewmaStep, quantile } from '../../base/math.js';
import { counter, flag, notNegative } from '../../base/options.js';
import { emptyHistory, historySchema } from '../history.js';
import type { Rows } from '../series.js';
import { tallySchema } from './findings.js';
import { shortestHalt } from './stale.js';

/** Two exponential means of something positive. Zero until it has been seen. */
const levelSchema = v.object({ fast: notNegative, slow: notNegative });
type Level = v.InferOutput<typeof levelSchema>;

export const memorySchema = v.object({
  /** Whether faults are repaired before the model gets the rows, or only reported. */
  mends: flag,
  /** The rows screened so far, and how many of them a fit took in. No later verdict can take those back. */
  rows: counter,
  fitted: counter,
  /** The fewest unchanged rows that make a halt, and the length so far of the current halt, if any. */
  shortestHalt: counter,
  halted: counter,
  /** Of absolute returns other than zero, of high / low − 1, and of `rv`. */
  move: levelSchema,
  range: levelSchema,
  rv: levelSchema,
  lastRv: notNegative,
  /** Whether `rv` scatters as a squared return does, so that a tiny or a large value is no sign of a fault. */
  noisy: flag,
  /** How many of the latest rows, on end, had a return, but no new `rv` or range. */
  unmeasured: counter,
  /** The sums of √rv (`roots`) and of absolute returns (`moves`) on the same rows, and their monthly EWMAs. */
  pairs: v.object({ roots: notNegative, moves: notNegative, lastRoots: notNegative, lastMoves: notNegative }),
  history: historySchema,
  found: tallySchema,
});
export type Memory = v.InferOutput<typeof memorySchema>;

/** The weight of the newest row in each mean. */
export const LEVEL_WEIGHTS = { fast: 0.2, slow: 0.03 };
/** The first rows have none before them, so they are compared with this many of the first values. */
const FIRST_VALUES = 60;
/** The mean of a normal variable's absolute value, over its median. */
const MEAN_PER_MEDIAN = 1.183;

/** Takes in one value, in place. */
export function updateLevel(level: Level, value: number): void {
  if (level.slow === 0) level.fast = level.slow = value;
  level.fast = ewmaStep(level.fast, value, LEVEL_WEIGHTS.fast);
  level.slow = ewmaStep(level.slow, value, LEVEL_WEIGHTS.slow);
}

/** What is usual just now. It rises at once in a crisis, and falls slowly. */
export function usual({ fast, slow }: Level): number {
  return fast > slow ? fast : slow;
}

/** A robust mean of the first positive values that `valueOf` makes of a column; zero if there are none. */
function initialLevel(
  column: ArrayLike<number> = [],
  valueOf: (value: number, row: number) => number = (value) => value,
): Level {
  const first: number[] = [];
  for (let row = 0; row < column.length && first.length < FIRST_VALUES; row++) {
    const value = valueOf(column[row], row);
    if (value > 0) first.push(value);
  }
  const level = first.length > 0 ? MEAN_PER_MEDIAN * quantile(first, 0.5) : 0;
  return { fast: level, slow: level };
}

/** A sixth of squared returns lie below a tenth of their median, and hardly any realized variance does. */
function isNoisy(rv: Float64Array): boolean {
  const first = rv.subarray(0, FIRST_VALUES).filter((value) => value > 0);
  const tenth = quantile(first, 0.5) / 10;
  return first.filter((value) => value < tenth).length > first.length / 15;
}

/** The memory before the first of `rows`. `knownMove` is a mean absolute return that is known from elsewhere. */
export function initialMemory(rows: Rows, mends = true, knownMove?: number): Memory {
  const { returns, high, low, rv } = rows;
  const move = knownMove ? { fast: knownMove, slow: knownMove } : initialLevel(returns, Math.abs);
  const measure = initialLevel(rv);
  return {
    mends,
    rows: 0,
    fitted: 0,
    shortestHalt: shortestHalt(rows),
    halted: 0,
    move,
    range: initialLevel(low && high, (top, row) => top / (low?.[row] ?? NaN) - 1),
    rv: measure,
    lastRv: 0,
    noisy: !!rv && isNoisy(rv),
    unmeasured: 0,
    pairs: { roots: 0, moves: 0, lastRoots: 0, lastMoves: 0 },
    history: emptyHistory(move.slow || Math.sqrt(measure.slow)),
    found: {},
  };
}

/** A copy that the screen may change. */
export function copyOf(memory: Memory): Memory {
  const { move, range, rv, pairs, history } = memory;
  const levels = { move: { ...move }, range: { ...range }, rv: { ...rv } };
  return { ...memory, ...levels, pairs: { ...pairs }, history: { ...history } };
}
