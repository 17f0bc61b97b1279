/** The variance that `nne2c` and `arnn` read: `rv`, or else squared returns, in units of its training mean. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { mean } from '../../base/math.js';
import { positive } from '../../base/options.js';
import { closeToCloseFactor, columnOf } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import { squaredReturns } from '../shared/proxy.js';

/**
 * Values are kept to one part in this of their training mean. Training is chaotic, so the last bits by
 * which returns in percent differ from decimal ones would otherwise grow into another network.
 */
const RESOLUTION = 1e6;

export const PROXY_FIELDS = {
  /** Whether the values are `rv`, as opposed to squared returns. */
  measured: v.boolean(),
  /** Their training mean, which is the unit of the rest of a state; and what it is as close-to-close variance. */
  unit: positive,
  variance: positive,
};
export type Proxy = v.InferOutput<v.ObjectSchema<typeof PROXY_FIELDS, undefined>>;

function rawValues(rows: Rows, measured: boolean): Float64Array {
  return measured ? columnOf(rows, 'rv', 'This model') : squaredReturns(rows, 'This model');
}

export function proxyOf(rows: Rows): Proxy {
  const measured = rows.rv !== undefined;
  const raw = rawValues(rows, measured);
  const unit = mean(raw.filter(Number.isFinite));
  const scale = measured && rows.returns ? closeToCloseFactor(rows.returns, raw) : 1;
  if (unit > 0 && scale > 0) return { measured, unit, variance: scale * unit };
  const cause = 'rv is zero or missing on every row.';
  throw new VolcastError('INVALID_DATA', `${cause} Check the column and the dates.`);
}

/** NaN marks a row that was not measured. */
export function valuesOf(rows: Rows, { measured, unit }: Proxy): Float64Array {
  return rawValues(rows, measured).map((value) => Math.round((value / unit) * RESOLUTION) / RESOLUTION);
}

/** A gap repeats the value before it. */
export function carriedForward(values: Float64Array, before: number): Float64Array {
  let last = before;
  return values.map((value) => (last = Number.isNaN(value) ? last : value));
}
