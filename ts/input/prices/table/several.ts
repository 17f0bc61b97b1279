/** Files that hold several tables, one below another. */
import { share } from '../../../base/lists.js';
import { listNames, plural } from '../../../base/text.js';
import { yieldToEventLoop } from '../../../engine/local.js';
import { isFigure, kindOf } from '../../cells/cells.js';
import { keyOf } from '../../cells/names.js';
import type { Cell, Grid } from '../../grid.js';
import type { Log } from '../../log.js';
import { tableNamed } from '../../table-name.js';
import { knownNames } from './body.js';

/** Rows of data, from `start` up to `end`, below rows of words that begin at `top`. */
interface Block {
  top: number;
  start: number;
  end: number;
  header?: number;
}

export interface Tables {
  grid: Grid;
  /** The titles, where there are several tables. */
  titles: string[];
}

/** A shorter table above a longer one is a summary of it. */
const SUMMARY_ROWS = 10;
/** How far above its data a header may stand. */
const HEADER_ROWS = 4;
const CELLS_TRIED = 40;
/** Years, months and days as bare numbers. */
const BARE_DATE = /^(?:1[6-9]|2[01])\d\d(?:\d\d){0,2}$|^[12]\d{3}\.\d\d?$/;

const isFilled = (cell: Cell): boolean => cell !== '';
const isDigit = (cell: Cell = ''): boolean => typeof cell === 'number' || /^-?\d/.test(cell);

function holdsData(grid: Grid, index: number): boolean {
  const [first] = grid.row(index, 1);
  if (typeof first === 'number' || /^\d[\d./:-]*(?:$|[ T]\d)/.test(first ?? '')) return true;
  const cells = grid.row(index, CELLS_TRIED);
  const isValue = (cell: Cell): boolean => isFigure(kindOf(cell));
  // Above unnamed dates, a few names such as 2-Dec may look like figures.
  if (first === '') return share(cells.filter(isFilled), isValue) >= 0.3;
  return cells.some((cell) => typeof cell === 'number' || /^-?\d+\.?\d*$/.test(cell)) || cells.some(isValue);
}

/** The row above a block that has words over most of its figures. */
function headerOf(grid: Grid, top: number, start: number): number | undefined {
  const figures = grid.row(start, CELLS_TRIED).flatMap((cell, at) => (at > 0 && isDigit(cell) ? [at] : []));
  for (let index = start - 1; index >= Math.max(top, start - HEADER_ROWS); index--) {
    const cells = grid.row(index, CELLS_TRIED);
    if (share(figures, (at) => kindOf(cells[at]) === 'text') >= 0.5) return index;
  }
  return undefined;
}

/** A block ends only where another has a header. Remarks between rows do not part them. */
async function blocksOf(grid: Grid): Promise<Block[]> {
  const blocks: Block[] = [];
  for (let index = 0, top = 0; index < grid.length; index++) {
    if (index % 16_384 === 16_383) await yieldToEventLoop();
    if (!holdsData(grid, index)) continue;
    const header = index > top ? headerOf(grid, top, index) : undefined;
    if (header !== undefined || blocks.length === 0) blocks.push({ top, start: index, end: index, header });
    top = blocks[blocks.length - 1].end = index + 1;
  }
  return blocks;
}

/** The first date of a block, and its column. */
function firstDate(grid: Grid, { start }: Block): { column: number; date: string } | undefined {
  const cells = grid.row(start, CELLS_TRIED).map(String);
  const column = cells.findIndex((cell, at) => kindOf(cell) === 'date' || (at === 0 && BARE_DATE.test(cell)));
  return column < 0 ? undefined : { column, date: cells[column] };
}

function titleOf(grid: Grid, { top, header = top }: Block): string {
  for (let index = header - 1; index >= top; index--) {
    const cells = grid.row(index).filter(isFilled);
    if (cells.length > 0) return cells.join(' ').replace(/\s+/g, ' ').slice(0, 100);
  }
  return '';
}

/** Whether `next` goes on with `table`, as a further page or a later download does. */
function continues(grid: Grid, table: Block, next: Block): boolean {
  const [earlier, later] = [table, next].map((block) => firstDate(grid, block));
  if (!earlier || !later) return !later;
  const [names, again] = [table, next].map(({ header }) => (header === undefined ? [] : grid.row(header)));
  const isBare = BARE_DATE.test(earlier.date) || BARE_DATE.test(later.date);
  if (isBare && Math.trunc(+earlier.date).toString().length !== Math.trunc(+later.date).toString().length)
    return false;
  const isRepeat = keyOf(names.join()) === keyOf(again.join()) && names.length === again.length;
  const pageTitle = (block: Block): string => titleOf(grid, block).replace(/page \d+/i, '');
  if (isRepeat && ['', pageTitle(table)].includes(pageTitle(next))) return true;
  if (!isRepeat && (again[0] === '' || knownNames(again) > 0)) return false;
  for (let index = table.start; index < table.end; index++)
    if (String(grid.row(index, earlier.column + 1)[earlier.column]) === later.date) return false;
  return true;
}

function slice(grid: Grid, top: number, end: number): Grid {
  const { plainNumbers } = grid;
  return {
    ...grid,
    length: end - top,
    row: (index, wanted) => grid.row(top + index, wanted),
    place: (index) => grid.place(top + index),
    plainNumbers: plainNumbers && ((index, into) => plainNumbers(top + index, into)),
  };
}

/** The rows of the table that is `wanted`, or else of the first. A grid with one table is left whole. */
export async function chooseTable(grid: Grid, wanted: string | undefined, log: Log): Promise<Tables> {
  const joined: Block[] = [];
  for (const block of grid.headerRows === undefined ? await blocksOf(grid) : []) {
    const last = joined.at(-1);
    if (last && continues(grid, last, block)) last.end = block.end;
    else joined.push(block);
  }
  // Dates among the notes above the data make no table.
  const isTable = (block: Block, at: number): boolean =>
    firstDate(grid, block) !== undefined &&
    (at > 0 || block.header !== undefined || block.end - block.start >= SUMMARY_ROWS);
  const tables = joined.filter(isTable).filter(({ start, end }, at) => at > 0 || end - start > 1);
  const titles = tables.map((block, at) => titleOf(grid, block) || `table ${at + 1}`);
  const usual = Math.max(
    0,
    tables.findIndex(({ start, end }) => end - start >= SUMMARY_ROWS),
  );
  const chosen = wanted === undefined ? usual : tableNamed(titles.length > 0 ? titles : [''], wanted, log);
  if (tables.length < 2) return { grid, titles: [] };
  const others = wanted === undefined ? ` Choose another with \`table\`: ${listNames(titles)}.` : '';
  const { top, start, end } = tables[chosen];
  log.notes.push(
    `The file has ${plural(tables.length, 'table')}. Read number ${chosen + 1}, from ${grid.place(start)}.${others}`,
  );
  return { grid: slice(grid, top, end), titles };
}
