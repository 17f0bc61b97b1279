/** A sample's realized correlations and covariances, on every row. */
import { VolcastError } from '../../base/errors.js';
import { type Sample, scatter } from '../data/sample.js';
import { diagonalOf, type Matrix, matrixOf, mix, toCorrelation, withVariances } from '../matrix.js';

/** The correlations of the rows on which every pair was measured. */
export function measuredCorrelations({ realized }: Sample): (Float64Array | undefined)[] {
  if (realized) return realized.map((matrix) => (matrix?.every(Number.isFinite) ? matrix : undefined));
  const cause = 'har needs the realized covariances of every asset, and the panel lacks them.';
  throw new VolcastError(
    'MISSING_COLUMN',
    `${cause} Add a file of them, as realized writes with \`covariance\`.`,
  );
}

/** A row that was not measured in full repeats the one `before` it. A sample's first rows take its first that was. */
export function realizedCovariances(sample: Sample, before?: Matrix): number[][] {
  const { assets, length } = sample;
  const correlations = measuredCorrelations(sample);
  const columns = assets.map((asset) => scatter(asset.rows.rv ?? [], asset, length, NaN));
  let variances = before
    ? diagonalOf(before)
    : columns.map((column) => column.find((value) => value > 0) ?? NaN);
  const identity = matrixOf(assets.length, (i, j) => Number(i === j));
  let correlation: Matrix = before ? toCorrelation(before) : (correlations.find(Boolean) ?? identity);
  return correlations.map((own, row) => {
    variances = variances.map((last, i) => (columns[i][row] > 0 ? columns[i][row] : last));
    return withVariances((correlation = own ?? correlation), variances);
  });
}

export function meanMatrix(matrices: Matrix[]): number[] {
  return mix(...matrices.map((matrix): [number, Matrix] => [1 / matrices.length, matrix]));
}
