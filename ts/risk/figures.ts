/** What is asked of a risk calculation, and what it gives. */
import type { Warning } from '../base/warnings.js';
import type { Context } from '../engine/context.js';
import type { Units } from '../series/series.js';

export const SIDES = ['long', 'short'] as const;
export type Side = (typeof SIDES)[number];

/** By default a long one, with no amounts in money. */
export interface Position {
  side?: Side;
  value?: number;
  /** Of the returns. */
  units?: Units;
  /** How a cost bends away from the loss: 1 for one asset, and 0 for a book that is as short as it is long. */
  curvature?: number;
}

export interface RiskRequest extends Context, Position {
  levels: number[];
  horizons: number[];
  method: 'parametric' | 'historical';
  paths: number;
}

/** The risk at one tail probability and one horizon. */
export interface RiskFigure {
  level: number;
  horizon: number;
  /** Positive losses, in log returns summed over the horizon. */
  valueAtRisk: number;
  expectedShortfall: number;
  /** Only for a short position, whose loss is a rise. */
  side?: 'short';
  /** In money, when `value` is given. */
  amount?: { valueAtRisk: number; expectedShortfall: number };
  /** Only at a level that past returns do not reach, where the figures come from a tail fitted to them. */
  extrapolated?: true;
  /** Only on a figure that is far outside the series' own history. */
  warnings?: Warning[];
}
