/** Parsers for flag values, and the flags that commands share. */
import { type Command, InvalidArgumentError } from 'commander';
import { VolcastError } from '../base/errors.js';
import type { RunOptions } from '../engine/context.js';
import { EVERY_SYMBOL } from '../input/dialect.js';
import { progressBar } from './terminal.js';

export function usageError(message: string, options?: ErrorOptions): VolcastError {
  return new VolcastError('INVALID_OPTION', message, options);
}

export function toNumber(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text);
  if (Number.isNaN(value)) throw new InvalidArgumentError('It must be a number.');
  return value;
}

/** For a flag that can be repeated. */
export function toList(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** For numbers that can be repeated or joined with commas. */
export function toNumbers(text: string, earlier: number[] = []): number[] {
  return [...earlier, ...text.split(',').map(toNumber)];
}

export interface RunFlags {
  seed?: number;
  threads?: number;
  json?: boolean;
}

export function withRunFlags(command: Command): Command {
  return command
    .option('--seed <n>', 'seed of every random draw (default: 1)', toNumber)
    .option('--threads <n>', 'most threads to use (default: all cores, or the CPU quota)', toNumber)
    .option('--json', 'print one JSON document');
}

/** The flags that settle what the reader cannot infer from a file. */
export function withDialectFlags(command: Command): Command {
  return command
    .option('--date-order <order>', 'dmy, mdy or ymd: how to read a date such as 01/05/12')
    .option('--decimal <mark>', 'the decimal mark: "." or ","')
    .option('--encoding <name>', 'the text encoding, such as windows-1252, gbk or shift_jis')
    .option(
      '--symbol <name>',
      'the instrument to read where there are several; for forecast and realized, also all',
    );
}

export function wantsManyColumns({ column = [], symbol }: { column?: string[]; symbol?: string }): boolean {
  return symbol === EVERY_SYMBOL || column.length > 1 || column[0] === 'all';
}

/** The flags that a function takes as options of the same names. */
export function pick<Flags, Name extends keyof Flags>(
  flags: Flags,
  names: readonly Name[],
): Pick<Flags, Name> {
  return Object.fromEntries(names.map((name) => [name, flags[name]])) as Pick<Flags, Name>;
}

export function runOptions({ seed, threads }: RunFlags): RunOptions {
  return { seed, threads, onProgress: progressBar() };
}
