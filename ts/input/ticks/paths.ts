/** What a path says of a file's symbol: in a folder such as `symbol=…`, or in its name. */
import { keyOf } from '../cells/names.js';
import { meaningOf } from '../cells/roles.js';
import { TICK_SYMBOLS } from '../cells/vocabulary.js';
import type { Options } from './options.js';
import { isAnonymous } from './sources.js';

const EXTENSIONS =
  /(?:\.(?:csv|tsv|txt|dat|jsonl?|ndjson|xlsx?|parquet|parq|pq|gz|zip|zstd?|snappy|lz4|bi5))+$/i;
const HISTDATA = /^(?:DAT|HISTDATA_COM)_[A-Z]+_([A-Z\d]+)_(?:T|M1)/;
/** Words that say what a file holds, and not of what. */
const CONTENT =
  /^(?:ticks?|(?:agg)?trades?|quotes?|bars?|klines?|candles?|prices?|bookticker|(?:tick)?data|message|(?:part|chunk)\d*|[mh]\d\d?|\d+(?:s|m|min|h))$/i;
const [YEAR, MONTH, DAY] = ['(?:19|20)\\d\\d', '(?:0\\d|1[0-2])', '[0-3]\\d'];
/** A date or a part of one, with the numbers after it: hours, the end of a range, or the number of a piece. */
const DATE = new RegExp(
  `(?:${YEAR}-${MONTH}-${DAY}|(?:^|[-_. ])(?:${DAY}[.-]${DAY}[.-]${YEAR}|${YEAR}(?:[-_]?Q[1-4]|[-_. ]?${MONTH}(?:${DAY}\\d*)?|(?!\\.\\D))))` +
    '(?:[-_. T]\\d+)*(?=$|[-_. ])',
);
/** The pieces that Spark, Arrow, DuckDB and Polars write, a counter or a month, and a partition of another kind. */
const PIECE = /^(?:part[-.]\d.*|[\da-f]{8}[\da-f-]{24,}|data_\d+|0000[\da-f]{4}|\d\d?|\w+=.*)$/;

/** The value of the folder `symbol=…` in a path, or of the one that `symbolColumn` names. */
export function partitionOf(
  path: string,
  { symbolColumn }: Pick<Options, 'symbolColumn'>,
): string | undefined {
  const isSymbol = (key: string): boolean =>
    symbolColumn
      ? keyOf(key) === keyOf(symbolColumn)
      : TICK_SYMBOLS.test(keyOf(key)) || meaningOf(key).role === 'symbol';
  const [, , value] =
    [...path.matchAll(/([^/\\=]+)=([^/\\]+)(?=[/\\])/g)].findLast(([, key]) => isSymbol(key)) ?? [];
  // Only whole escapes are undone, since some writers leave a percent sign as it is.
  return value?.replace(/(?:%[\da-f]{2})+/gi, (escaped) =>
    new TextDecoder().decode(Uint8Array.from(escaped.slice(1).split('%'), (byte) => parseInt(byte, 16))),
  );
}

/** A part of a name without the words for its content, and the counters after them. */
function withoutContent(text: string): string {
  const words = text.replace(/^[-_. ]+/, '').split(/(?=[-_. ])/);
  // A short word in capitals that stands first is a ticker, even if it is BAR.
  const isContent = (at: number): boolean =>
    !(at === 0 && /^[A-Z]{1,4}$/.test(words[at])) && CONTENT.test(words[at].replace(/^[-_. ]/, ''));
  const kept = words.filter(
    (word, at) => !isContent(at) && !(at > 0 && isContent(at - 1) && /^.\d\d?$/.test(word)),
  );
  return kept.join('').replace(/^[-_. ]+/, '');
}

/** What is left of a name without its date and content. A side of the date in lower case, beside one in capitals, is a venue. */
function stemOf(name: string): string {
  if (PIECE.test(name) || isAnonymous(name)) return '';
  const sides = (HISTDATA.exec(name)?.[1] ?? name).split(DATE).map(withoutContent).filter(Boolean);
  const tickers = sides.filter((side) => !/[a-z]/.test(side) && /[A-Z]/.test(side));
  return (tickers.length > 0 ? tickers : sides).join('_');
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
