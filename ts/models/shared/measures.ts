/** The ways in which a row's variance is measured. Which of them a model reads is its own choice, settled by its fit. */
import { squared } from '../../base/math.js';
import { barVariances, type RangeEstimator } from '../../series/range.js';
import { columnOf } from '../../series/rows.js';
import type { ColumnName, Rows } from '../../series/series.js';

/** `user` names who needs them. */
export function squaredReturns(rows: Rows, user: string): Float64Array {
  return squared(columnOf(rows, 'returns', user));
}

/** A realized measure of zero is one that was not taken. */
export function zerosAsGaps(measure: Float64Array): Float64Array {
  return measure.map((value) => value || NaN);
}

export function hasBars({ prices, high, low }: Rows): boolean {
  return !!(prices && high && low);
}

/**
 * Each bar's variance by its range, plus its squared move from the last close. The open is read only if it is
 * among `columns`, so that rows which bring more than the fit saw are still read as the fit read them.
 */
export function rangeVariances(
  rows: Rows,
  columns: readonly ColumnName[],
  estimator: RangeEstimator,
  nightWeight = 1,
): Float64Array {
  const { within, gap } = barVariances(
    columns.includes('open') ? rows : { ...rows, open: undefined },
    estimator,
  );
  return within.map((value, i) => value + nightWeight * gap[i]);
}
