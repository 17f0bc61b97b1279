/** Long files, which have a row for each date and symbol. */
import type { VolcastError } from '../../../base/errors.js';
import { share } from '../../../base/lists.js';
import { plural, quote } from '../../../base/text.js';
import { yieldToEventLoop } from '../../../engine/local.js';
import type { Cell } from '../../grid.js';
import { ambiguity, type Log } from '../../log.js';
import { type Column, numbersOf, OPENING_ROWS, type Table } from './table.js';

/** The values of a column of symbols. */
export interface Labels {
  column: Column;
  names: string[];
  /** For each row of the body, an index into `names`, or -1 for an empty cell. */
  ids: Int32Array;
}

const MOST_LABEL_COLUMNS = 6;
const MOST_LABELS = 200_000;

/** Whether a column is named as one of symbols, and does not hold the prices of COIN. */
export function namesSymbols(column: Column): boolean {
  return (
    column.role === 'symbol' &&
    column.plain &&
    (column.kind !== 'number' || numbersOf(column).every(Number.isInteger))
  );
}

/** The columns that could hold symbols: those named so first, then other text, then repeating codes. */
export function labelColumns({ columns }: Table): Column[] {
  const repeatsRun = (cells: Cell[]): boolean =>
    share(cells.slice(1, OPENING_ROWS), (cell, at) => cell === cells[at]) > 0.8;
  const hasRepeatedDates = columns.some(
    ({ kind, role, cells }) =>
      (kind === 'date' || role === 'date') &&
      new Set(cells.slice(0, OPENING_ROWS)).size < 0.6 * Math.min(OPENING_ROWS, cells.length),
  );
  const isCode = ({ kind, role, cells, index }: Column): boolean =>
    kind === 'number' &&
    (role === 'counter' || role === 'unknown') &&
    cells.every((cell) => /^\d*$/.test(String(cell))) &&
    (new Set(cells).size <= cells.length / 3 || repeatsRun(cells) || (hasRepeatedDates && index < 3));
  const named = columns.filter(namesSymbols);
  const others = [...columns.filter(({ kind }) => kind === 'text'), ...columns.filter(isCode)];
  return [...new Set([...named, ...others])].slice(0, MOST_LABEL_COLUMNS);
}

export async function readLabels({ grid, start, header }: Table, column: Column): Promise<Labels> {
  const known = new Map<string, number>();
  const isOther = (cell: Cell, at: number): boolean => at !== column.index && cell !== '';
  const ids = new Int32Array(grid.length - start).fill(-1);
  for (let row = 0; row < ids.length && known.size < MOST_LABELS; row++) {
    if (row % 4096 === 4095) await yieldToEventLoop();
    const cells = grid.row(start + row, column.index + 2);
    // An apostrophe keeps a spreadsheet from taking a code for a number.
    const name = String(cells[column.index] ?? '').replace(/^'/, '');
    if (
      name === '' ||
      name === header?.[column.index] ||
      !(cells.some(isOther) || grid.row(start + row).some(isOther))
    )
      continue;
    if (!known.has(name)) known.set(name, known.size);
    ids[row] = known.get(name) ?? -1;
  }
  return { column, names: [...known.keys()], ids };
}

/** The labels that `rows` have, in the order of the file. */
export function namesIn({ names, ids }: Labels, rows: Uint32Array): string[] {
  const seen = new Set<number>();
  for (const row of rows) seen.add(ids[row]);
  return names.filter((_, id) => seen.has(id));
}

export function askSymbol({ column }: Labels, names: string[], log: Log): VolcastError {
  return ambiguity(log, `has ${plural(names.length, 'symbol')} in ${quote(column.name)}`, '`symbol`', names);
}
