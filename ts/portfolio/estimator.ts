/** The contract between a model of covariance and everything that uses one. */
import type * as v from 'valibot';
import type { Checked, Schema } from '../base/options.js';
import type { Context } from '../engine/context.js';
import type { Member } from '../models/combine/members.js';
import type { Estimate } from '../models/forecaster.js';
import type { Sample } from './data/sample.js';

/** What a model expects of the steps ahead. */
export interface Outlook {
  /** The covariance of a step, counted from 0. */
  covariance(step: number): number[];
  /** Whether every step has that of the first. Over several steps its variance is then taken as known. */
  isFlat?: boolean;
  /** For each asset, the expected return of each step, where any is not zero. */
  means?: number[][];
  /** The degrees of freedom, where returns are multivariate t. */
  freedom?: number;
}

/** A model of covariance: the three operations of a forecaster, on a panel. */
export interface Estimator<Entries extends v.ObjectEntries = v.ObjectEntries, State = unknown> {
  name: string;
  summary: string;
  options: Entries;
  /** Checks the state of a saved model of this many assets. */
  state(assets: number): Schema<unknown, State>;
  /** `isBacktest` says that only the state and the status will be read. */
  fit(
    sample: Sample,
    options: Checked<Entries>,
    context: Context & { isBacktest?: boolean },
  ): Promise<Estimate<State>>;
  update(state: State, rows: Sample, options: Checked<Entries>, context: Context): Promise<State>;
  forecast(state: State, horizon: number, options: Checked<Entries>, context: Context): Promise<Outlook>;
  /** The model of one series that is, exactly, this model of the asset. A book of that asset alone gets its risk. */
  margin?(state: State, asset: number, options: Checked<Entries>): Member | undefined;
  /** The method of `risk` when none is asked for; `parametric` if absent. */
  riskMethod?: 'historical';
}

/** Infers an estimator's options and state from its definition. */
export function defineEstimator<Entries extends v.ObjectEntries, State>(
  estimator: Estimator<Entries, State>,
): Estimator<Entries, State> {
  return estimator;
}
