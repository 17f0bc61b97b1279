import { type Command, InvalidArgumentError, Option } from 'commander';
import { csvLine } from '../../base/csv.js';
import { simulate, type SimulateOptions, type Simulation } from '../../models/api/simulate.js';
import type { SimulateTicksOptions } from '../../realized/simulate.js';
import { type RunFlags, runOptions, toNumber, withRunFlags } from '../flags.js';
import { printResult } from '../terminal.js';
import { writeChunks, writeAtomically } from '../files/write-file.js';

interface Flags extends RunFlags, Pick<SimulateOptions, 'model' | 'parameters' | 'rows' | 'price' | 'start'> {
  out?: string;
}

function toParameters(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const pairs = text.split(',').map((pair) => pair.split('='));
  if (pairs.some((pair) => pair.length !== 2)) throw new InvalidArgumentError('Write name=value,name=value.');
  return { ...earlier, ...Object.fromEntries(pairs.map(([name, value]) => [name.trim(), toNumber(value)])) };
}

function csvOf({ time, prices, returns, rv, variance }: Simulation): string {
  const columns = { time, close: prices, return: prices ? undefined : returns, rv, true_variance: variance };
  const present = Object.entries(columns).filter(([, values]) => values);
  const lines = returns.map((_, i) => csvLine(present.map(([, values]) => values?.[i])));
  return csvLine(present.map(([name]) => name)) + lines.join('');
}

async function simulatePrices(flags: Flags): Promise<void> {
  const { model, parameters, rows, price, start, out, json } = flags;
  const series = await simulate({ ...runOptions(flags), model, parameters, rows, price, start });
  if (out) writeAtomically(out, json ? JSON.stringify(series) : csvOf(series));
  else printResult(series, json, csvOf);
}

async function simulateQuotes(flags: Flags & SimulateTicksOptions): Promise<void> {
  const { simulateTicks } = await import('../../realized/simulate.js');
  const { ticks, volatility, interval, stamps, seed, threads, out } = flags;
  // In a pipe, the command that reads shows the progress.
  const run = out ? runOptions(flags) : { seed, threads };
  await writeChunks(out, simulateTicks({ ...run, ticks, volatility, interval, stamps }));
}

export function addSimulate(program: Command): void {
  const command = program
    .command('simulate')
    .description('write seeded prices or ticks from a known process, as CSV')
    .option('--model <model>', 'a model of the GARCH family (default: gjr:dist=t)')
    .option('--parameters <list>', 'name=value,…; the rest are typical of daily returns', toParameters)
    .option('--rows <n>', 'rows to draw (default: 2500)', toNumber)
    .option('--price <price>', 'the price before the first row (default: 100)', toNumber)
    .option('--start <date>', 'the first date (default: 2000-01-03)')
    .option('--out <file>', 'write there instead of to standard output');
  withRunFlags(command).optionsGroup('Quotes in place of daily prices:');
  for (const option of [
    new Option('--ticks <n>', 'quotes to draw, around a geometric Brownian motion').argParser(toNumber),
    new Option('--volatility <annual>', 'its volatility (default: 0.1)').argParser(toNumber),
    new Option('--interval <length>', 'the mean wait between quotes (default: 100ms)'),
    new Option('--stamps <kind>', 'epoch or iso (default: epoch)'),
  ])
    command.addOption(option.conflicts(['model', 'parameters', 'rows', 'price', 'start', 'json']));
  command.action((flags: Flags & SimulateTicksOptions) => {
    const tickFlags = [flags.ticks, flags.volatility, flags.interval, flags.stamps];
    return tickFlags.some((flag) => flag !== undefined) ? simulateQuotes(flags) : simulatePrices(flags);
  });
}
