/** The columns that the core reads: returns, the realized measure, and regressors past and future. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { demeaned, mean } from '../../base/math.js';
import { finite, positive, text } from '../../base/options.js';
import type { Core, Sent } from '../../engine/operations.js';
import { autocovariance } from '../../series/autocorrelation.js';
import { columnOf, withReturns } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import { factsOf, type Spec } from './options.js';

type Data = Sent<Core.Data>;

/** What the next row needs of the inputs so far. */
export const carrySchema = v.object({
  regressors: v.array(v.object({ name: text, last: finite, mean: finite, autocorrelation: finite })),
  lastMeasure: v.optional(positive),
});
type Carry = v.InferOutput<typeof carrySchema>;

export function regressorNames({ regressors = [], meanRegressors = [] }: Partial<Spec>): string[] {
  return [...new Set([...meanRegressors, ...regressors])];
}

function describe(name: string, values: Float64Array): Carry['regressors'][number] {
  if (values.every((value) => value === values[0])) {
    throw new VolcastError(
      'INVALID_DATA',
      `The regressor ${name} never changes, so it cannot be told from the constant. Leave it out.`,
    );
  }
  const deviations = demeaned(values);
  const autocorrelation = autocovariance(deviations, 1) / autocovariance(deviations, 0);
  return { name, last: values[0], mean: mean(values), autocorrelation };
}

/** The carry before the first return of a sample. */
export function initialCarry(spec: Spec, rows: Rows): Carry {
  const regressors = regressorNames(spec).map((name) => describe(name, rows.regressors[name]));
  if (!factsOf(spec.recursion).needsRv) return { regressors };
  const lastMeasure = columnOf(rows, 'rv', spec.recursion).find((value) => value > 0);
  if (lastMeasure === undefined)
    throw new VolcastError('INVALID_DATA', 'rv is zero or missing on every row. Check that column.');
  return { regressors, lastMeasure };
}

function arrange(
  spec: Spec,
  column: (name: string) => ArrayLike<number>,
): Pick<Data, 'meanRegressors' | 'regressors'> {
  return { meanRegressors: spec.meanRegressors.map(column), regressors: spec.regressors.map(column) };
}

function carried({ regressors }: Carry, name: string): Carry['regressors'][number] {
  const found = regressors.find((regressor) => regressor.name === name);
  if (found) return found;
  throw new VolcastError(
    'INVALID_MODEL',
    `The model is damaged: it has lost the regressor ${name}. Fit and save it again.`,
  );
}

function regressorOf(rows: Rows, name: string): Float64Array {
  if (Object.hasOwn(rows.regressors, name)) return rows.regressors[name];
  throw new VolcastError(
    'MISSING_COLUMN',
    `The model needs the regressor ${name}, which the series lacks. Add it.`,
  );
}

/** The core's view of `rows`, and the carry after them. An `rv` of zero, or none, repeats the one before. */
export function dataOf(spec: Spec, all: Rows, before: Carry, lag: number): { data: Data; carry: Carry } {
  const rows = withReturns(all);
  const lagged = (name: string): Float64Array => {
    const values = regressorOf(rows, name);
    return lag === 0 ? values : values.map((_, i) => (i > 0 ? values[i - 1] : carried(before, name).last));
  };
  const carry = { ...before };
  carry.regressors = before.regressors.map((old) => ({
    ...old,
    last: regressorOf(rows, old.name).at(-1) ?? old.last,
  }));
  const filled = (value: number): number =>
    (carry.lastMeasure = value > 0 ? value : carry.lastMeasure) ?? NaN;
  const measure = factsOf(spec.recursion).needsRv ? columnOf(rows, 'rv', spec.recursion).map(filled) : [];
  return {
    data: { returns: columnOf(rows, 'returns', spec.recursion), measure, ...arrange(spec, lagged) },
    carry,
  };
}

/** Regressors for the steps ahead. Past the `known` values, each drifts to its mean as an AR(1) would. */
export function futureData(
  spec: Spec,
  carry: Carry,
  steps: number,
  lag: number,
  known: Record<string, number[]> = {},
): Data {
  const ahead = (name: string): number[] => {
    const { last, mean, autocorrelation } = carried(carry, name);
    const values = [last, ...(Object.hasOwn(known, name) ? known[name] : [])];
    while (values.length <= steps) values.push(mean + autocorrelation * (values[values.length - 1] - mean));
    return values.slice(1 - lag, steps + 1 - lag);
  };
  return { returns: [], measure: [], ...arrange(spec, ahead) };
}
