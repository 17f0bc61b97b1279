/** Parsers for flag values, and the flags of every long command. */
import { type Command, InvalidArgumentError } from 'commander';
import type { RunOptions } from '../engine/context.js';
import { progressBar } from './terminal.js';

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
    .option('--threads <n>', 'most threads to use (default: all cores)', toNumber)
    .option('--json', 'print one JSON document');
}

export function runOptions({ seed, threads }: RunFlags): RunOptions {
  return { seed, threads, onProgress: progressBar() };
}
