import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { without } from '../../base/objects.js';
import { EVERY_SYMBOL } from '../../input/dialect.js';
import type { LiveOptions } from '../../live/options.js';
import type { LiveState } from '../../live/rows.js';
import { follow } from '../files/follow.js';
import { loadModel, saveModel } from '../files/saved-models.js';
import { type RunFlags, toNumber, toNumbers, usageError, withRunFlags } from '../flags.js';
import { loadColumns, loadSeries } from '../input.js';
import { print, warnNotes } from '../terminal.js';
import { withMeasureFlags, withTickFlags } from '../ticks.js';

type Flags = RunFlags &
  Omit<LiveOptions, 'history' | 'load' | 'state'> & {
    history?: string;
    load?: string;
    state?: string;
    follow?: boolean;
    level?: number[];
  };

async function historyIn(file: string, symbol?: string): Promise<LiveOptions['history']> {
  // A file of one series need not name its symbol.
  if (symbol !== EVERY_SYMBOL)
    return loadSeries(file, {}).catch((error) =>
      symbol ? loadSeries(file, { symbol }) : Promise.reject(error),
    );
  const readings = await loadColumns(file, { symbol }, []);
  warnNotes(readings.flatMap((reading) => ('error' in reading ? reading.error.message : [])));
  return Object.fromEntries(
    readings.flatMap((reading) => ('series' in reading ? [[reading.column, reading.series]] : [])),
  );
}

async function modelsIn(path: string, symbol?: string): Promise<LiveOptions['load']> {
  if (symbol !== EVERY_SYMBOL) return loadModel(path);
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory())
    throw usageError('With --symbol all, --load takes a folder of SYMBOL.json files.');
  const names = readdirSync(path).filter((name) => name.endsWith('.json'));
  return Object.fromEntries(
    await Promise.all(
      names.map(async (name) => [name.slice(0, -'.json'.length), await loadModel(join(path, name))]),
    ),
  );
}

function stateIn(path: string): LiveState {
  try {
    return JSON.parse(readFileSync(path, 'utf8')) as LiveState;
  } catch (cause) {
    throw usageError(
      `${path} is not the state of a live run, or is damaged. Restore it, or start without it.`,
      { cause },
    );
  }
}

async function run(
  file: string,
  { history, load, state, follow: follows, level, ...flags }: Flags,
): Promise<void> {
  if (follows && file === '-') throw usageError('--follow needs a file. Standard input is followed anyway.');
  const { runLive } = await import('../../live/run.js');
  const options: LiveOptions = {
    name: file === '-' ? 'Standard input' : file,
    ...without(flags, 'json'),
    levels: level,
    history: history === undefined ? undefined : await historyIn(history, flags.symbol),
    load: load === undefined ? undefined : await modelsIn(load, flags.symbol),
    state: state !== undefined && existsSync(state) ? stateIn(state) : undefined,
    onState: state === undefined ? undefined : (current) => saveModel(state, current),
    onNote: (note) => warnNotes([note]),
  };
  const source = file === '-' ? process.stdin : follows ? follow(file) : { path: file };
  for await (const row of runLive(source, options)) {
    print(JSON.stringify(row));
    // A row must have left the process before the state says so, and a slow reader must hold up the feed.
    if (process.stdout.writableLength > 0) await new Promise((resolve) => process.stdout.write('', resolve));
  }
}

export function addLive(program: Command): void {
  const command = program
    .command('live')
    .description('measure ticks as they come, and write a line of JSON with a forecast as each period closes')
    .argument('[file]', 'a file of ticks, or - for standard input', '-')
    .option('--follow', 'go on reading as the file grows or is rotated')
    .option('--model <model>', 'NAME or NAME:key=value,… (default: auto)')
    .option('--history <series>', 'a file of earlier periods to fit on (default: warm up from the feed)')
    .option('--load <path>', 'a saved model to go on from; with --symbol all, a folder of them')
    .option('--state <file>', 'keep the run here, and go on from it after a restart')
    .option(
      '--refit <n>',
      'periods between fits; 0 for none (default: a quarter of the rows, at most 250)',
      toNumber,
    )
    .option('--refit-delay <n>', 'periods until a refit takes effect (default: 2)', toNumber)
    .option('--window <n>', 'the most rows of a refit (default: 2500)', toNumber)
    .option('--periods-per-year <n>', 'rows in a year, for annual figures', toNumber)
    .option('--horizon <n>', 'periods ahead (default: 10)', toNumber)
    .option('--level <p>', 'tail probability of the risk figures; can be repeated (default: 0.01)', toNumbers)
    .option('--risk-horizons <list>', 'periods of the risk figures (default: 1)', toNumbers)
    .option('--side <side>', 'long or short (default: long)')
    .option('--value <money>', 'what the position is worth', toNumber)
    .option(
      '--close-after <length>',
      'the longest that a period waits for ticks that make it sure (default: 7d)',
    )
    .option('--clock', 'let periods close by the clock while the feed is silent')
    .option('--so-far <length>', 'also write the open period this often');
  withTickFlags(withRunFlags(withMeasureFlags(command))).action(run);
}
