/** The symbols that paths give to files with no column of them: `symbol=…` folders, or the files' own names. */
import { VolcastError } from '../../base/errors.js';
import { listNames, quote, suggest } from '../../base/text.js';
import { keyOf } from '../cells/names.js';
import { meaningOf } from '../cells/roles.js';
import { TICK_SYMBOLS } from '../cells/vocabulary.js';
import { EVERY_SYMBOL } from '../dialect.js';
import { refusal } from '../log.js';
import type { Feed } from './feed.js';
import type { Options } from './options.js';
import { isAnonymous } from './sources.js';

const EXTENSIONS =
  /(?:\.(?:csv|tsv|txt|dat|jsonl?|ndjson|xlsx?|parquet|parq|pq|gz|zip|zstd?|snappy|lz4|bi5))+$/i;
/** Words in a file's name that say what it holds, and not of what. */
const CONTENT =
  /^(?:ticks?|(?:agg)?trades?|quotes?|bars?|klines?|candles?|prices?|bookticker|(?:tick)?data|dat|ascii|t|m1|message|part|chunk|\d+(?:s|m|min|h))$/i;
const LEADING_DATE = /^(?:19|20)\d\d[-_.]?[01]\d[-_.]?[0-3]\d[-_. ]+(?=[a-z])/i;
/** A date or a part of one, to the end of the name. What follows a date is hours, a range, or the number of a piece. */
const FROM_DATE = /(?:^|[-_. ])(?:19|20)\d\d(?:[-_. ]?[01]\d(?:[-_. ]?[0-3]\d\d*)?)?(?:[-_. T].*)?$/;
/** The pieces that Spark, Arrow and DuckDB write, a counter, or a month. */
const PIECE = /^(?:part[-.]\d.*|[\da-f]{8}[\da-f-]{24,}|data_\d+|\d\d?|\w+=.*)$/;

/** The value of the folder `symbol=…` in a path. */
export function partitionOf(path: string): string | undefined {
  const isSymbol = (key: string): boolean =>
    TICK_SYMBOLS.test(keyOf(key)) || meaningOf(key).role === 'symbol';
  const [, , value] =
    [...path.matchAll(/([^/\\=]+)=([^/\\]+)(?=[/\\])/g)].findLast(([, key]) => isSymbol(key)) ?? [];
  // Only whole escapes are undone, since some writers leave a percent sign as it is.
  return value?.replace(/(?:%[\da-f]{2})+/gi, (escaped) =>
    new TextDecoder().decode(Uint8Array.from(escaped.slice(1).split('%'), (byte) => parseInt(byte, 16))),
  );
}

/** What is left of a name without its date and the words for its content. */
function stemOf(name: string): string {
  if (PIECE.test(name) || isAnonymous(name)) return '';
  // T is a ticker, as may be any short word in capitals that stands first.
  const isTicker = (word: string, at: number): boolean =>
    at === 0 && /^[A-Z]{1,4}$/.test(word) && !name.startsWith('DAT_');
  const words = name
    .replace(LEADING_DATE, '')
    .replace(FROM_DATE, '')
    .split(/(?=[-_. ])/);
  const kept = words.filter(
    (word, at) => isTicker(word, at) || !CONTENT.test(word.replace(/^[-_. ]|(?<=part|chunk)\d+$/g, '')),
  );
  return kept.join('').replace(/^[-_. ]+/, '');
}

/** For each path, the symbol in its name or else in the nearest folder that has one. */
export function symbolsOfPaths(paths: string[]): (string | undefined)[] {
  const parts = paths.map((path) => path.split(/[/\\]/).map((name) => name.replace(EXTENSIONS, '')));
  // Beside 7203.csv, 2002.csv is a stock and not a year.
  const codes = new Set(
    parts.flat().flatMap((name) => (/^\d{4,}$/.test(name) && stemOf(name) ? name.length : [])),
  );
  const symbolIn = (name: string): string =>
    /^\d+$/.test(name) && codes.has(name.length) ? name : stemOf(name);
  // Of the folders that all files share, only the last can name a symbol.
  const differs = parts[0].findIndex((name, at) => parts.some((other) => other[at] !== name));
  const from = Math.max(0, (differs < 0 ? parts[0].length - 1 : differs) - 1);
  return parts.map((names) => names.slice(from).map(symbolIn).findLast(Boolean));
}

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
  const { symbol, symbolColumn } = options;
  if (symbol === undefined || symbol === EVERY_SYMBOL || symbolColumn) return files;
  const partitions = new Map(files.map((file) => [file, partitionOf(nameOf(file))]));
  const chosen = new Set(withSymbol(files, (file) => partitions.get(file), symbol));
  const kept = files.filter((file) => chosen.has(file) || partitions.get(file) === undefined);
  if (kept.length === 0 && files.length > 0) throw noSymbol(symbol, [...partitions.values()] as string[]);
  return kept;
}

/** Gives each feed its symbol where every one is wanted, and where one is, keeps the files that are named for it. */
export function nameFeeds(feeds: Feed[], { symbol, notes }: Options): Feed[] {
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
  if (chosen.size === 0) {
    notes.add('`symbol` chose nothing where there is no column of symbols. Name one with `symbolColumn`.');
    return feeds;
  }
  return feeds.flatMap((feed) =>
    !symbols.has(feed) ? feed : chosen.has(feed) ? { ...feed, symbol: symbols.get(feed) } : [],
  );
}
