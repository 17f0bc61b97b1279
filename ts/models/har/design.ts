/** The regressors of the HAR family, and a forecast from them. */
import * as v from 'valibot';
import { logs } from '../../base/vectors.js';
import { LIMITS } from '../../base/limits.js';
import { exp } from '../../base/math.js';
import { finite, integer, numbers } from '../../base/options.js';
import { forwardMeans } from '../../series/rows.js';
import type { Days, HarKind } from './days.js';

interface Layout {
  kind: HarKind;
  /** Ascending. */
  lags: number[];
  leverage: boolean;
  /** The sample's mean of the square root of quarticity. */
  centre: number;
}

/** One regression: the mean of the next `horizon` measures on today's regressors. */
export const regressionSchema = v.object({
  horizon: integer(1, LIMITS.horizon),
  coefficients: numbers,
  residualVariance: finite,
  /** The least target of the sample. */
  floor: finite,
});
export type Regression = v.InferOutput<typeof regressionSchema>;

/** The regressors of a run of days. */
export interface Design {
  columns: Float64Array[];
  /** The mean over the longest lag. */
  level: Float64Array;
}

export function parameterNames({ kind, lags, leverage }: Omit<Layout, 'centre'>): string[] {
  return [
    'constant',
    ...(kind === 'shar' ? ['up', 'down'] : []),
    ...lags.filter((lag) => kind !== 'shar' || lag > 1).map((lag) => `beta${lag}`),
    ...(kind === 'harq' ? ['quarticity'] : []),
    ...(leverage ? ['leverage'] : []),
  ];
}

/** The regressors of each day that has a full history, in the order of `parameterNames`. */
export function designOf(earlier: readonly number[], days: Days, layout: Layout): Design {
  const { kind, lags, centre } = layout;
  const history = new Float64Array(earlier.length + days.measure.length);
  history.set(earlier);
  history.set(days.measure, earlier.length);
  const first = Math.max(earlier.length, lags[lags.length - 1] - 1);
  const [today, detail, fall] = [days.measure, days.detail, days.fall].map((values) =>
    values.subarray(first - earlier.length),
  );
  // The mean of the `lag` days that end at each day is the forward mean from the day before them.
  const means = lags.map((lag) => forwardMeans(history, first - lag, lag));
  const level = means[means.length - 1];

  const columns: Float64Array[] = [new Float64Array(level.length).fill(1)];
  if (kind === 'shar') {
    const up = today.map((value, i) => value - detail[i]);
    columns.push(up, detail, ...means.filter((_, i) => lags[i] > 1));
  } else columns.push(...(kind === 'log-har' ? means.map(logs) : means));
  if (kind === 'harq') columns.push(today.map((value, i) => value * (detail[i] - centre)));
  if (layout.leverage)
    columns.push(fall.map((loss, i) => (kind === 'log-har' ? loss / Math.sqrt(level[i]) : loss * loss)));
  return { columns, level };
}

export function linearPart(
  coefficients: readonly number[],
  columns: readonly ArrayLike<number>[],
  day: number,
): number {
  let total = 0;
  for (let j = 0; j < columns.length; j++) total += coefficients[j] * columns[j][day];
  return total;
}

/**
 * A forecast of the measure from a regression's linear part. In logs it takes the lognormal correction. In levels,
 * a value below any that the sample held gives way to the recent `level`, so it is never negative.
 */
export function forecastOf(kind: HarKind, regression: Regression, linear: number, level: number): number {
  if (kind === 'log-har') return exp(linear + regression.residualVariance / 2);
  return linear >= regression.floor ? linear : level;
}
