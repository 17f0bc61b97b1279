/** What `ewma` and `historical` average: squared returns, or `rv` when the series has no returns. */
import { squared } from '../../base/math.js';
import { columnOf, withReturns } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import type { ForecastRequest, Requirements, VariancePath } from '../forecaster.js';

const LEAST_ROWS = 20;

export function squaresRequirements(rows: Rows): Requirements {
  return { columns: [rows.returns ? 'returns' : 'rv'], minimumRows: LEAST_ROWS };
}

export function squaresOf(rows: Rows): Float64Array {
  const { returns } = withReturns(rows);
  return returns ? squared(returns) : columnOf(rows, 'rv', 'This model').filter(Number.isFinite);
}

/** These models take volatility to stay where it is, so their band has no width. */
export function flatPath(variance: number, { horizon, bands }: ForecastRequest): VariancePath {
  const path = new Array<number>(horizon).fill(variance);
  return { target: 'variance', variance: path, ...(bands && { lower: path, upper: path }) };
}
