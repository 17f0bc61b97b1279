/** The flags of every command that reads a series, and the reading itself. */
import { basename } from 'node:path';
import type { Command } from 'commander';
import { EVERY_SYMBOL } from '../input/dialect.js';
import {
  type ColumnReading,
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
import { type ReportFlags, withReportFlag } from './report.js';
import { warnNotes } from './terminal.js';

export interface SeriesFlags
  extends RunFlags, ReportFlags, Omit<ReadOptions, 'column' | 'name' | 'regressors'> {
  column?: string[];
}

export function withSeriesFlags(command: Command): Command {
  command
    .argument('<file>', 'a price file, or - for standard input')
    .option('--column <name>', 'the column to read', toList)
    .option('--returns', 'that column holds returns, not prices')
    .option('--no-returns', 'that column holds prices, whatever its name')
    .option('--units <units>', 'decimal or percent: the units of returns and rv')
    .option('--rv <name>', 'the column of realized variance')
    .option('--table <name>', 'a title or a number, where the file has several tables')
    .option('--from <date>', 'the first date to use')
    .option('--to <date>', 'the last date to use')
    .option('--periods-per-year <n>', 'rows in a year, for annual figures', toNumber);
  return withRunFlags(withReportFlag(withDialectFlags(command)));
}

function readOptions(file: string, flags: SeriesFlags, regressors: string[]): ReadOptions {
  return {
    ...pick(flags, ['returns', 'units', 'rv', 'from', 'to', 'periodsPerYear']),
    ...pick(flags, ['dateOrder', 'decimal', 'encoding', 'symbol', 'table']),
    name: file === '-' ? 'Standard input' : basename(file),
    regressors: regressors.length > 0 ? regressors : undefined,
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
  const options = { ...readOptions(file, flags, regressors), column: flags.column?.[0] };
  const series = await readSeries(await readInput(file), options);
  warnNotes(series.input.notes);
  return series;
}

/** Reads each `--column` of a wide file, or each symbol. */
export async function loadColumns(
  file: string,
  flags: SeriesFlags,
  regressors: string[],
): Promise<ColumnReading[]> {
  const { column = [] } = flags;
  if (flags.symbol === EVERY_SYMBOL) {
    if (wantsManyColumns({ column })) throw usageError('With --symbol all, give one --column or none.');
    return readSymbols(await readInput(file), { ...readOptions(file, flags, regressors), column: column[0] });
  }
  const columns = column.includes('all') ? 'all' : column;
  return readColumns(await readInput(file), columns, readOptions(file, flags, regressors));
}
