/** The Hodrick–Prescott trend. The checked, public form is in ts/diagnose. */
import * as v from 'valibot';
import { finite, numberWhere } from '../base/options.js';
import { call } from '../engine/call.js';
import type { RunOptions } from '../engine/context.js';
import type { Core } from '../engine/operations.js';

/** Past this the trend of any series within the limits is lost in rounding. */
const LARGEST_LAMBDA = 1e20;
export const smoothing = numberWhere(
  (value) => value >= 0 && value <= LARGEST_LAMBDA,
  'a number from 0 to 1e20',
);

/** All that the filter must remember to take in further values. It starts empty. */
export const filterSchema = v.array(v.strictTuple([finite, finite, finite, finite]));

export function twoSidedTrend(values: Float64Array, lambda: number, run?: RunOptions): Promise<number[]> {
  return call('filter.trend', [values, lambda], run, 1e-4 * values.length);
}

/** For each value in turn, the last `keep` points of the trend of everything up to it; and the filter after. */
export function trendEnds(
  filter: Core.Filter,
  values: Float64Array,
  { lambda, keep }: { lambda: number; keep: number },
  run?: RunOptions,
): Promise<[ends: number[], filter: Core.Filter]> {
  return call('filter.trendEnds', [filter, values, lambda, keep], run, 2e-5 * values.length * (5 + keep));
}
