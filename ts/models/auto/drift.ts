/** How far the ratio of squared returns to `rv` has lately moved from that of the whole sample. */
import * as v from 'valibot';
import { clamp, ewmaStep, pow } from '../../base/math.js';
import { positive } from '../../base/options.js';
import type { Observed } from './observe.js';

/** The weight of a row, at a half-life of 250. */
const WEIGHT = 1 - pow(0.5, 1 / 250);
/** A row counts for at most this many times the level before it. */
const LARGEST = 50;
const WIDEST = 4;

/** Running means of the two, each over the level of its time, so that a crisis counts no more than calm. */
export const driftSchema = v.object({ squares: positive, measure: positive });
type Drift = v.InferOutput<typeof driftSchema>;

export const NO_DRIFT: Drift = { squares: 1, measure: 1 };

/** What the sample's scale is multiplied by. */
export function driftFactor({ squares, measure }: Drift = NO_DRIFT): number {
  return clamp(squares / measure, 1 / WIDEST, WIDEST);
}

/** The drift after some rows, and the factor in force on each. `forecasts` are those of the measure. */
export function followDrift(
  before: Drift,
  { outcomes, periods }: Pick<Observed, 'outcomes' | 'periods'>,
  forecasts: ArrayLike<number>,
): { drift: Drift; factors: Float64Array } {
  const drift = { ...before };
  const factors = outcomes.map((outcome, row) => {
    const factor = driftFactor(drift);
    const [square, measure] = [(outcome * outcome) / forecasts[row], periods.target[row] / forecasts[row]];
    if (!(square >= 0 && measure > 0)) return factor;
    drift.squares = ewmaStep(drift.squares, Math.min(LARGEST, square), WEIGHT);
    drift.measure = ewmaStep(drift.measure, Math.min(LARGEST, measure), WEIGHT);
    return factor;
  });
  return { drift, factors };
}
