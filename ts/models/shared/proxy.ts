/** The proxies of a row's variance, and the one rule by which a model chooses among them. */
import { squared } from '../../base/math.js';
import { barVariances, type RangeEstimator } from '../../series/range.js';
import { columnOf } from '../../series/rows.js';
import type { ColumnName, Rows } from '../../series/series.js';

/** From the most exact to the noisiest. */
export const PROXIES = ['rv', 'range', 'squares'] as const;
type ProxyName = (typeof PROXIES)[number];

/** `user` names who needs them. */
export function squaredReturns(rows: Rows, user: string): Float64Array {
  return squared(columnOf(rows, 'returns', user));
}

/** A realized measure of zero is one that was not taken. */
export function zerosAsGaps(measure: Float64Array): Float64Array {
  const values = measure.slice();
  for (let at = values.indexOf(0); at >= 0; at = values.indexOf(0, at + 1)) values[at] = NaN;
  return values;
}

/** The columns of a series' bars; none if it has no high and low. */
export function barColumns({ prices, open, high, low }: Rows): ColumnName[] {
  if (!(prices && high && low)) return [];
  return open ? ['prices', 'open', 'high', 'low'] : ['prices', 'high', 'low'];
}

export function defaultEstimator(columns: readonly ColumnName[]): RangeEstimator {
  return columns.includes('open') ? 'garman-klass' : 'parkinson';
}

/**
 * A proxy's values, with NaN where a row was not measured. A range includes the squared move from the last close,
 * times `nightWeight`. It reads the open only if that is among `columns`, so that later rows are read as the fit's were.
 */
export function proxyValues(
  rows: Rows,
  columns: readonly ColumnName[],
  name: ProxyName,
  { nightWeight = 1, estimator = defaultEstimator(columns) } = {},
): Float64Array {
  if (name === 'squares') return squaredReturns(rows, 'This model');
  if (name === 'rv') return zerosAsGaps(columnOf(rows, 'rv', 'This model'));
  const bars = columns.includes('open') ? rows : { ...rows, open: undefined };
  return barVariances(bars, estimator, nightWeight);
}

export function isMostlyMeasured(values?: Float64Array): boolean {
  return !!values && 2 * values.filter((value) => value > 0).length >= values.length;
}

/** The best proxy that at least half of `rows` have: `rv`, then the range of `bars`, then squared returns. */
export function chooseProxy(rows: Rows, bars: readonly ColumnName[]): ProxyName {
  if (isMostlyMeasured(rows.rv) || (rows.rv && !rows.returns)) return 'rv';
  return bars.length > 0 && isMostlyMeasured(proxyValues(rows, bars, 'range')) ? 'range' : 'squares';
}
