/** General numerical routines of the core, for any layer above. */
import { call } from './call.js';
import type { RunOptions } from './context.js';
import type { Core } from './operations.js';

const typed = (values: ArrayLike<number>): Float64Array =>
  values instanceof Float64Array ? values : new Float64Array(values);

/** Regresses `target` on `columns` by QR; null when the columns are linearly dependent. */
export function leastSquares(
  columns: readonly ArrayLike<number>[],
  target: ArrayLike<number>,
  options?: RunOptions,
): Promise<Core.LeastSquares | null> {
  const cost = 2e-6 * target.length * columns.length ** 2;
  return call('stats.leastSquares', [columns.map(typed), typed(target)], options, cost);
}

/** P(X > x) under `law`. */
export function upperTail(law: Core.Law, x: number): Promise<number> {
  return call('stats.upperTail', [law, x]);
}

export function normalQuantile(probability: number): Promise<number> {
  return call('stats.normalQuantile', probability);
}
