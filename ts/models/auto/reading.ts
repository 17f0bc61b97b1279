/** What `auto` takes from a series: the best measure of variance that it has, and whatever else measures the same. */
import * as v from 'valibot';
import { oneOf, positive } from '../../base/options.js';
import { barVariances } from '../../series/range.js';
import { closeToCloseFactor, columnOf, sliceRows } from '../../series/rows.js';
import { type ColumnName, COLUMNS, type Rows } from '../../series/series.js';

const COMPANIONS = ['squares', 'range', 'rk', 'bv', 'medrv', 'rsv_down', 'rq'] as const;
type Companion = (typeof COMPANIONS)[number];

/** Settled by the fit, so that later rows are read the same way. */
export const readingSchema = v.object({
  source: oneOf(['rv', 'range', 'returns']),
  columns: v.array(oneOf(COLUMNS)),
  /** Turns the measure into close-to-close variance. */
  scale: positive,
  /** Each with the factor that gives it the measure's mean. */
  companions: v.array(v.object({ name: oneOf(COMPANIONS), factor: positive })),
});
export type Reading = v.InferOutput<typeof readingSchema>;

/** Rows in the measure's units. NaN marks what was not measured. */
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

function usable(values?: Float64Array): boolean {
  return !!values && 2 * values.filter((value) => value > 0).length >= values.length;
}

function barColumns(rows: Rows): ColumnName[] {
  if (!rows.prices || !rows.high || !rows.low) return [];
  return rows.open ? ['prices', 'open', 'high', 'low'] : ['prices', 'high', 'low'];
}

/** Each measure that `columns` give, computed when it is first asked for. */
function measuresOf(
  rows: Rows,
  columns: ColumnName[],
): (name: Reading['source'] | Companion) => Float64Array {
  let known: ReturnType<typeof barVariances> | undefined;
  const bars = (): ReturnType<typeof barVariances> =>
    (known ??= columns.includes('open')
      ? barVariances(rows, 'garman-klass')
      : barVariances({ ...rows, open: undefined }, 'parkinson'));
  return (name) => {
    if (name === 'returns' || name === 'squares')
      return columnOf(rows, 'returns', 'auto').map((value) => value * value);
    if (name !== 'range') {
      const values = columnOf(rows, name, 'auto');
      return name === 'rsv_down'
        ? values
        : values.map((value) => (name === 'rq' ? Math.sqrt(value) : value) || NaN);
    }
    const { within, gap } = bars();
    return within.map((value, i) => value + (rows.intraday ? 1 : NIGHT_WEIGHT) * gap[i]);
  };
}

/** mean(a) / mean(b), over the rows that have both. */
function ratioOfMeans(a: Float64Array, b: Float64Array): number {
  let [above, below] = [0, 0];
  for (let i = 0; i < a.length; i++) {
    if (Number.isNaN(a[i] + b[i])) continue;
    above += a[i];
    below += b[i];
  }
  return above / below;
}

/** Which measures to read, judged by the recent rows. */
export function choiceOf(all: Rows): Pick<Reading, 'source' | 'columns'> & { companions: Companion[] } {
  const rows = sliceRows(all, Math.max(0, all.length - RECENT_ROWS));
  const bars = barColumns(rows);
  const hasRange = bars.length > 0 && usable(measuresOf(rows, bars)('range'));
  const source: Reading['source'] = !rows.returns || usable(rows.rv) ? 'rv' : hasRange ? 'range' : 'returns';
  const companions = COMPANIONS.filter((name) => {
    if (name === 'squares') return rows.returns && source !== 'returns';
    return source === 'rv' && (name === 'range' ? hasRange : usable(rows[name]));
  });
  const columns = [source, ...companions].flatMap((name): ColumnName[] =>
    name === 'squares' ? ['returns'] : name === 'range' ? bars : [name],
  );
  return { source, columns, companions };
}

export function readingOf(rows: Rows): Reading {
  const { source, columns, companions } = choiceOf(rows);
  const measured = measuresOf(rows, columns);
  const measure = measured(source);
  return {
    source,
    columns,
    scale: (rows.returns && closeToCloseFactor(rows.returns, measure)) || 1,
    companions: companions
      .map((name) => ({ name, factor: ratioOfMeans(measure, measured(name)) }))
      .filter(({ factor }) => factor > 0 && factor < Infinity),
  };
}

export function periodsOf(rows: Rows, { source, columns, scale, companions }: Reading): Periods {
  const measured = measuresOf(rows, columns);
  const measure = measured(source);
  const root = Math.sqrt(scale);
  const returns = rows.returns?.map((value) => value / root) ?? measure.map(() => NaN);
  return {
    measure,
    returns,
    companions: companions.map(({ name, factor }) => measured(name).map((value) => factor * value)),
    target: source === 'rv' ? measure : returns.map((value) => value * value),
  };
}

/** Divides out each row's usual share of variance, where there is such a pattern. */
export function adjusted(periods: Periods, factors?: Float64Array): Periods {
  if (!factors) return periods;
  const divided = (values: Float64Array): Float64Array => values.map((value, i) => value / factors[i]);
  return {
    measure: divided(periods.measure),
    returns: periods.returns.map((value, i) => value / Math.sqrt(factors[i])),
    companions: periods.companions.map(divided),
    target: divided(periods.target),
  };
}
