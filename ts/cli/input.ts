/** The flags of every command that reads a series, and the reading itself. */
import { basename } from 'node:path';
import type { Command } from 'commander';
import { isInputError } from '../base/errors.js';
import { seriesName } from '../series/series.js';
import { EVERY_SYMBOL } from '../input/dialect.js';
import { symbolGuesses } from '../input/prices/events.js';
import {
  type ColumnReading,
  readChoices,
  readColumns,
  type ReadOptions,
  type ReadSeries,
  readSeries,
  readSymbols,
} from '../input/prices/read.js';
import {
  pick,
  type RunFlags,
  toList,
  toNumber,
  usageError,
  wantsManyColumns,
  withDialectFlags,
  withRunFlags,
} from './flags.js';
import { readInput } from './files/read-file.js';
import { loadOutside, type Outside, type OutsideFlags } from './outside.js';
import { type ReportFlags, withReportFlag } from './report.js';
import { warnNotes } from './terminal.js';

export interface SeriesFlags
  extends RunFlags, ReportFlags, OutsideFlags, Omit<ReadOptions, 'column' | 'name' | 'regressors'> {
  column?: string[];
}

/** The flags that say how to read prices, for one series or many. */
export function withReadingFlags(command: Command): Command {
  command
    .option('--column <name>', 'the column to read', toList)
    .option('--returns', 'that column holds returns, not prices')
    .option('--no-returns', 'that column holds prices, whatever its name')
    .option('--units <units>', 'decimal or percent: the units of returns and rv')
    .option('--table <name>', 'a title or a number, where the file has several tables')
    .option('--from <date>', 'the first date to use')
    .option('--to <date>', 'the last date to use')
    .option('--periods-per-year <n>', 'rows in a year, for annual figures', toNumber);
  return withRunFlags(withReportFlag(withDialectFlags(command)));
}

export function withSeriesFlags(command: Command): Command {
  command
    .argument('<file>', 'a price file, or - for standard input')
    .option(
      '--changes',
      'model differences in place of log returns: for yields, spreads and prices that reach zero',
    )
    .option('--rv <name>', 'the column of realized variance');
  return withReadingFlags(command);
}

function readOptions(file: string, flags: SeriesFlags, { columns }: Outside): ReadOptions {
  return {
    ...pick(flags, ['returns', 'changes', 'units', 'rv', 'from', 'to', 'periodsPerYear']),
    ...pick(flags, ['dateOrder', 'decimal', 'encoding', 'symbol', 'table']),
    name: file === '-' ? 'Standard input' : basename(file),
    ...columns,
  };
}

/** Reads the one series that the flags name, and prints its notes. */
export async function loadSeries(
  file: string,
  flags: SeriesFlags,
  regressors: string[] = [],
): Promise<ReadSeries> {
  if (wantsManyColumns(flags))
    throw usageError(
      `This command reads one series. Give one ${flags.symbol === EVERY_SYMBOL ? '--symbol' : '--column'}.`,
    );
  const [bytes, outside] = [await readInput(file), await loadOutside(flags, regressors)];
  const options = { ...readOptions(file, flags, outside), column: flags.column?.[0] };
  const series = await readSeries(bytes, options).catch(async (error: unknown) => {
    // The symbol may be meant for the events alone.
    const alone = { ...options, symbol: undefined };
    const mayBe = outside.hasSymbols && flags.symbol !== undefined && isInputError(error);
    if (!mayBe || (await readChoices(bytes, alone)).symbols.length > 0) throw error;
    return readSeries(bytes, alone);
  });
  warnNotes(series.input.notes);
  const guesses = symbolGuesses(series.input.column, basename(file));
  return outside.attach(series, { symbol: flags.symbol, guesses });
}

/** Reads each `--column` of a wide file, or each symbol. */
export async function loadColumns(
  file: string,
  flags: SeriesFlags,
  regressors: string[],
): Promise<ColumnReading[]> {
  const { column = [] } = flags;
  const bySymbol = flags.symbol === EVERY_SYMBOL;
  if (bySymbol && wantsManyColumns({ column }))
    throw usageError('With --symbol all, give one --column or none.');
  const [bytes, outside] = [await readInput(file), await loadOutside(flags, regressors)];
  const options = readOptions(file, flags, outside);
  const readings = await (bySymbol
    ? readSymbols(bytes, { ...options, column: column[0] })
    : readColumns(bytes, column.includes('all') ? 'all' : column, options));
  return readings.map((reading) => {
    if ('error' in reading) return reading;
    const name = seriesName(reading.series.input);
    try {
      const guesses = [name, ...name.split(/[ _]/)];
      return { ...reading, series: outside.attach(reading.series, { guesses, many: true }) };
    } catch (error) {
      if (!isInputError(error)) throw error;
      return { column: reading.column, error };
    }
  });
}
