/** Bytes to series. docs/input.md has the rules. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { type Checked, checkOptions, flag, type Input, listOf, positive, text } from '../../base/options.js';
import { yieldToEventLoop } from '../../engine/local.js';
import { OUTSIDE } from '../../series/outside.js';
import { SERIES_OPTIONS } from '../../series/prepare.js';
import { columnNamed, mainColumn } from './table/choose.js';
import { DIALECT_OPTIONS, EVERY_SYMBOL } from '../dialect.js';
import { seriesReader } from './alike.js';
import { PriceFile } from './file.js';
import { type Opened, openSource, type Source } from '../formats/open.js';
import { type Log, refusal } from '../log.js';
import { type ReadSeries, type Request, seriesOf } from './series.js';
import { spanOf } from './span.js';
import type { Column } from './table/table.js';

export type { ReadSeries, Source };

export const READ_OPTIONS = {
  ...SERIES_OPTIONS,
  /** The column to read, by name or by its number from 1. */
  column: v.optional(text),
  /** Whether that column holds returns. By default its name and its values decide. */
  returns: v.optional(flag),
  /** The column of realized variance. */
  rv: v.optional(text),
  regressors: v.optional(listOf(text)),
  /** The columns of an implied volatility, of a market's prices, and of flags that mark the rows with an event. */
  implied: v.optional(text),
  market: v.optional(text),
  events: v.optional(text),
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
export type ReadOptions = Input<typeof READ_OPTIONS>;
/** One column from `readColumns`, or one symbol from `readSymbols`: its series, or why it could not be read. */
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

/** What the options ask of an open file. */
export function requestOf(file: PriceFile, options: Checked<typeof READ_OPTIONS>, log: Log): Request {
  const rv =
    options.rv === undefined ? undefined : columnNamed(file.table, file.figures, options.rv, '`rv`', log);
  const outside: Request['outside'] = {};
  for (const name of OUTSIDE) {
    const given = options[name];
    if (given !== undefined) outside[name] = columnNamed(file.table, file.figures, given, `\`${name}\``, log);
  }
  // They are not among the series that the file holds.
  file.figures = file.figures.filter((column) => !Object.values(outside).includes(column));
  return { ...options, span: spanOf(options), rv, outside };
}

async function open(
  source: Source,
  options: Checked<typeof READ_OPTIONS>,
  { opened, log }: { opened?: Opened; log: Log } = { log: { name: options.name, notes: [] } },
): Promise<{ file: PriceFile; request: Request; log: Log }> {
  // A wrong date is refused before the file is read.
  spanOf(options);
  if (options.symbol === EVERY_SYMBOL)
    throw new VolcastError(
      'INVALID_OPTION',
      'This reads one symbol, and `symbol: all` means every one. Name one; the ticker is ALL.',
    );
  const file = await PriceFile.open(opened ?? (await openSource(source, options, log)), options, log);
  return { file, request: requestOf(file, options, log), log };
}

export function mainSeries(
  file: PriceFile,
  name: string | undefined,
  request: Request,
  log: Log,
): Promise<ReadSeries> {
  const { table, figures } = file;
  const column =
    name === undefined
      ? mainColumn(table, figures, request, log)
      : columnNamed(table, figures, name, '`column`', log);
  return seriesOf(file, column, request, log);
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
  const checked = checkOptions('readSeries', READ_OPTIONS, options);
  const { file, request, log } = await open(source, checked);
  return mainSeries(file, checked.column, request, log);
}

/**
 * Reads every symbol of a long or a wide file, or every sheet or member, each as `readSeries` would with `symbol`.
 * Each reading's `column` is its symbol. One that cannot be read gives its error, and does not stop the rest.
 *
 * @example
 * const stocks = await readSymbols(bytes, { from: '2020-01-01' });
 */
export async function readSymbols(
  source: Source,
  options?: Omit<ReadOptions, 'symbol'>,
): Promise<ColumnReading[]> {
  const checked = { ...checkOptions('readSymbols', READ_OPTIONS, options), symbol: undefined };
  const log: Log = { name: checked.name, notes: [] };
  const opened = await openSource(source, checked, log);
  const { grid, parts } = opened;
  let [symbols, read] = [
    parts,
    (symbol: string): Promise<ReadSeries> => readSeries(source, { ...checked, symbol }),
  ];
  if (grid) {
    const { file, request } = await open(source, checked, { opened, log });
    const [named] = file.namedSymbols();
    const own = named ? (await file.labels(named, log)).names : await file.symbols(log);
    if (own.length > 0 || parts.length === 0) {
      symbols = own;
      read = async (symbol) => {
        const ownLog = { ...log, notes: [...log.notes] };
        return mainSeries(await file.withSymbol(symbol, ownLog), checked.column, request, ownLog);
      };
    }
  }
  if (symbols.length === 0)
    throw refusal(
      'MISSING_COLUMN',
      checked,
      'names no symbols. For a series in each column, give `column: all`.',
    );
  const readings: ColumnReading[] = [];
  for (const symbol of symbols) {
    await yieldToEventLoop();
    const result = await attempt(() => read(symbol));
    if (result instanceof VolcastError) readings.push({ column: symbol, error: result });
    else readings.push({ column: symbol, series: { ...result, input: { ...result.input, symbol } } });
  }
  return readings;
}

/** The series of each column that was found, under `names` if those are given. */
export async function columnsOf(
  file: PriceFile,
  found: (Column | VolcastError)[],
  request: Request,
  log: Log,
  names?: string[],
): Promise<ColumnReading[]> {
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
  const { file, request, log } = await open(source, checkOptions('readColumns', READ_OPTIONS, options));
  const find = (name: string): Promise<Column | VolcastError> =>
    attempt(() => columnNamed(file.table, file.figures, name, '`column`', log));
  const found = names ? await Promise.all(names.map(find)) : file.figures;
  if (found.length === 0)
    throw refusal('MISSING_COLUMN', log, 'has no price column. Give a file with a column of numbers.');
  return columnsOf(file, found, request, log, names);
}

/**
 * Lists the columns and symbols that could be read from a file, for an interface that lets a person choose.
 * It answers where `readSeries` would ask which is meant. Pass a `symbol` to get that symbol's columns.
 *
 * @example
 * const { columns, symbols } = await readChoices(bytes);
 */
export async function readChoices(source: Source, options?: ReadOptions): Promise<Choices> {
  const checked = checkOptions('readChoices', READ_OPTIONS, options);
  const log: Log = { name: checked.name, notes: [] };
  const opened = await openSource(source, checked, log);
  if (!opened.grid) return { columns: [], symbols: opened.parts };
  const file = await PriceFile.open(opened, checked, log);
  const main = await attempt(() => mainColumn(file.table, file.figures, { changes: checked.changes }, log));
  return {
    columns: file.figures.filter(({ kind }) => kind === 'number').map(({ name }) => name),
    symbols: [...opened.parts, ...(await file.symbols(log))],
    ...(file.titles.length > 0 && { tables: file.titles }),
    ...(!(main instanceof VolcastError) && { column: main.name }),
  };
}
