/** Choosing and naming the files that have no column of symbols, by their paths. */
import { VolcastError } from '../../base/errors.js';
import { listNames, quote, suggest } from '../../base/text.js';
import { keyOf } from '../cells/names.js';
import { EVERY_SYMBOL } from '../dialect.js';
import { refusal } from '../log.js';
import type { Feed } from './feed.js';
import type { Options } from './options.js';
import { partitionOf, symbolsOfPaths } from './paths.js';

/** The partition of the rows that have no value. */
const NULL_PARTITION = '__HIVE_DEFAULT_PARTITION__';

/** The items whose symbol is the wanted one: as it is spelled if any is, and otherwise in any case. */
export function withSymbol<Item>(
  items: Item[],
  symbolOf: (item: Item) => string | undefined,
  wanted: string,
): Item[] {
  const exact = items.filter((item) => symbolOf(item) === wanted);
  return exact.length > 0 ? exact : items.filter((item) => keyOf(symbolOf(item) ?? '') === keyOf(wanted));
}

export function noSymbol(wanted: string, symbols: string[]): VolcastError {
  const known = [...new Set(symbols)];
  const cause = `The input has no symbol ${quote(wanted)}.${suggest(wanted, known.slice(0, 2000))}`;
  return new VolcastError('INVALID_OPTION', `${cause} Give \`symbol\` one of: ${listNames(known)}.`);
}

/** Leaves out the files in the `symbol=…` folders of other symbols. */
export function inChosenPartition<File>(
  files: File[],
  nameOf: (file: File) => string,
  options: Options,
): File[] {
  const { symbol, notes } = options;
  if (symbol === undefined) return files;
  const partitions = new Map(files.map((file) => [file, partitionOf(nameOf(file), options)]));
  if (symbol === EVERY_SYMBOL) {
    const named = files.filter((file) => partitions.get(file) !== NULL_PARTITION);
    if (named.length < files.length)
      notes.add(`The ticks in ${NULL_PARTITION} have no symbol, and were not read.`);
    return named;
  }
  const chosen = new Set(withSymbol(files, (file) => partitions.get(file), symbol));
  const kept = files.filter((file) => chosen.has(file) || partitions.get(file) === undefined);
  if (kept.length === 0 && files.length > 0) throw noSymbol(symbol, [...partitions.values()] as string[]);
  return kept;
}

/** Gives each feed its symbol where every one is wanted, and where one is, keeps the files that are named for it. */
export function nameFeeds<Named extends Pick<Feed, 'name' | 'symbol' | 'isMixed'>>(
  feeds: Named[],
  { symbol, notes }: Options,
): Named[] {
  const unnamed = feeds.filter((feed) => feed.symbol === undefined && !feed.isMixed);
  if (symbol === undefined || unnamed.length === 0) return feeds;
  const found = symbolsOfPaths(unnamed.map(({ name }) => name));
  const symbols = new Map(unnamed.map((feed, at) => [feed, found[at]]));
  if (symbol === EVERY_SYMBOL) {
    const nameless = unnamed.find((feed) => !symbols.get(feed));
    const remedy = 'Name the column with `symbolColumn`, or the file or its folder after the symbol.';
    if (nameless)
      throw refusal(
        'MISSING_COLUMN',
        nameless,
        `has no column of symbols, and no symbol in its name. ${remedy}`,
      );
    notes.add(
      `Symbols were taken from the names of files, as ${quote(found[0] ?? '')} from ${unnamed[0].name}.`,
    );
    return feeds.map((feed) => ({ ...feed, symbol: feed.symbol ?? symbols.get(feed) }));
  }
  const chosen = new Set(withSymbol(unnamed, (feed) => symbols.get(feed), symbol));
  // Names in capitals are of other instruments, unless they are contracts of the wanted one.
  const others = [...new Set(found)].filter(
    (name = 'none'): name is string => !/[a-z]/.test(name) && !keyOf(name).startsWith(keyOf(symbol)),
  );
  if (chosen.size === 0 && others.length > 1) throw noSymbol(symbol, others);
  if (chosen.size === 0) {
    notes.add('`symbol` chose nothing where there is no column of symbols. Name one with `symbolColumn`.');
    return feeds;
  }
  return feeds.flatMap((feed) =>
    !symbols.has(feed) ? feed : chosen.has(feed) ? { ...feed, symbol: symbols.get(feed) } : [],
  );
}
