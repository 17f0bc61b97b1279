/** Regressing a series on its own past. */
import { call } from '../engine/call.js';
import type { RunOptions } from '../engine/context.js';

/** A fit counts as exact when it leaves this small a share of the sum of squares. */
const EXACT = 1e-12;

interface NestedFits {
  /** The target's coordinate along each orthonormalised column. Divided by σ, the last is its column's t. */
  projections: number[];
  /**
   * The residual sum of squares on the first k columns, indexed by k. The list ends before the first
   * column that is dependent or that makes the fit exact.
   */
  residualSquares: number[];
}

/** Regresses `series` from index `lags` on the columns `before`, its own lags, and the columns `after`. */
export async function lagRegression(
  series: Float64Array,
  lags: number,
  { before = [], after = [] }: { before?: Float64Array[]; after?: Float64Array[] },
  run?: RunOptions,
): Promise<NestedFits> {
  const { total, projections } = await call(
    'diagnose.lagRegression',
    [series, lags, before, after],
    run,
    3e-6 * series.length * (lags + 1),
  );
  let left = total;
  const residualSquares = [0, ...projections].map((z) => (left -= z * z));
  return { projections, residualSquares: residualSquares.filter((squares) => squares > EXACT * total) };
}

export function ones(length: number): Float64Array {
  return new Float64Array(length).fill(1);
}
