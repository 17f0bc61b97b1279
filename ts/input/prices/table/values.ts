/** The numbers of chosen columns, in one pass over the rows. */
import { yieldToEventLoop } from '../../../engine/local.js';
import { isSummary, kindOf, valueOf } from '../../cells/cells.js';
import { type Cell, NOT_PLAIN } from '../../grid.js';
import { type DecimalMark, isMissing } from '../../cells/numbers.js';
import { NO_RETURN } from './crsp.js';
import type { Column, Table } from './table.js';

/** Stands for a cell that is neither a number nor a mark for a missing one, which is NaN. */
export const UNREADABLE = Infinity;

/** What a row is, apart from its values. */
export const ROW = { data: 0, blank: 1, words: 2, ragged: 3, cutShort: 4 } as const;

/** What statistical offices and data libraries write for no value. */
const SENTINELS = [-99.99, -999, -999.99, -9999, -99999];
const FOOTER_ROWS = 20;
const BLOCK_CELLS = 65_536;

function holdsSummary(cells: Cell[], { columns }: Table): boolean {
  return cells.some((cell, at) => columns[at]?.kind !== 'text' && isSummary(cell));
}

function stateOf(cells: Cell[], fromEnd: number, table: Table): number {
  const { grid, header, width, columns } = table;
  if (cells[0] === '' && cells.every((cell) => cell === '')) return ROW.blank;
  if (header && cells[0] === header[0] && cells[1] === header[1] && cells.join() === header.join())
    return ROW.words;
  if (fromEnd < FOOTER_ROWS && holdsSummary(cells, table)) return ROW.words;
  if (!grid.separator || cells.length === width) return ROW.data;
  if (cells.length < width) {
    const isLast = fromEnd === 0 && grid.length > 2;
    return isLast && cells.length < grid.row(grid.length - 2).length ? ROW.cutShort : ROW.data;
  }
  // A number split at its comma pushes another past the last column, or into a column of text.
  const from = columns[width - 1].kind === 'number' ? width : width - 1;
  return cells.slice(from).some((cell) => kindOf(cell) === 'number') ? ROW.ragged : ROW.data;
}

interface Wanted {
  column: Column;
  decimal: DecimalMark;
}

function valueIn(cell: Cell, { column, decimal }: Wanted): number {
  const value = valueOf(cell, decimal);
  if (!Number.isNaN(value) || isMissing(String(cell))) return value;
  return column.crsp === 'return' && NO_RETURN.letter.test(String(cell)) ? NaN : UNREADABLE;
}

/** Takes out the numbers that stand for no value. */
function dropSentinels(values: Float64Array, { crsp }: Column): void {
  const sentinels = crsp === 'return' ? [...SENTINELS, ...NO_RETURN.numbers] : SENTINELS;
  for (let row = 0; row < values.length; row++)
    if (values[row] < 0 && crsp !== 'price' && sentinels.includes(values[row])) values[row] = NaN;
}

/** Returns what reads the wanted cells of a row if all are plain, and it is plainly data. That says whether it did. */
function plainReader(
  table: Table,
  wanted: Wanted[],
): (row: number, into: Float64Array, from: number) => boolean {
  const { grid, start, header, width } = table;
  const isPlain = wanted.every(({ decimal, column }) => decimal === '.' && column.index < width);
  if (!grid.plainNumbers || !isPlain) return () => false;
  const [numbers, indices] = [new Float64Array(width), Int32Array.from(wanted, ({ column }) => column.index)];
  // Names may be numbers, and the header may come again.
  const name = valueOf(header?.[indices[0]], '.');
  return (row, into, from) =>
    !!grid.plainNumbers?.(start + row, numbers) &&
    numbers[indices[0]] !== name &&
    pick(numbers, indices, into, from);
}

/** Copies the numbers at `indices`. It says whether all are plain, and any is there. */
function pick(numbers: Float64Array, indices: Int32Array, into: Float64Array, from: number): boolean {
  let filled = 0;
  for (let at = 0; at < indices.length; at++) {
    const value = numbers[indices[at]];
    if (Math.abs(value) < NOT_PLAIN) filled++;
    else if (!Number.isNaN(value)) return false;
    into[from + at] = value;
  }
  return filled > 0;
}

/** Turns a block of rows into a stretch of each column, from row `first`. */
function transpose(block: Float64Array, rows: number, columns: Float64Array[], first: number): void {
  const width = columns.length;
  for (let at = 0; at < width; at++) {
    const column = columns[at];
    for (let row = 0; row < rows; row++) column[first + row] = block[row * width + at];
  }
}

export async function readValues(
  table: Table,
  wanted: Wanted[],
): Promise<{ values: Float64Array[]; states: Uint8Array }> {
  const { grid, start } = table;
  const length = grid.length - start;
  const values = wanted.map(() => new Float64Array(length));
  const states = new Uint8Array(length);
  // A row written straight into hundreds of columns would miss the cache in each.
  const pace = Math.min(length, Math.ceil(BLOCK_CELLS / table.columns.length));
  const block = new Float64Array(pace * wanted.length);
  const readPlain = plainReader(table, wanted);
  for (let first = 0; first < length; first += pace) {
    if (first > 0) await yieldToEventLoop();
    const end = Math.min(length, first + pace);
    for (let row = first, from = 0; row < end; row++, from += wanted.length) {
      if (length - row > FOOTER_ROWS && readPlain(row, block, from)) continue;
      const cells = grid.row(start + row);
      states[row] = stateOf(cells, length - 1 - row, table);
      for (let at = 0; at < wanted.length; at++)
        block[from + at] = valueIn(cells[wanted[at].column.index] ?? '', wanted[at]);
    }
    transpose(block, end - first, values, first);
  }
  wanted.forEach(({ column }, at) => dropSentinels(values[at], column));
  return { values, states };
}
