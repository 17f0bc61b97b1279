/** What is asked of a risk calculation, and what it gives. */
import type { Warning } from '../base/warnings.js';
import type { Context } from '../engine/context.js';

export interface RiskRequest extends Context {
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
  /** Only on a figure that is far outside the series' own history. */
  warnings?: Warning[];
}
