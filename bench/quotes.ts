/** What the workloads of ticks share: their quotes, and a timed run of the command. */
import { CLI, printed } from '../scripts/lib/command.js';
import type { Realized, RealizedPeriod } from '../ts/index.js';
import { agree, peer, plainEnvironment, runNode, scratchPath } from './harness.js';

export const NAME = '30 M quotes to RV';
export const THREADS = 2;
export const MOST_MEGABYTES = 300;
const QUOTES = 30_000_000;

export type Run = { time: number; megabytes: number; rv: number[]; periods: RealizedPeriod[] };

export function simulatedQuotes(...flags: string[]): string {
  const file = scratchPath('quotes.csv');
  printed(['simulate', '--ticks', String(QUOTES), ...flags, '--out', file]);
  return file;
}

/** The same quotes as `writer` stores them, with so many symbols if that is given. */
export function rewritten(source: string, writer: 'pandas' | 'Polars' | 'CSV', symbols?: number): string {
  const target = scratchPath(`${writer}-${symbols ?? 0}.${writer === 'CSV' ? 'csv' : 'parquet'}`);
  peer('write_ticks', { source, target, writer, symbols }, THREADS);
  return target;
}

export function ours(file: string, ...flags: string[]): Run {
  const args = [CLI, 'realized', file, '--threads', String(THREADS), '--json', ...flags];
  const { time, megabytes, stdout } = runNode(args, { env: plainEnvironment() });
  const { periods } = JSON.parse(stdout) as Realized;
  return { time, megabytes, periods, rv: periods.map(({ rv }) => rv) };
}

export function agreeOnDays(name: string, own: number[], theirs: number[]): void {
  agree(`The number of days of ${name}`, own.length, theirs.length, 0);
  own.forEach((rv, day) => agree(`The RV of day ${day + 1} of ${name}`, rv, theirs[day], 1e-9));
}
