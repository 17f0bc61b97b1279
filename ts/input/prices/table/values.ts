/** The numbers of chosen columns, in one pass over the rows. */
import { yieldToEventLoop } from '../../../engine/local.js';
import { kindOf, valueOf } from '../../cells/cells.js';
import type { Cell } from '../../grid.js';
import { type DecimalMark, isMissing } from '../../cells/numbers.js';
import type { Column, Table } from './table.js';

/** Stands for a cell that is neither a number nor a mark for a missing one, which is NaN. */
export const UNREADABLE = Infinity;

/** What a row is, apart from its values. */
export const ROW = { data: 0, blank: 1, words: 2, ragged: 3, cutShort: 4 } as const;

/** What statistical offices and data libraries write for no value. */
const SENTINELS = [-99.99, -999, -999.99, -9999, -99999];
const SUMMARY =
  /^(?:grand )?(?:totals?|sum|summe|gesamt|average|mean|median|count|min|max|итого|合计|合計)\b/i;
const FOOTER_ROWS = 20;

function isSummary(cells: Cell[], { columns }: Table): boolean {
  return cells.some((cell, at) => columns[at]?.kind !== 'text' && SUMMARY.test(String(cell)));
}

function stateOf(cells: Cell[], fromEnd: number, table: Table): number {
  const { grid, header, width, columns } = table;
  if (cells[0] === '' && cells.every((cell) => cell === '')) return ROW.blank;
  if (header && cells[0] === header[0] && cells[1] === header[1] && cells.join() === header.join())
    return ROW.words;
  if (fromEnd < FOOTER_ROWS && isSummary(cells, table)) return ROW.words;
  if (!grid.separator || cells.length === width) return ROW.data;
  if (cells.length < width) {
    const isLast = fromEnd === 0 && grid.length > 2;
    return isLast && cells.length < grid.row(grid.length - 2).length ? ROW.cutShort : ROW.data;
  }
  // A number split at its comma pushes another past the last column, or into a column of text.
  const from = columns[width - 1].kind === 'number' ? width : width - 1;
  return cells.slice(from).some((cell) => kindOf(cell) === 'number') ? ROW.ragged : ROW.data;
}

export async function readValues(
  table: Table,
  wanted: { column: Column; decimal: DecimalMark }[],
): Promise<{ values: Float64Array[]; states: Uint8Array }> {
  const { grid, start } = table;
  const length = grid.length - start;
  const values = wanted.map(() => new Float64Array(length));
  const states = new Uint8Array(length);
  const pace = Math.ceil(16_384 / table.columns.length);
  for (let row = 0; row < length; row++) {
    const cells = grid.row(start + row);
    states[row] = stateOf(cells, length - 1 - row, table);
    for (let at = 0; at < wanted.length; at++) {
      const cell = cells[wanted[at].column.index] ?? '';
      const value = valueOf(cell, wanted[at].decimal);
      if (value < 0 && SENTINELS.includes(value)) values[at][row] = NaN;
      else values[at][row] = Number.isNaN(value) && !isMissing(String(cell)) ? UNREADABLE : value;
    }
    if (row % pace === pace - 1) await yieldToEventLoop();
  }
  return { values, states };
}
