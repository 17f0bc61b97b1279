/** Small steps on columns, and on square matrices that are kept flat, row by row. What costs N³ is in the core. */
import { call } from '../engine/call.js';
import { type Context, quiet } from '../engine/context.js';

export type Matrix = ArrayLike<number>;

/** Milliseconds for one multiplication and addition in the core. */
const PRODUCT_COST = 1e-6;

export const orderOf = ({ length }: Matrix): number => Math.round(Math.sqrt(length));

/** Of an operation that takes about so many times N³ products. */
export const cubicCost = (size: number, times: number): number => PRODUCT_COST * times * size * size * size;

export function matrixOf(size: number, entry: (i: number, j: number) => number): number[] {
  const matrix = new Array<number>(size * size).fill(0.5);
  for (let i = 0; i < size; i++)
    for (let j = 0; j <= i; j++) matrix[i * size + j] = matrix[j * size + i] = entry(i, j);
  return matrix;
}

export function diagonalOf(matrix: Matrix): number[] {
  const size = orderOf(matrix);
  return Array.from({ length: size }, (_, i) => matrix[i * (size + 1)]);
}

export function toCorrelation(matrix: Matrix): number[] {
  const scales = diagonalOf(matrix).map((variance) => 1 / Math.sqrt(variance));
  return matrixOf(scales.length, (i, j) =>
    i === j ? 1 : matrix[i * scales.length + j] * scales[i] * scales[j],
  );
}

/** The covariance of these correlations and variances. */
export function withVariances(correlation: Matrix, variances: number[]): number[] {
  const [size, scales] = [variances.length, variances.map(Math.sqrt)];
  return matrixOf(size, (i, j) =>
    i === j ? variances[i] : correlation[i * size + j] * scales[i] * scales[j],
  );
}

/** Σ weight·matrix. */
export function mix(...terms: [weight: number, matrix: Matrix][]): number[] {
  const total = new Array<number>(terms[0][1].length).fill(0);
  for (const [weight, matrix] of terms) for (let i = 0; i < total.length; i++) total[i] += weight * matrix[i];
  return total;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>, from = 0): number {
  let total = 0;
  for (let i = 0; i < b.length; i++) total += a[from + i] * b[i];
  return total;
}

export function times(matrix: Matrix, vector: number[]): number[] {
  return vector.map((_, i) => dot(matrix, vector, i * vector.length));
}

export const varianceOf = (matrix: Matrix, weights: number[]): number => dot(times(matrix, weights), weights);

export function toRows(matrix: Matrix): number[][] {
  const size = orderOf(matrix);
  return Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => matrix[i * size + j]));
}

/** One row of a table of columns. */
export const rowOf = (columns: Float64Array[], row: number): number[] => columns.map((column) => column[row]);

export function meanColumn(columns: Float64Array[]): Float64Array {
  const mean = new Float64Array(columns[0].length);
  for (const column of columns)
    for (let row = 0; row < mean.length; row++) mean[row] += column[row] / columns.length;
  return mean;
}

/** About zero, as returns nearly are. */
export function correlationOf(a: Float64Array, b: Float64Array): number {
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

/** Σ weight·x·x′ over the rows x. */
export function gram(columns: Float64Array[], weights: Float64Array, context: Context): Promise<number[]> {
  const cost = (PRODUCT_COST * weights.length * columns.length ** 2) / 2;
  return call('portfolio.gram', [columns, weights], quiet(context), cost);
}

/** The weights of `length` rows in an exponential mean, oldest first. They sum to 1 − λ to that power. */
export function decayingWeights(length: number, lambda: number): Float64Array {
  const weights = new Float64Array(length).fill(1 - lambda);
  for (let row = length - 2; row >= 0; row--) weights[row] = lambda * weights[row + 1];
  return weights;
}

/** The matrix, with its covariances shrunk as little as makes it positive definite. */
export async function definite(matrix: number[], context: Context): Promise<number[]> {
  const size = orderOf(matrix);
  const shrink = await call('portfolio.neededShrink', matrix, quiet(context), cubicCost(size, 0.2));
  return shrink > 0 ? matrixOf(size, (i, j) => matrix[i * size + j] * (i === j ? 1 : 1 - shrink)) : matrix;
}

export function nonlinearShrinkage(columns: Float64Array[], context: Context): Promise<number[]> {
  const cost = cubicCost(columns.length, 8) + PRODUCT_COST * columns[0].length * columns.length ** 2;
  return call('portfolio.nonlinearShrinkage', columns, quiet(context), cost);
}
