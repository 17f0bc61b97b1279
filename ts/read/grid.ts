/** What every kind of file is turned into before anything is inferred from it. */
import { type ErrorCode, VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { count } from '../base/text.js';

/** Trimmed text, or a number where the format has numbers of its own. An empty cell is ''. */
export type Cell = string | number;

/** Rows of cells, made on demand so that a large file is never held as millions of strings. */
export interface Grid {
  length: number;
  row(index: number): Cell[];
  /** Where a row is, as "line 12". */
  place(index: number): string;
  /** Set for delimited text. */
  separator?: string;
  /** Set where the format itself says how many rows hold names. */
  headerRows?: number;
}

/** The file being read: its name for messages, and the notes on it so far. */
export interface Log {
  name: string;
  notes: string[];
}

const SHOWN_CHARACTERS = 60;
const SHOWN_NAMES = 12;

function shorten(cell: Cell): string {
  const text = String(cell);
  return (text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text).replace(/\s/g, ' ');
}

/** Text from the file, short and on one line, for a message. */
export function quote(cell: Cell): string {
  return `"${shorten(cell)}"`;
}

export function listNames(names: readonly string[]): string {
  const more = names.length > SHOWN_NAMES ? ` and ${count(names.length - SHOWN_NAMES)} more` : '';
  return names.slice(0, SHOWN_NAMES).map(shorten).join(', ') + more;
}

/** An error whose message starts with the file's name. */
export function refusal(code: ErrorCode, { name }: Pick<Log, 'name'>, rest: string): VolcastError {
  return new VolcastError(code, `${name} ${rest}`);
}

export function checkSize(log: Log, rows: number, columns: number): void {
  for (const [what, size] of Object.entries({ rows, columns, cells: rows * columns })) {
    const limit = LIMITS[what as 'rows' | 'columns' | 'cells'];
    if (size <= limit) continue;
    const remedy =
      what === 'rows'
        ? 'Use a shorter sample, or `volcast realized` for ticks'
        : 'Keep only the columns that you need';
    throw refusal('LIMIT_EXCEEDED', log, `has more ${what} than the limit of ${count(limit)}. ${remedy}.`);
  }
}

/** The first `head` indices from `start`, and `spread` more that reach evenly to the last before `end`. */
export function sampleIndices(start: number, end: number, head: number, spread: number): number[] {
  const length = end - start;
  if (length <= head + spread) return Array.from({ length }, (_, i) => start + i);
  return Array.from({ length: head + spread }, (_, i) =>
    i < head ? start + i : start + head - 1 + Math.floor(((i - head + 1) * (length - head)) / spread),
  );
}

/** The value that occurs most often; the earliest to get there, in a tie. */
export function commonest<Value>(values: Iterable<Value>): Value | undefined {
  const counts = new Map<Value, number>();
  let [best, most]: [Value | undefined, number] = [undefined, 0];
  for (const value of values) {
    const seen = (counts.get(value) ?? 0) + 1;
    counts.set(value, seen);
    if (seen > most) [best, most] = [value, seen];
  }
  return best;
}

/** The share of `values` that pass `test`; 0 if there are none. */
export function share<Value>(
  values: readonly Value[],
  test: (value: Value, index: number) => boolean,
): number {
  return values.length > 0 ? values.filter(test).length / values.length : 0;
}

/** The first of the items with the highest score. */
export function best<Item>(items: readonly Item[], score: (item: Item) => number): Item | undefined {
  let [found, highest]: [Item | undefined, number] = [undefined, -Infinity];
  for (const item of items) {
    const value = score(item);
    if (value > highest) [found, highest] = [item, value];
  }
  return found;
}

/** As "x.csv is larger than the limit of 500 MB. …", where `cause` is "is larger than". */
export function tooLarge(log: Pick<Log, 'name'>, cause: string, bytes: number, remedy: string): VolcastError {
  return refusal('LIMIT_EXCEEDED', log, `${cause} the limit of ${count(bytes / 1e6)} MB. ${remedy}`);
}

export function checkFileSize(log: Pick<Log, 'name'>, bytes: number): void {
  const remedy = 'Use a shorter sample, or `volcast realized` for ticks.';
  if (bytes > LIMITS.fileBytes) throw tooLarge(log, 'is larger than', LIMITS.fileBytes, remedy);
}

/** A grid of rows that have a header of their own, as in JSON and Parquet. */
export function namedGrid(names: string[][], length: number, row: (index: number) => Cell[]): Grid {
  const above = names.length;
  return {
    length: length + above,
    headerRows: above,
    row: (index) => (index < above ? names[index] : row(index - above)),
    place: (index) => `row ${index - above + 1}`,
  };
}
