/** Bytes to series. */
import Papa from 'papaparse';
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { type Checked, checkOptions, flag, type Input, listOf, text } from '../base/options.js';
import { prepare, SERIES_OPTIONS } from '../series/prepare.js';
import { timeOf } from '../series/rows.js';
import { type InputSummary, MEASURES, type Series } from '../series/series.js';
import { DAY, parseTime } from '../series/time.js';

const OPTIONS = {
  ...SERIES_OPTIONS,
  column: v.optional(text),
  returns: v.optional(flag),
  rv: v.optional(text),
  regressors: v.optional(listOf(text)),
  from: v.optional(text),
  to: v.optional(text),
  /** The file's name, for messages. */
  name: v.optional(text, 'The input'),
};
export type ReadOptions = Input<typeof OPTIONS>;
export type Source = string | Uint8Array | ArrayBuffer | Blob;
export type ReadSeries = Series & { input: InputSummary };
export type ColumnReading = { column: string; series: ReadSeries } | { column: string; error: VolcastError };

async function tableOf(source: Source, name: string): Promise<string[][]> {
  const content = typeof source === 'string' ? source : await new Blob([source as BlobPart]).text();
  const { data } = Papa.parse<string[]>(content, { skipEmptyLines: true });
  if (data.length < 2)
    throw new VolcastError('UNREADABLE_FILE', `${name} has no rows. Give a CSV file of prices.`);
  return data;
}

function seriesOf([header, ...body]: string[][], options: Checked<typeof OPTIONS>): ReadSeries {
  const find = (name: string): number =>
    header.findIndex(
      (cell) => cell.toLowerCase().replace(/\W/g, '') === name.toLowerCase().replace(/\W/g, ''),
    );
  const wanted = options.column
    ? [options.column]
    : ['adj close', 'close', 'price', 'return', 'return_pct', 'rv'];
  const main = wanted.map(find).find((index) => index >= 0);
  if (main === undefined) {
    throw new VolcastError(
      'MISSING_COLUMN',
      `${options.name} has no price column. Choose one with --column: ${header.join(', ')}.`,
    );
  }
  const dated = !Number.isNaN(parseTime(body[0][0]));
  const [from, to] = [parseTime(options.from), parseTime(options.to) + DAY];
  const kept = body.filter(
    (row) => row[main] !== '' && !(parseTime(row[0]) < from || parseTime(row[0]) >= to),
  );
  const values = (index: number): number[] =>
    kept.map((row) => (row[index] === '' ? NaN : Number(row[index])));
  const role =
    options.returns || /^return/i.test(header[main]) ? 'returns' : header[main] === 'rv' ? 'rv' : 'prices';
  const series: Series = { [role]: values(main), ...(dated && { time: kept.map((row) => row[0]) }) };
  for (const name of ['open', 'high', 'low', ...MEASURES] as const) {
    const index = find(name === 'rv' ? (options.rv ?? name) : name);
    if (index >= 0) series[name] = values(index);
  }
  if (options.regressors)
    series.regressors = Object.fromEntries(options.regressors.map((name) => [name, values(find(name))]));
  const { rows, notes } = prepare(series, { units: options.units, periodsPerYear: options.periodsPerYear });
  const point = (index: number): InputSummary['first'] => ({
    time: timeOf(rows, index),
    value: Number(kept[index][main]),
  });
  const { periodsPerYear, length } = rows;
  const input = {
    column: header[main],
    observations: length,
    periodsPerYear,
    notes,
    first: point(0),
    last: point(length - 1),
  };
  return { ...series, units: role === 'prices' ? options.units : rows.units, periodsPerYear, input };
}

/** Reads one series from a file's content. */
export async function readSeries(source: Source, options?: ReadOptions): Promise<ReadSeries> {
  const checked = checkOptions('readSeries', OPTIONS, options);
  return seriesOf(await tableOf(source, checked.name), checked);
}

/** Reads several columns of a wide file; `'all'` skips counters and dates. A bad column does not stop the rest. */
export async function readColumns(
  source: Source,
  columns: string[] | 'all',
  options?: ReadOptions,
): Promise<ColumnReading[]> {
  const checked = checkOptions('readColumns', OPTIONS, options);
  const table = await tableOf(source, checked.name);
  return (columns === 'all' ? table[0].slice(1) : columns).map((column) => {
    try {
      return { column, series: seriesOf(table, { ...checked, column }) };
    } catch (error) {
      if (error instanceof VolcastError) return { column, error };
      throw error;
    }
  });
}
