/** General numerical routines of the core, for any layer above. */
import { call } from './call.js';
import type { RunOptions } from './context.js';

export interface LeastSquares {
  coefficients: number[];
  residualSquares: number;
  /** (XᵀX)⁻¹, row by row. */
  unscaledCovariance: number[];
}

/** Regresses `target` on `columns` by QR; null when the columns are linearly dependent. */
export function leastSquares(
  columns: readonly ArrayLike<number>[],
  target: ArrayLike<number>,
  options?: RunOptions,
): Promise<LeastSquares | null> {
  const cost = 2e-6 * target.length * columns.length ** 2;
  return call('stats.leastSquares', [columns, target], options, cost);
}

type Law = 'normal' | { student: number } | { chiSquared: number } | { fisher: [number, number] };

/** P(X > x) under `law`. */
export function upperTail(law: Law, x: number): Promise<number> {
  return call('stats.upperTail', [law, x]);
}

export function normalQuantile(probability: number): Promise<number> {
  return call('stats.normalQuantile', probability);
}
