/**
 * Finding the table in a JSON document: a list of records or of lists, parallel lists, or records keyed by
 * date, at any depth. JSON Lines is read as a list.
 */
import { messageOf } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { best } from '../../base/lists.js';
import { isFigure, kindOf } from '../cells/cells.js';
import { type Cell, type Grid, namedGrid } from '../grid.js';
import { checkSize, type Log, refusal, tooLarge } from '../log.js';
import { meaningOf, PRICE_ROLES } from '../cells/roles.js';

type Fields = Record<string, unknown>;

/** A list, or an object whose keys are dates or row numbers. */
interface Collection {
  /** The keys that lead to it. */
  path: string[];
  holder: Fields;
  keys?: string[];
  items: unknown[];
}

const DEEPEST = 8;
/** A list of at most this many records may be a wrapper around the real table. */
const WRAPPERS = 100;
const SAMPLED_ITEMS = 200;

const isNested = (value: unknown): value is Fields => typeof value === 'object' && value !== null;

function cellOf(value: unknown): Cell {
  if (typeof value === 'number') return Number.isFinite(value) ? value : '';
  return isNested(value) ? '' : String(value ?? '').trim();
}

/** The plain values of an item by name. Those of an inner record get its key before theirs. */
export function flatten(
  item: unknown,
  prefix = '',
  into = new Map<string, Cell>(),
  depth = 0,
): Map<string, Cell> {
  if (!isNested(item)) return into.set(prefix.trim(), cellOf(item));
  if (depth > 2 || (depth > 0 && Array.isArray(item))) return into;
  for (const [key, value] of Object.entries(item)) flatten(value, `${prefix} ${key}`, into, depth + 1);
  return into;
}

function collect(node: unknown, path: string[], holder: Fields, found: Collection[]): Collection[] {
  if (!isNested(node) || path.length > DEEPEST || found.length > LIMITS.columns) return found;
  const items = Array.isArray(node) ? (node as unknown[]) : Object.values(node);
  const keys = Array.isArray(node) ? undefined : Object.keys(node);
  const listed = !keys || keys.slice(0, 5).every((key) => isFigure(kindOf(key)));
  const hasFigure = (item: unknown): boolean =>
    [...flatten(item).values()].some((cell) => isFigure(kindOf(cell)));
  const filled = items.findIndex((item) => item !== null);
  if (listed && items.slice(filled, filled + 20).some(hasFigure)) found.push({ path, holder, keys, items });
  if (listed && items.length > WRAPPERS) return found;
  items.forEach((item, index) => {
    if (!keys && (!isNested(item) || Array.isArray(item))) return;
    const label = keys?.[index] ?? cellOf((item as Fields)['symbol'] ?? (item as Fields)['ticker']);
    collect(item, [...path, String(label)], node, found);
  });
  return found;
}

/** The names of the collections: their paths, less the start that they share. */
function namesOf(collections: Collection[]): string[] {
  const shared = collections[0].path.findIndex((key, at) => collections.some(({ path }) => path[at] !== key));
  return collections.map(({ path }) => path.slice(shared).join(' ').trim());
}

/** Collections of plain values are columns, joined by key or else by position. */
function columnsGrid(columns: Collection[], log: Log): Grid {
  const lastKeys = columns.map(({ path }) => path.at(-1) ?? '');
  const names = new Set(lastKeys).size === columns.length ? lastKeys : namesOf(columns);
  if (!columns[0].keys) {
    const { length } = columns[0].items;
    return namedGrid([names], length, (index) => columns.map(({ items }) => cellOf(items[index])));
  }
  const keys = [...new Set(columns.flatMap((column) => column.keys ?? []))];
  checkSize(log, keys.length, columns.length);
  const lookups = columns.map((column) => new Map(column.keys?.map((key, at) => [key, column.items[at]])));
  return namedGrid([['', ...names]], keys.length, (index) => [
    keys[index],
    ...lookups.map((lookup) => cellOf(lookup.get(keys[index]))),
  ]);
}

/** A list of names beside a list of lists, as pandas and many services write it. */
function namesBeside({ holder }: Collection, width: number): string[] | undefined {
  const nameOf = (item: unknown): unknown =>
    isNested(item) ? (item['name'] ?? Object.values(item).join(' ')) : item;
  const lists = Object.entries(holder).filter(([key]) => /col|field|head|name/i.test(key));
  const found = lists.find(([, list]) => Array.isArray(list) && list.length === width)?.[1];
  return (found as unknown[] | undefined)?.map((item) => String(cellOf(nameOf(item))));
}

