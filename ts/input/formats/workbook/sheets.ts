/** The sheets of an xls or xlsx workbook as grids. */
import { LIMITS } from '../../../base/limits.js';
import { DAY } from '../../../series/time.js';
import { fromSerial } from '../../cells/dates.js';
import type { Cell, Grid } from '../../grid.js';
import { checkSize, type Log, refusal } from '../../log.js';
import { type Cells, openWorkbook } from './module.js';

interface Sheet {
  name: string;
  open(): Grid;
}

const KIND = { number: 0, date: 1, text: 2 };
const DAYS_TO_1904 = 1462;
const LAST_SERIAL = 2_958_465;

/** A date, a time of day, or both, in ISO 8601. */
function dateText(serial: number, shift: number): Cell {
  if (!(serial >= 0 && serial <= LAST_SERIAL)) return serial;
  const iso = new Date(fromSerial(serial) + shift * DAY).toISOString().replace(/(?:\.000)?Z/, '');
  return serial < 1 ? iso.slice(11) : iso.replace('T00:00:00', (time) => (iso.endsWith(time) ? '' : time));
}

/** The index of the first cell of each row that has any, and then the number of cells. */
function rowStarts({ places, values }: Cells): number[] {
  const starts: number[] = [];
  for (let cell = 0; cell < values.length; cell++)
    if (cell === 0 || places[2 * cell] !== places[2 * cell - 2]) starts.push(cell);
  starts.push(values.length);
  return starts;
}

type Fill = [left: number, right: number, cell: Cell];

/** For each row, what merged regions put in it. A title that is merged across the table stays one cell. */
function fillsOf(
  { merged }: Cells,
  numbers: number[],
  ownCells: (index: number) => Cell[],
  log: Log,
): Map<number, Fill[]> {
  const fills = new Map<number, Fill[]>();
  const indices = new Map(merged.length > 0 ? numbers.map((number, index) => [number, index]) : []);
  let [area, above] = [0, { top: -1, cells: [] as Cell[], isTitle: false }];
  for (let at = 0; at < merged.length; at += 4) {
    const [top, left, bottom, right] = merged.subarray(at, at + 4);
    const first = indices.get(top);
    if (first === undefined) continue;
    if (above.top !== top) {
      const cells = ownCells(first);
      above = { top, cells, isTitle: cells.filter((cell) => cell !== '').length === 1 };
      area += cells.length;
    }
    const cell = above.cells[left] ?? '';
    for (let index = first; cell !== '' && !above.isTitle && numbers[index] <= bottom; index++) {
      if ((area += Math.max(1, right - left + 1)) > LIMITS.rows || right >= LIMITS.columns)
        throw refusal('LIMIT_EXCEEDED', log, 'has too many merged cells. Unmerge them, or save it as CSV.');
      fills
        .set(index, fills.get(index) ?? [])
        .get(index)
        ?.push([left, right, cell]);
    }
  }
  return fills;
}

function gridOf(sheet: Cells, shift: number, log: Log): Grid {
  const { places, values, texts } = sheet;
  const starts = rowStarts(sheet);
  const numbers = starts.slice(0, -1).map((cell) => places[2 * cell]);
  let width = 0;
  for (let at = 1; at < places.length; at += 2) width = Math.max(width, (places[at] >>> 2) + 1);
  checkSize(log, numbers.length, 0);
  checkSize(log, 0, width);

  const ownCells = (index: number, wanted = Infinity): Cell[] => {
    const cells: Cell[] = [];
    for (let cell = starts[index]; cell < starts[index + 1]; cell++) {
      const [column, kind, value] = [places[2 * cell + 1] >>> 2, places[2 * cell + 1] & 3, values[cell]];
      if (column >= wanted) continue;
      while (cells.length < column) cells.push('');
      const number = Number.isFinite(value) ? value : '';
      cells[column] =
        kind === KIND.text ? texts[value] : kind === KIND.date ? dateText(value, shift) : number;
    }
    return cells;
  };
  const fills = fillsOf(sheet, numbers, ownCells, log);
  return {
    length: numbers.length,
    serialShift: shift,
    place: (index) => `row ${numbers[index] + 1}`,
    row(index, wanted) {
      const cells = ownCells(index, wanted);
      for (const [left, right, cell] of fills.get(index) ?? []) {
        while (cells.length <= right) cells.push('');
        cells.fill(cell, left, right + 1);
      }
      return cells;
    },
  };
}

export async function listSheets(bytes: Uint8Array, log: Log): Promise<Sheet[]> {
  const { names, from1904, sheet } = await openWorkbook(bytes, log);
  return names.map((name) => ({ name, open: () => gridOf(sheet(name), from1904 ? DAYS_TO_1904 : 0, log) }));
}
