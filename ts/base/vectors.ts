/**
 * Arithmetic on whole columns. An engine calls a function for each value of a typed array's `map`, which takes ten
 * times as long as these loops.
 */
import { ln } from './math.js';

type Values = ArrayLike<number>;

export function scaled(values: Values, factor: number): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < result.length; i++) result[i] = factor * values[i];
  return result;
}

export function dividedBy(values: Values, divisor: number): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < result.length; i++) result[i] = values[i] / divisor;
  return result;
}

export function quotients(values: Values, divisors: Values): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < result.length; i++) result[i] = values[i] / divisors[i];
  return result;
}

/** Each value over the square root of its variance. */
export function overRoots(values: Values, variances: Values): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < result.length; i++) result[i] = values[i] / Math.sqrt(variances[i]);
  return result;
}

export function logs(values: Float64Array): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < result.length; i++) result[i] = ln(values[i]);
  return result;
}

/** `start` + Σ weight·column, on `length` rows. */
export function combination(
  weights: readonly number[],
  columns: readonly Float64Array[],
  length: number,
  start = 0,
): Float64Array {
  const total = new Float64Array(length).fill(start);
  let j = 0;
  // Four at a time, in the same order, which saves three of four passes over the sums.
  for (; j + 4 <= columns.length; j += 4) {
    const [a, b, c, d] = columns.slice(j);
    const [p, q, r, s] = weights.slice(j);
    for (let i = 0; i < length; i++) total[i] = total[i] + p * a[i] + q * b[i] + r * c[i] + s * d[i];
  }
  for (; j < columns.length; j++) {
    const weight = weights[j];
    const column = columns[j];
    for (let i = 0; i < length; i++) total[i] += weight * column[i];
  }
  return total;
}

export function followedBy(first: Values, second: Values): Float64Array {
  const all = new Float64Array(first.length + second.length);
  all.set(first);
  all.set(second, first.length);
  return all;
}

/** The larger of each value and its floor. */
export function floored(values: Values, floors: Values): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < result.length; i++) result[i] = Math.max(values[i], floors[i]);
  return result;
}

export function products(values: Values, factors: Values): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < result.length; i++) result[i] = values[i] * factors[i];
  return result;
}

/** Both pass over NaN. */
export function largest(values: Values): number {
  let found = -Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] > found) found = values[i];
  return found;
}

export function smallest(values: Values): number {
  let found = Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] < found) found = values[i];
  return found;
}