/** Collections of records or lists hold rows. Several are stacked, with their names as a symbol column. */
function rowsGrid(tables: Collection[], index: Collection | undefined, log: Log): Grid {
  const fields = new Set<string>();
  for (const { items } of tables) {
    for (const item of [...items.slice(0, SAMPLED_ITEMS), ...items.slice(-SAMPLED_ITEMS)])
      for (const name of flatten(item).keys()) fields.add(name);
  }
  checkSize(log, 0, fields.size);
  const names = [...fields];
  const header = Array.isArray(tables[0].items[0]) ? namesBeside(tables[0], names.length) : names;
  const symbols = tables.length > 1 ? namesOf(tables) : undefined;
  const items = tables.flatMap((table) => table.items);
  const owners = symbols && tables.flatMap((table, at) => table.items.map(() => symbols[at]));
  const keys = tables[0].keys ? tables.flatMap((table) => table.keys ?? []) : index?.items;
  const row = (at: number): Cell[] => {
    const cells = flatten(items[at]);
    const values = names.map((name) => cells.get(name) ?? '');
    return [...(keys ? [cellOf(keys[at])] : []), ...values, ...(owners ? [owners[at]] : [])];
  };
  if (!header) return { ...namedGrid([], items.length, row), headerRows: undefined };
  return namedGrid([[...(keys ? [''] : []), ...header, ...(owners ? ['symbol'] : [])]], items.length, row);
}

/** Python writes NaN, which JSON does not have. */
function withoutNaN(text: string): string {
  return text.replace(/([:,[] ?|\n {1,40})(?:NaN|-?Infinity)(?= ?[,\]}\r\n])/g, '$1null');
}

/** One line of JSON Lines. */
export function parseLoosely(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return JSON.parse(withoutNaN(line));
  }
}

function parse(text: string, log: Log): unknown {
  if (text.length > LIMITS.jsonBytes)
    throw tooLarge(log, 'is JSON past', LIMITS.jsonBytes, 'Convert it to CSV.');
  const strict = withoutNaN(text.trim().replace(/```$/, ''));
  try {
    // In one document, a comma would stand between the two.
    const isLines = /[\]}][ \t]?[\r\n]\s{0,9}[[{]/.test(strict.slice(0, 100_000));
    const lines = isLines && strict.split(/[\r\n]/).filter((line) => line.trim());
    return JSON.parse(lines ? `[${lines.join(',')}]` : strict);
  } catch (error) {
    const cause = `is not valid JSON (${messageOf(error).replace(/\s/g, ' ').slice(0, 120)}).`;
    throw refusal('UNREADABLE_FILE', log, `${cause} Download or export it again.`);
  }
}

export function jsonGrid(text: string, log: Log): Grid {
  const document = parse(text, log);
  const all = collect(document, [], {}, []);
  const holdsRows = ({ items }: Collection): boolean => isNested(items.find((item) => item !== null));
  const longest = best(all, (found) => found.items.length + (holdsRows(found) ? 0.5 : 0));
  if (!longest) {
    const start = text.slice(0, 120).replace(/\s+/g, ' ').trim();
    throw refusal(
      'UNREADABLE_FILE',
      log,
      `is JSON with no list of prices. Check the download, which starts: ${start}`,
    );
  }
  checkSize(log, longest.items.length, all.length);
  const alike = all.filter(
    (other) => holdsRows(other) === holdsRows(longest) && !other.keys === !longest.keys,
  );
  const asLong = ({ items }: Collection): boolean => items.length === longest.items.length;
  if (!holdsRows(longest)) return columnsGrid(longest.keys ? alike : alike.filter(asLong), log);

  const shape = ({ path, items }: Collection): string =>
    `${path.length} ${[...flatten(items[0]).keys()].join()}`;
  const tables = alike.filter((other) => shape(other) === shape(longest));
  const priced = tables.filter(({ path }) => PRICE_ROLES.includes(meaningOf(path.at(-1) ?? '').role));
  const index = all.find(
    (other) =>
      other.holder === longest.holder && !holdsRows(other) && asLong(other) && other.path.at(-1) === 'index',
  );
  return rowsGrid(priced.length === 1 ? priced : tables, index, log);
}
