/** What `auto` takes from a series: the best measure of variance that it has, and whatever else measures the same. */
import * as v from 'valibot';
import { dividedBy, overRoots, quotients, scaled } from '../../base/vectors.js';
import { squared } from '../../base/math.js';
import { oneOf, positive } from '../../base/options.js';
import { closeToCloseFactor, columnOf, lastRows, ratioOfSums } from '../../series/rows.js';
import { type ColumnName, COLUMNS, type Rows } from '../../series/series.js';
import { barColumns, chooseProxy, isMostlyMeasured, proxyValues, zerosAsGaps } from '../shared/proxy.js';
import { chooseSignals, SIGNALS } from './signals.js';

const COMPANIONS = ['squares', 'range', 'rk', 'bv', 'medrv', 'rsv_down', 'rq'] as const;
type Companion = (typeof COMPANIONS)[number];

/** Settled by the fit, so that later rows are read the same way. */
export const measuresSchema = v.object({
  source: oneOf(['rv', 'range', 'returns']),
  columns: v.array(oneOf(COLUMNS)),
  /** Turns the measure into close-to-close variance. */
  scale: positive,
  /** Each with the factor that gives it the measure's mean. */
  companions: v.array(v.object({ name: oneOf(COMPANIONS), factor: positive })),
  /** Absent from a model of release 0.1. */
  signals: v.optional(v.array(oneOf(SIGNALS))),
});
export type Measures = v.InferOutput<typeof measuresSchema>;

/** The columns that the members read, in the measure's units. NaN marks what was not measured. */
export interface Periods {
  measure: Float64Array;
  returns: Float64Array;
  companions: Float64Array[];
  /** What is forecast: `rv`, or else the squared return. */
  target: Float64Array;
}

/** A column is used if it is measured on half of these last rows. */
const RECENT_ROWS = 250;
/** A night's squared move is far noisier than a day's range. Within a day it stays whole, to keep the pattern. */
const NIGHT_WEIGHT = 0.5;

function valuesOf(rows: Rows, columns: ColumnName[], name: Measures['source'] | Companion): Float64Array {
  if (name === 'returns' || name === 'squares') return proxyValues(rows, columns, 'squares');
  if (name === 'range')
    return proxyValues(rows, columns, name, { nightWeight: rows.intraday ? 1 : NIGHT_WEIGHT });
  const values = columnOf(rows, name, 'auto');
  // A period with no fall does have a downside semivariance of zero.
  if (name === 'rsv_down') return values;
  return zerosAsGaps(name === 'rq' ? values.map(Math.sqrt) : values);
}

/** Which measures to read, judged by the recent rows. */
export function choiceOf(all: Rows): Pick<Measures, 'source' | 'columns'> & { companions: Companion[] } {
  const rows = lastRows(all, RECENT_ROWS);
  const bars = barColumns(rows);
  const proxy = chooseProxy(rows, bars);
  const source: Measures['source'] = proxy === 'squares' ? 'returns' : proxy;
  const companions = COMPANIONS.filter((name) => {
    if (name === 'squares') return rows.returns && source !== 'returns';
    if (source !== 'rv') return false;
    if (name !== 'range') return isMostlyMeasured(rows[name]);
    return bars.length > 0 && isMostlyMeasured(valuesOf(rows, bars, name));
  });
  const columns = [source, ...companions].flatMap((name): ColumnName[] =>
    name === 'squares' ? ['returns'] : name === 'range' ? bars : [name],
  );
  return { source, columns, companions };
}

export function measuresOf(rows: Rows): Measures {
  const { source, columns, companions } = choiceOf(rows);
  const measure = valuesOf(rows, columns, source);
  return {
    source,
    columns,
    scale: (rows.returns && closeToCloseFactor(rows.returns, measure)) || 1,
    companions: companions
      .map((name) => ({ name, factor: ratioOfSums(measure, valuesOf(rows, columns, name)) }))
      .filter(({ factor }) => factor > 0 && factor < Infinity),
    signals: chooseSignals(rows),
  };
}

export function periodsOf(rows: Rows, { source, columns, scale, companions }: Measures): Periods {
  const measure = valuesOf(rows, columns, source);
  const deviation = Math.sqrt(scale);
  const returns = rows.returns ? dividedBy(rows.returns, deviation) : new Float64Array(rows.length).fill(NaN);
  return {
    measure,
    returns,
    companions: companions.map(({ name, factor }) => scaled(valuesOf(rows, columns, name), factor)),
    target: source === 'rv' ? measure : squared(returns),
  };
}

/** Divides out each row's usual share of variance, where there is such a pattern. */
export function adjusted(periods: Periods, factors?: Float64Array): Periods {
  if (!factors) return periods;
  const divided = (values: Float64Array): Float64Array => quotients(values, factors);
  return {
    measure: divided(periods.measure),
    returns: overRoots(periods.returns, factors),
    companions: periods.companions.map(divided),
    target: divided(periods.target),
  };
}
