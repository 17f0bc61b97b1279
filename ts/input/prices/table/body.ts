/** Where the data starts, among titles and headers. */
import { best, sampleIndices, share } from '../../../base/lists.js';
import { isFigure, type Kind, kindOf } from '../../cells/cells.js';
import type { Cell, Grid } from '../../grid.js';
import { checkSize, type Log } from '../../log.js';
import { meaningOf } from '../../cells/roles.js';

export interface Body {
  /** The first row of data; the grid's length if there is none. */
  start: number;
  /** The columns that hold numbers. */
  numeric: number[];
}

const PROBED_ROWS = 40;
/** The most rows of titles and notes that may stand above the data. */
const LONGEST_PREAMBLE = 2000;
/** The rows in which a header of known names is looked for. */
const HEADER_SEARCH = 60;
/** Where no name is known, the data starts with this many rows of it in a row. */
const RUN = 3;
const NAMES_TRIED = 40;
const FEWEST_DATES_ACROSS = 8;

/** How many cells are known column names and nothing more. */
export function knownNames(row: Cell[]): number {
  const names = row.slice(0, NAMES_TRIED).filter((cell) => kindOf(cell) === 'text');
  return names.filter((cell) => meaningOf(String(cell)).plain).length;
}

/** Turns a table whose dates run along a row, so that they run down a column. */
export function transposeIfAcross(grid: Grid, log: Log): Grid {
  if (grid.length > HEADER_SEARCH) return grid;
  const rows = Array.from({ length: grid.length }, (_, index) => grid.row(index));
  const isDates = (row: Cell[]): boolean =>
    row.length > FEWEST_DATES_ACROSS &&
    share(row.slice(0, NAMES_TRIED), (cell) => kindOf(cell) === 'date') > 0.7;
  const top = rows.findIndex(isDates);
  if (top < 0) return grid;
  log.notes.push(`The dates run along ${grid.place(top)}, so each row was read as a column.`);
  const below = rows.slice(top);
  return {
    length: rows[top].length,
    row: (index) => below.map((row) => row[index] ?? ''),
    place: (index) => `column ${index + 1}`,
  };
}

export function findBody(grid: Grid, log: Log): Body {
  const kindsOf = (index: number): Kind[] => {
    const row = grid.row(index);
    checkSize(log, grid.length, row.length);
    return row.map(kindOf);
  };
  const probed = sampleIndices(grid.headerRows ?? 0, grid.length, 0, PROBED_ROWS)
    .map(kindsOf)
    .filter((kinds) => kinds.some(isFigure));
  const positions = Array.from({ length: Math.max(0, ...probed.map(({ length }) => length)) }, (_, at) => at);
  const shareOf = (rows: Kind[][], at: number, kind: Kind): number =>
    share(rows, (kinds) => kinds[at] === kind);
  const dates = best(positions, (at) => shareOf(probed, at, 'date')) ?? 0;
  const dated = shareOf(probed, dates, 'date') >= 0.4;
  const typical = dated ? probed.filter((kinds) => kinds[dates] === 'date') : probed;
  const numeric = positions.filter((at) => shareOf(typical, at, 'number') > shareOf(typical, at, 'text'));
  if (grid.headerRows !== undefined) return { start: grid.headerRows, numeric };

  const isData = (index: number): boolean => {
    const kinds = kindsOf(index);
    if (dated && kinds[dates] === 'date') return true;
    const [numbers, texts] = ['number', 'text'].map(
      (kind) => numeric.filter((at) => kinds[at] === kind).length,
    );
    if (numbers === 0 || texts > numbers) return false;
    const row = grid.row(index);
    // A mistyped date is still data, and is reported as such.
    if (dated) return /^\d/.test(String(row[dates] ?? '')) && texts === 0;
    // pandas names its columns 0, 1, 2 when they have no names.
    const numbered = index === 0 && row.length > 1 && /^,?0(?:,1(?:,2(?:,\d+)*)?)?$/.test(row.join());
    return !numbered && (texts === 0 || (kinds[numeric[0]] !== 'text' && knownNames(row) === 0));
  };

  const head = Array.from({ length: Math.min(grid.length, HEADER_SEARCH) }, (_, index) => isData(index));
  const half = head.filter(Boolean).length / 2;
  const above = head.flatMap((data, index) =>
    !data && head.slice(0, index).filter(Boolean).length <= half ? [index] : [],
  );
  const header = best(above, (index) => knownNames(grid.row(index)));
  const named = header !== undefined && knownNames(grid.row(header)) > 0;
  const end = Math.min(grid.length, LONGEST_PREAMBLE);
  const from = named ? header + 1 : 0;
  const firstRun = (run: number): number | undefined => {
    for (let index = from, seen = 0; index < end; index++) {
      seen = (head[index] ?? isData(index)) ? seen + 1 : 0;
      if (seen === run) return index - run + 1;
    }
    return undefined;
  };
  // A known name on a line of its own, as "Symbol,SPY", may belong to the notes above the real header.
  const sure = named && (knownNames(grid.row(header)) > 1 || numeric.length === 1);
  let start = (sure ? undefined : firstRun(RUN)) ?? firstRun(1) ?? grid.length;
  const isGap = (index: number): boolean => kindsOf(index).every((kind) => kind === 'missing');
  for (let index = start - 1; start < grid.length && index >= from; index--) {
    if (isData(index)) start = index;
    else if (!isGap(index)) break;
  }
  return { start, numeric };
}
