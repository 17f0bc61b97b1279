/** Bytes to series. docs/input.md has the rules. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { type Checked, checkOptions, flag, type Input, listOf, positive, text } from '../../base/options.js';
import { yieldToEventLoop } from '../../engine/local.js';
import { SERIES_OPTIONS } from '../../series/prepare.js';
import { columnNamed, mainColumn } from './table/choose.js';
import { DIALECT_OPTIONS } from '../dialect.js';
import { seriesReader } from './alike.js';
import { PriceFile } from './file.js';
import { openSource, type Source } from '../formats/open.js';
import { type Log, refusal } from '../log.js';
import { type ReadSeries, type Request, seriesOf } from './series.js';
import { spanOf } from './span.js';
import type { Column } from './table/table.js';

export type { ReadSeries, Source };

const OPTIONS = {
  ...SERIES_OPTIONS,
  /** The column to read, by name or by its number from 1. */
  column: v.optional(text),
  /** Whether that column holds returns. By default its name and its values decide. */
  returns: v.optional(flag),
  /** The column of realized variance. */
  rv: v.optional(text),
  regressors: v.optional(listOf(text)),
  /** The first and last date to use, both included. */
  from: v.optional(text),
  to: v.optional(text),
  /** Where a file has several tables or a workbook several sheets: one, by its title or its number from 1. */
  table: v.optional(v.pipe(v.union([text, positive], 'a name or a number'), v.transform(String))),
  ...DIALECT_OPTIONS,
  /** The file's name, for messages. */
  name: v.optional(text, 'The input'),
};
/** The options of `readSeries`: what to read, and what cannot be inferred from the file. */
export type ReadOptions = Input<typeof OPTIONS>;
/** One column from `readColumns`: its series, or why it could not be read. */
export type ColumnReading = { column: string; series: ReadSeries } | { column: string; error: VolcastError };

/** What the options `column` and `symbol` could be for a file. */
export interface Choices {
  /** The columns that could hold a series. */
  columns: string[];
  /** The instruments, sheets or archive members, where there are several. */
  symbols: string[];
  /** The titles of the tables, where there are several. */
  tables?: string[];
  /** The column that is read when none is named, if the file settles that. */
  column?: string;
}

async function open(
  source: Source,
  options: Checked<typeof OPTIONS>,
): Promise<{ file: PriceFile; request: Request; log: Log }> {
  const log: Log = { name: options.name, notes: [] };
  const span = spanOf(options);
  const file = await PriceFile.open(await openSource(source, options, log), options, log);
  const rv =
    options.rv === undefined ? undefined : columnNamed(file.table, file.figures, options.rv, '`rv`', log);
  return { file, request: { ...options, span, rv }, log };
}

/** The result of `work`, or the `VolcastError` that it throws. */
async function attempt<Result>(work: () => Result | Promise<Result>): Promise<Result | VolcastError> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof VolcastError) return error;
    throw error;
  }
}

/**
 * Reads one series from the content of a CSV, JSON, xls, xlsx or Parquet file, which may be gzipped or zipped.
 * Rows come oldest first, and the adjusted close is preferred. Whatever was assumed or skipped is in
 * `input.notes`; what the file cannot settle is a `VolcastError` that names the option which does.
 *
 * @example
 * const series = await readSeries(bytes, { column: 'Adj Close', from: '2010-01-01' });
 */
export async function readSeries(source: Source, options?: ReadOptions): Promise<ReadSeries> {
  const checked = checkOptions('readSeries', OPTIONS, options);
  const { file, request, log } = await open(source, checked);
  const { table, figures } = file;
  const column =
    checked.column === undefined
      ? mainColumn(table, figures, request.rv, log)
      : columnNamed(table, figures, checked.column, '`column`', log);
  return seriesOf(file, column, request, log);
}

/**
 * Reads several columns of a wide file, each by the rules of `readSeries`. `'all'` skips counters, dates and
 * text. A column that cannot be read gives its error, and does not stop the rest.
 *
 * @example
 * const [euro, yen] = await readColumns(bytes, ['EURUSD', 'USDJPY']);
 */
export async function readColumns(
  source: Source,
  columns: string[] | 'all',
  options?: ReadOptions,
): Promise<ColumnReading[]> {
  const names =
    columns === 'all'
      ? undefined
      : checkOptions('readColumns', { columns: listOf(text) }, { columns }).columns;
  const { file, request, log } = await open(source, checkOptions('readColumns', OPTIONS, options));
  const find = (name: string): Promise<Column | VolcastError> =>
    attempt(() => columnNamed(file.table, file.figures, name, '`column`', log));
  const found = names ? await Promise.all(names.map(find)) : file.figures;
  if (found.length === 0)
    throw refusal('MISSING_COLUMN', log, 'has no price column. Give a file with a column of numbers.');
  // One pass for all. If it fails, each column meets the fault on its own below.
  const known = found.flatMap((column) => (column instanceof VolcastError ? [] : [column]));
  await attempt(() => file.read(known, { ...log, notes: [] }));

  const readings: ColumnReading[] = [];
  const read = seriesReader(file, request);
  for (const [at, one] of found.entries()) {
    const column = names?.[at] ?? one.name;
    await yieldToEventLoop();
    const result =
      one instanceof VolcastError ? one : await attempt(() => read(one, { ...log, notes: [...log.notes] }));
    readings.push(result instanceof VolcastError ? { column, error: result } : { column, series: result });
  }
  return readings;
}

/**
 * Lists the columns and symbols that could be read from a file, for an interface that lets a person choose.
 * It answers where `readSeries` would ask which is meant. Pass a `symbol` to get that symbol's columns.
 *
 * @example
 * const { columns, symbols } = await readChoices(bytes);
 */
export async function readChoices(source: Source, options?: ReadOptions): Promise<Choices> {
  const checked = checkOptions('readChoices', OPTIONS, options);
  const log: Log = { name: checked.name, notes: [] };
  const opened = await openSource(source, checked, log);
  if (!opened.grid) return { columns: [], symbols: opened.parts };
  const file = await PriceFile.open(opened, checked, log);
  const main = await attempt(() => mainColumn(file.table, file.figures, undefined, log));
  return {
    columns: file.figures.filter(({ kind }) => kind === 'number').map(({ name }) => name),
    symbols: [...opened.parts, ...(await file.symbols(log))],
    ...(file.titles.length > 0 && { tables: file.titles }),
    ...(!(main instanceof VolcastError) && { column: main.name }),
  };
}
