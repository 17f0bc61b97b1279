/** The names above the data. */
import { best, sampleIndices, share } from '../../../base/lists.js';
import { plural } from '../../../base/text.js';
import { type Body, knownNames } from './body.js';
import { type Kind, kindOf } from '../../cells/cells.js';
import { SPACES } from '../../formats/delimited.js';
import type { Cell, Grid } from '../../grid.js';
import { type Log, refusal } from '../../log.js';
import { meaningOf } from '../../cells/roles.js';

export interface Header {
  /** The row of names, and its cells as written. */
  at: number;
  written: string[];
  /** The names, each at the index of its column. */
  names: string[];
  /** The other rows above the data, which may hold symbols, units or descriptions. */
  levels: string[][];
  /** For each column, the entry of the level that tells apart columns of one name. */
  owners: string[];
  /** For each column, what a list above the table says of it. */
  labels: string[][];
}

const MOST_HEADER_ROWS = 30;

const oneLine = (cell: Cell): string => String(cell).replace(/[\r\n]+/g, ' ');
const namesTime = (name = ''): boolean => ['date', 'time'].includes(meaningOf(name).role);

/** Puts names over their columns where the header has more or fewer cells than the rows, whose kinds are given. */
function align(written: string[], kinds: Kind[], separator: string | undefined): string[] {
  const names = [...written];
  for (let at = 0; separator === SPACES && names.length > kinds.length && at + 1 < names.length; at++) {
    const pair = `${names[at]} ${names[at + 1]}`;
    if (meaningOf(pair).plain && /^(?:adj|#)/i.test(pair)) names.splice(at, 2, pair);
  }
  if (!separator || names.length !== kinds.length - 1 || kinds.at(-1) === 'missing') return names;
  if (namesTime(names[0]) && kinds[1] === 'clock') return [names[0], '', ...names.slice(1)];
  // R and pandas leave their row labels unnamed. With commas, the extra cell may be half a number instead.
  const labelled = namesTime(names[0])
    ? kinds[0] !== 'date' && kinds[1] === 'date'
    : separator !== ',' || meaningOf(names[0]).role !== 'unknown';
  return labelled ? ['', ...names] : names;
}

/** How well a row would do as the names: by those that are known, then by those that differ. */
function fitness(row: string[], numeric: number[], width: number): number {
  // "As of:" opens a note.
  const known = row[0]?.trim().endsWith(':') && kindOf(row[1]) === 'date' ? 0 : knownNames(row);
  const unlabelled = row.length === width - 1 && (width > 2 || (known > 0 && !namesTime(row[0])));
  const named = numeric.flatMap((at) => row[unlabelled && at === row.length ? at - 1 : at] || []);
  // A title has one cell, and "Date" alone on its line names the dates and nothing else.
  const isLone =
    width > 1 && !unlabelled && !row.slice(1).some(Boolean) && (row.length === 1 || numeric.some(Boolean));
  if (isLone || (named.length < numeric.length / 2 && known < 2)) return -Infinity;
  return known + new Set(named.filter((name) => kindOf(name) === 'text')).size / (numeric.length + 1);
}

/** The header row that tells apart columns of one name, with merged cells filled in. */
function ownersOf(names: string[], levels: string[][], numeric: number[]): string[] {
  const distinct = (level: string[]): number =>
    new Set(numeric.map((at) => `${names[at]}\n${level[at] ?? ''}`)).size;
  const filled = levels.map((level) => {
    let last = '';
    return names.map((_, at) => (last = level[at] || last));
  });
  const level = best(filled, distinct);
  return level && distinct(level) > distinct([]) ? level : [];
}

/** Rows above the header that each open with the name of a column and go on to describe it; and where they end. */
function legendOf(grid: Grid, names: string[], header: number): { labels: string[][]; end: number } {
  const columns = new Map(names.flatMap((name, at) => (at > 0 && name ? [[name, at]] : [])));
  const legend = { labels: [] as string[][], end: 0 };
  for (let index = 0; index < header; index++) {
    const [name, ...rest] = grid.row(index).map(oneLine);
    const column = columns.get(name);
    // The list may go on with series that the table does not have.
    if (legend.end === index && index > 0 && name) legend.end++;
    if (column === undefined || meaningOf(name).plain) continue;
    legend.labels[column] = rest;
    legend.end = index + 1;
  }
  return legend;
}

/** `kinds` are those of the cells in a usual row of data. */
export function findHeader(
  grid: Grid,
  { start, numeric }: Body,
  kinds: Kind[],
  log: Log,
): Header | undefined {
  // Lowest first, since in a tie the row nearest the data wins.
  const above = sampleIndices(Math.max(0, start - MOST_HEADER_ROWS), start, MOST_HEADER_ROWS, 0)
    .map((at) => ({ at, written: grid.row(at).map(oneLine) }))
    .reverse();
  const found = grid.headerRows
    ? above.at(-1)
    : best(above, ({ written }) => fitness(written, numeric, kinds.length));
  const skipped = start - (found ? 1 : 0);
  if (skipped > 0 && grid.headerRows === undefined) {
    const source = found ? `, and took the column names from ${grid.place(found.at)}` : '';
    log.notes.push(`Skipped ${plural(skipped, 'line')} above the data${source}.`);
  }
  if (!found) return undefined;
  const names = align(found.written, kinds, grid.separator);
  if (grid.separator === SPACES && names.length !== kinds.length) {
    const cause = `${grid.place(found.at)} has ${plural(names.length, 'name')} for ${plural(kinds.length, 'column')}.`;
    throw refusal('AMBIGUOUS_INPUT', log, `${cause} Separate the columns with commas or tabs.`);
  }
  const { labels, end } = legendOf(grid, names, found.at);
  // Parted by blanks, the words of a title stand over no column.
  const title =
    grid.separator === SPACES
      ? above.find(({ at, written }) => at < found.at && written.length !== found.written.length)
      : undefined;
  const top = Math.max(end, title?.at ?? 0);
  const others = above.flatMap((row) =>
    row === found || row === title || row.at < top ? [] : [row.written],
  );
  // A note such as "Currency,USD" says nothing of the column that it happens to stand over.
  const levels = others.filter((level) => share(numeric, (at) => !!level[at]) > 0.5);
  return { ...found, names, levels, owners: ownersOf(names, others, numeric), labels };
}
