/** What a learner sees of a series: a proxy for each row's variance, and inputs that do not depend on scale. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { clamp, ln, mean } from '../../base/math.js';
import { numbers, oneOf, positive } from '../../base/options.js';
import { type Matrix, matrixOf } from '../../learn/matrix.js';
import { closeToCloseFactor } from '../../series/rows.js';
import { type ColumnName, COLUMNS, type Rows } from '../../series/series.js';
import { barColumns, chooseProxy, isMostlyMeasured, PROXIES, proxyValues } from '../shared/proxy.js';

/** The spans of the exponential averages of the proxy. A span of s weighs the newest row by 2 / (s + 1). */
export const SPANS = [1, 5, 22, 66, 250];
const [WEEK, MONTH] = [1, 2];
/** The spans of the averages of signed, standardised returns, which carry the leverage effect. */
const SIGNED_SPANS = [1, 5, 22];
/** Averages stay above this share of the long run, so that a run of zeros leaves their logs finite. */
const LEAST_LEVEL = 1e-4;
/** Added to a ratio before its log is taken: a day's square can be zero, and tiny ones say little. */
const CUSHION = 0.05;
const LARGEST_SHOCK = 6;

/** How rows are read. The fit settles it, so that later rows are read the same way. */
export const proxySchema = v.object({
  proxy: oneOf(PROXIES),
  columns: v.array(oneOf(COLUMNS)),
  /** Turns the proxy into close-to-close variance. */
  scale: positive,
  longRun: positive,
});
export type Proxy = v.InferOutput<typeof proxySchema>;

/** The running averages after the last row. */
export const memorySchema = v.object({
  averages: v.pipe(v.array(positive), v.length(SPANS.length)),
  signed: v.pipe(numbers, v.length(SIGNED_SPANS.length)),
  squares: positive,
});
type Memory = v.InferOutput<typeof memorySchema>;

interface Observed {
  /** In close-to-close variance. */
  proxy: Float64Array;
  /** The averages over `SPANS`, and the inputs, as they stand after each row. */
  averages: Matrix;
  inputs: Matrix;
  memory: Memory;
}

export function columnsOf(rows: Rows, range: boolean): ColumnName[] {
  const columns: ColumnName[] = range ? barColumns({ ...rows, open: undefined }) : [];
  if (rows.rv) columns.push('rv');
  return rows.returns || !rows.rv ? ['returns', ...columns] : columns;
}

export function readingOf(rows: Rows, range: boolean): Proxy {
  const columns = columnsOf(rows, range);
  const proxy = chooseProxy(rows, columns.includes('high') ? columns : []);
  const measure = proxyValues(rows, columns, proxy);
  const scale = rows.returns ? closeToCloseFactor(rows.returns, measure) : 1;
  const longRun = scale * mean(measure.filter(Number.isFinite));
  if ((rows.returns || isMostlyMeasured(measure)) && longRun > 0 && longRun < Infinity)
    return { proxy, columns, scale, longRun };
  const cause = rows.returns ? 'The price does not change' : 'rv is zero or missing on most rows';
  throw new VolcastError(
    'INVALID_DATA',
    `${cause}, so there is nothing to learn. Check the column and the dates.`,
  );
}

export function openingMemory({ longRun }: Proxy): Memory {
  return { averages: SPANS.map(() => longRun), signed: SIGNED_SPANS.map(() => 0), squares: longRun };
}

/** The inputs, in order. `level` is ln(5-row average / long run); the rest are relative to the 22-row average. */
export function inputNames({ proxy, columns }: Proxy): string[] {
  const hasReturns = columns.includes('returns');
  return [
    'level',
    ...SPANS.filter((_, k) => k !== MONTH).map((span) => `average${span}`),
    ...(hasReturns ? SIGNED_SPANS.map((span) => `return${span}`) : []),
    ...(hasReturns && proxy !== 'squares' ? ['squares22'] : []),
    ...(proxy === 'rv' && columns.includes('high') ? ['range'] : []),
  ];
}

function moved(average: number, value: number, span: number): number {
  return average + (2 / (span + 1)) * (value - average);
}

/** Runs the averages over `rows`. A row that was not measured counts as its recent level. */
export function observe(rows: Rows, reading: Proxy, before: Memory): Observed {
  const names = inputNames(reading);
  const returns = names.includes('return1') ? rows.returns : undefined;
  const ranges = names.includes('range') ? proxyValues(rows, reading.columns, 'range') : undefined;
  const withSquares = names.includes('squares22');
  const proxy = proxyValues(rows, reading.columns, reading.proxy).map((value) => reading.scale * value);
  const least = LEAST_LEVEL * reading.longRun;
  const memory = { averages: [...before.averages], signed: [...before.signed], squares: before.squares };
  const { averages, signed } = memory;
  const [history, inputs] = [SPANS, names].map(({ length }) => matrixOf(rows.length, length, () => 0));
  const relative = (value: number): number => ln(value / averages[MONTH] + CUSHION);

  for (let i = 0, at = 0; i < rows.length; i++) {
    if (Number.isNaN(proxy[i])) proxy[i] = averages[WEEK];
    const change = returns?.[i] ?? 0;
    const shock = clamp(change / Math.sqrt(averages[MONTH]), -LARGEST_SHOCK, LARGEST_SHOCK);
    SPANS.forEach((span, k) => (averages[k] = Math.max(least, moved(averages[k], proxy[i], span))));
    SIGNED_SPANS.forEach((span, k) => (signed[k] = moved(signed[k], shock, span)));
    memory.squares = Math.max(least, moved(memory.squares, change * change, SPANS[MONTH]));

    history.values.set(averages, i * SPANS.length);
    inputs.values[at++] = ln(averages[WEEK] / reading.longRun);
    for (let k = 0; k < SPANS.length; k++) if (k !== MONTH) inputs.values[at++] = relative(averages[k]);
    if (returns) for (const value of signed) inputs.values[at++] = value;
    if (withSquares) inputs.values[at++] = relative(memory.squares);
    if (ranges) inputs.values[at++] = relative(ranges[i] || proxy[i]);
  }
  return { proxy, averages: history, inputs, memory };
}
