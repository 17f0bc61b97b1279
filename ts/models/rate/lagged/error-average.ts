/** The moving average of a network's errors, which Falat and others (2016) add to its forecast. */
import { meanSquare } from '../../../base/math.js';

/** The paper tries every window up to this. */
export const LONGEST_WINDOW = 100;

/** The mean of the `window` errors before `index`. Errors before the first count as zero. */
export function averageBefore(errors: ArrayLike<number>, index: number, window: number): number {
  let total = 0;
  for (let i = Math.max(0, index - window); i < index; i++) total += errors[i];
  return window > 0 ? total / window : 0;
}

/** The window whose average best predicts the errors from `start` up to `end`. */
export function bestWindow(errors: Float64Array, start: number, end = errors.length): number {
  const judged = errors.subarray(start, end);
  const sums = new Float64Array(judged.length);
  const losses = Array.from({ length: LONGEST_WINDOW }, (_, back) =>
    meanSquare(judged.map((error, i) => error - (sums[i] += errors[start + i - back - 1] ?? 0) / (back + 1))),
  );
  return 1 + losses.indexOf(Math.min(...losses));
}

/** The network's errors after `earlier` ones, and its predictions with their moving average added. */
export function corrected(
  changes: Float64Array,
  outputs: Float64Array,
  earlier: readonly number[],
): { errors: Float64Array; predicted: Float64Array } {
  const errors = Float64Array.from([...earlier, ...changes.map((change, i) => change - outputs[i])]);
  return {
    errors,
    predicted: outputs.map((output, i) => output + averageBefore(errors, earlier.length + i, earlier.length)),
  };
}
