/** The contract between a learner and everything that uses learners. */
import type * as v from 'valibot';
import type { Json } from '../base/json.js';
import type { Checked, Schema } from '../base/options.js';
import type { Context } from '../engine/context.js';
import type { Matrix } from './matrix.js';

export interface Training<State> {
  /** Plain JSON data: all that `predict` needs. */
  state: State;
  /** What only this kind of learner has: iterations, out-of-bag error, importances, rules. */
  details?: Record<string, Json>;
  /** Warnings, such as a solver that stopped at its cap. */
  notes?: string[];
}

/**
 * A regression of a target on the rows of a matrix. Inputs arrive checked: finite, of matching sizes and
 * within the limits. No operation changes its arguments, and a row's prediction does not depend on the
 * rows that are predicted with it.
 */
export interface Learner<
  Name extends string = string,
  Entries extends v.ObjectEntries = v.ObjectEntries,
  State = unknown,
> {
  name: Name;
  /** Built with `option` of base/options.ts. */
  options: Entries;
  /** Checks the state of a saved learner. */
  state: Schema<unknown, State>;
  /** The most training rows, where cost grows too fast for the general limit. */
  mostRows?: number;
  train(X: Matrix, y: Float64Array, options: Checked<Entries>, context: Context): Promise<Training<State>>;
  predict(state: State, X: Matrix, options: Checked<Entries>, context: Context): Promise<number[]>;
  /** For each row, the quantiles at `levels`. It throws for a level that the learner cannot give. */
  quantiles?(
    state: State,
    X: Matrix,
    levels: number[],
    options: Checked<Entries>,
    context: Context,
  ): Promise<number[][]>;
  /**
   * A cheaper `train` for other rows, where `predict` is all that will be asked: it keeps the settings that
   * a search found for `state`, and leaves out quantiles.
   */
  retrain?(
    state: State,
    X: Matrix,
    y: Float64Array,
    options: Checked<Entries>,
    context: Context,
  ): Promise<State>;
  /** Learns from further rows, in order, without training again. */
  adapt?(
    state: State,
    X: Matrix,
    y: Float64Array,
    options: Checked<Entries>,
    context: Context,
  ): Promise<State>;
}

/** Infers a learner's name, options and state from its definition. */
export function defineLearner<const Name extends string, Entries extends v.ObjectEntries, State>(
  learner: Learner<Name, Entries, State>,
): Learner<Name, Entries, State> {
  return learner;
}
