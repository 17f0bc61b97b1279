/** How much a series has moved, lately and in all: what a forecast is judged against. */
import * as v from 'valibot';
import { ewmaStep } from '../base/math.js';
import { counter, notNegative } from '../base/options.js';

export const historySchema = v.object({
  /** The returns so far, or the values of `rv` for a series without any, and how many of them were zero. */
  count: counter,
  zeros: counter,
  /** The sums of their absolute values and of their squares, and the largest. */
  absolute: notNegative,
  squares: notNegative,
  largest: notNegative,
  /** Exponential means: of absolute returns over about a month, and of variance over a week and a quarter. */
  monthAbsolute: notNegative,
  weekVariance: notNegative,
  quarterVariance: notNegative,
});
export type History = v.InferOutput<typeof historySchema>;

/** The weight of the newest row in each exponential mean. */
export const HISTORY_WEIGHTS = { week: 0.25, month: 0.06, quarter: 0.02 };
/** The standard deviation of a normal variable over its mean absolute value: √(π/2). */
export const DEVIATION_PER_ABSOLUTE = 1.2533141373155001;

/** A history of no rows, whose recent means stand at a mean absolute return. */
export function emptyHistory(absolute: number): History {
  const variance = (DEVIATION_PER_ABSOLUTE * absolute) ** 2;
  return {
    count: 0,
    zeros: 0,
    absolute: 0,
    squares: 0,
    largest: 0,
    monthAbsolute: absolute,
    weekVariance: variance,
    quarterVariance: variance,
  };
}

/** Takes in one row, in place. `within` is its variance by its range or `rv`, which a close can hide. */
export function addToHistory(history: History, absolute: number, within: number): void {
  const square = absolute * absolute;
  history.count++;
  if (absolute === 0) history.zeros++;
  history.absolute += absolute;
  history.squares += square;
  if (absolute > history.largest) history.largest = absolute;
  const { week, month, quarter } = HISTORY_WEIGHTS;
  history.monthAbsolute = ewmaStep(history.monthAbsolute, absolute, month);
  history.weekVariance = ewmaStep(history.weekVariance, Math.max(square, within), week);
  history.quarterVariance = ewmaStep(history.quarterVariance, square, quarter);
}

/**
 * A run of unchanged rows would wear the month's mean away, and then no forecast could be too low. It stays at the
 * size of the `latestMoves`, times the share of rows that have moved at all.
 */
export function allowForStillness(history: History, latestMoves: number): void {
  history.monthAbsolute = Math.max(history.monthAbsolute, latestMoves * (1 - history.zeros / history.count));
}

/**
 * The least and the most that the history gives reason to expect of volatility. The least is from absolute returns,
 * without the largest, and the most from squares.
 */
export function volatilityRange(history: History): [least: number, most: number] {
  const { count, absolute, squares, largest, monthAbsolute, weekVariance, quarterVariance } = history;
  return [
    DEVIATION_PER_ABSOLUTE * Math.min(monthAbsolute, (absolute - largest) / count),
    Math.sqrt(Math.max(weekVariance, quarterVariance, squares / count)),
  ];
}
