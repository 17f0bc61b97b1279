/** The flags of the commands that read many assets and a book, and the reading itself. */
import { basename } from 'node:path';
import { host } from '#host';
import { type Command, InvalidArgumentError } from 'commander';
import { unreadable } from '../base/errors.js';
import type { PanelSource, ReadPanel } from '../input/panels/read.js';
import type { BookOptions } from '../portfolio/book.js';
import { readInput } from './files/read-file.js';
import { pick, toList, toNumber, usageError } from './flags.js';
import type { SeriesFlags } from './input.js';
import { warnNotes } from './terminal.js';

export interface BookFlags extends Pick<BookOptions, 'weights' | 'longOnly' | 'value'> {
  positions?: string;
  asset?: string[];
}

/** In a folder, only these can hold prices. */
const PRICE_FILE = /\.(?:csv|tsv|txt|jsonl?|xlsx?|parquet|gz|zip|zst)$/i;

/** A rule, or NAME=WEIGHT,… */
function toWeights(text: string): BookOptions['weights'] {
  if (!text.includes('=')) return text as BookOptions['weights'];
  const pairs = text.split(',').map((pair) => /^(.+)=(.+)$/.exec(pair.trim()));
  if (pairs.includes(null)) throw new InvalidArgumentError('Write it as AAPL=0.6,MSFT=0.4.');
  return Object.fromEntries(pairs.map((pair) => [pair?.[1], toNumber(pair?.[2] ?? '')])) as Record<
    string,
    number
  >;
}

export function withBookFlags(command: Command): Command {
  return command
    .option('--positions <book>', 'a file with asset, and one of value, shares or weight')
    .option(
      '--weights <weights>',
      'equal (the default), min-variance, risk-parity, or NAME=WEIGHT,…',
      toWeights,
    )
    .option(
      '--asset <name>',
      'an asset to read; can be repeated (default: those of the book, or all)',
      toList,
    );
}

async function loadBook(flags: BookFlags): Promise<BookOptions> {
  const given = pick(flags, ['weights', 'longOnly', 'value']);
  if (flags.positions === undefined) return given;
  if (flags.weights) throw usageError('Give --positions or --weights, not both.');
  const { readPositions } = await import('../input/panels/positions.js');
  const name = basename(flags.positions);
  const { notes, ...book } = await readPositions(await readInput(flags.positions), { name });
  warnNotes(notes.map((note) => `${name}: ${note}`));
  return { ...given, ...book };
}

async function filesOf(path: string): Promise<string[]> {
  if (path === '-') return [path];
  const entries = await (
    await host.disk?.()
  )
    ?.list(path)
    .catch((cause: unknown) => Promise.reject(unreadable(path, cause)));
  return (
    entries?.map((entry) => entry.path).filter((file) => file === path || PRICE_FILE.test(file)) ?? [path]
  );
}

/** Reads the book, and then the assets that it holds; with no book, all of them. `assets` are those of a saved model. */
export async function loadPanel(
  paths: string[],
  flags: SeriesFlags & BookFlags,
  assets?: string[],
): Promise<[ReadPanel, BookOptions]> {
  const { readPanel } = await import('../input/panels/read.js');
  if ((flags.column?.length ?? 0) > 1 || (flags.symbol ?? 'all') !== 'all')
    throw usageError('Choose assets with --asset. --column names the column of prices in the file of each.');
  const book = await loadBook(flags);
  const held = book.positions ?? book.shares ?? book.weights;
  const wanted = assets ?? flags.asset ?? (typeof held === 'object' ? Object.keys(held) : undefined);
  const sources: PanelSource[] = [];
  for (const file of (await Promise.all(paths.map(filesOf))).flat())
    if (file !== flags.positions)
      sources.push({
        name: file === '-' ? 'Standard input' : basename(file),
        content: await readInput(file),
      });
  const options = pick(flags, [
    'returns',
    'units',
    'from',
    'to',
    'periodsPerYear',
    'dateOrder',
    'decimal',
    'encoding',
    'table',
  ]);
  const panel = await readPanel(sources, {
    ...options,
    column: flags.column?.find((name) => name !== 'all'),
    assets: wanted,
  });
  warnNotes(panel.input.notes);
  return [panel, book];
}
