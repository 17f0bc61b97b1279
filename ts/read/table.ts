/** A grid with its columns named and described. */
import { plural } from '../base/text.js';
import { type Body, findBody, knownNames, upright } from './body.js';
import { type Kind, kindOf } from './cells.js';
import { SPACES } from './formats/delimited.js';
import {
  best,
  type Cell,
  checkSize,
  commonest,
  type Grid,
  type Log,
  refusal,
  sampleIndices,
  share,
} from './grid.js';
import { keyOf, type Meaning, meaningOf } from './roles.js';
import { INITIALS } from './vocabulary.js';

export interface Column extends Meaning {
  index: number;
  /** The name in messages and results; "column 3" where the file gives none. */
  name: string;
  /** Its cell in each row of the header. */
  aliases: string[];
  /** Whose figures these are, in a file of several instruments side by side; otherwise ''. */
  owner: string;
  /** What most of its cells are. */
  kind: Kind;
  /** Its cells in the sampled rows. */
  cells: Cell[];
}

export interface Table {
  grid: Grid;
  /** The first row of data. */
  start: number;
  columns: Column[];
  /** The row of names, as written. */
  header?: Cell[];
  /** The number of cells that a row should have. */
  width: number;
}

/** The sample starts with this many rows in sequence, and then spreads over the file. */
export const OPENING_ROWS = 40;
const SPREAD_ROWS = 80;
const MOST_HEADER_ROWS = 30;

const oneLine = (cell: Cell): string => String(cell).replace(/[\r\n]+/g, ' ');

function mainKind(cells: Cell[]): Kind {
  return commonest(cells.map(kindOf).filter((kind) => kind !== 'missing')) ?? 'missing';
}

/** Puts names over their columns where the header has more or fewer cells than the rows. */
function align(names: string[], kinds: Kind[], width: number, separator: string | undefined): string[] {
  const aligned = [...names];
  for (let at = 0; separator === SPACES && aligned.length > width && at + 1 < aligned.length; at++) {
    const pair = `${aligned[at]} ${aligned[at + 1]}`;
    if (meaningOf(pair).plain && /^(?:adj|#)/i.test(pair)) aligned.splice(at, 2, pair);
  }
  if (!separator || aligned.length !== width - 1) return aligned;
  const { role } = meaningOf(aligned[0]);
  const startsWithDate = role === 'date' || role === 'time';
  if (startsWithDate && kinds[1] === 'clock') return [aligned[0], '', ...aligned.slice(1)];
  // R and pandas leave their row labels unnamed. With commas, the extra cell may be half a number instead.
  const labelled = startsWithDate
    ? kinds[0] !== 'date' && kinds[1] === 'date'
    : separator !== ',' || role !== 'unknown';
  return labelled ? ['', ...aligned] : aligned;
}

/** The row of names, and the other header rows, which may hold symbols, units or descriptions. */
function findHeader(grid: Grid, { start, numeric }: Body): { at?: number; rows: Map<number, string[]> } {
  const above = sampleIndices(Math.max(0, start - MOST_HEADER_ROWS), start, MOST_HEADER_ROWS, 0);
  const rows = new Map(above.map((index) => [index, grid.row(index).map(oneLine)]));
  const score = (index: number): number => {
    const row = rows.get(index) ?? [];
    const named = numeric.flatMap((at) => row[at] || (row.length === at && at > 1 && row[at - 1]) || []);
    const known = knownNames(row);
    if (
      named.length < numeric.length / 2 &&
      !(known > 0 && (row.length === 1 ? numeric.length === 1 : row[1]))
    )
      return -Infinity;
    const distinct = new Set(named.filter((name) => kindOf(name) === 'text')).size;
    return (known * 2 + distinct / (numeric.length + 1)) * 1e6 + index;
  };
  // Alone on its line, "Date" names the dates and nothing else.
  const isStub = (index: number): boolean => {
    const [first, ...others] = rows.get(index) ?? [];
    return (
      numeric.some((at) => at > 0) &&
      !others.some(Boolean) &&
      ['date', 'time'].includes(meaningOf(first ?? '').role)
    );
  };
  const at = grid.headerRows === 1 ? 0 : best(above, (index) => (isStub(index) ? -Infinity : score(index)));
  return { at, rows };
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

export function tableOf(source: Grid, log: Log): Table {
  const grid = upright(source, log);
  const body = findBody(grid, log);
  const { start, numeric } = body;
  if (start >= grid.length) {
    const cause = grid.length > 1 ? 'has no rows of numbers' : 'has no rows of data';
    const code = grid.length > 1 ? 'MISSING_COLUMN' : 'TOO_FEW_ROWS';
    throw refusal(
      code,
      log,
      `${cause}, and so no price column. Give a table with a date and a price in each row.`,
    );
  }
  const sample = sampleIndices(start, grid.length, OPENING_ROWS, SPREAD_ROWS).map((index) => grid.row(index));
  const usual = commonest(sample.filter((row) => row.some(Boolean)).map(({ length }) => length)) ?? 0;
  const { at, rows } = findHeader(grid, body);
  const header = at === undefined ? undefined : rows.get(at);
  const count = Math.max(usual, header?.length ?? 0);
  checkSize(log, grid.length, count);
  const cells = Array.from({ length: count }, (_, index) => sample.map((row) => row[index] ?? ''));
  const kinds = cells.map(mainKind);

  const names = header ? align(header, kinds, usual, grid.separator) : [];
  if (grid.separator === SPACES && header && names.length !== usual) {
    const cause = `${grid.place(at ?? 0)} has ${plural(names.length, 'name')} for ${plural(usual, 'column')}.`;
    throw refusal('AMBIGUOUS_INPUT', log, `${cause} Separate the columns with commas or tabs.`);
  }
  const levels = [...rows].flatMap(([index, row]) => (index !== at && header ? [row] : []));
  const owners = ownersOf(names, levels, numeric);
  const hasInitials = ['o', 'h', 'l', 'c'].every((initial) =>
    names.some((name) => name.endsWith(initial) && /^(?:\w+ )?.$/.test(name)),
  );

  const columns = cells.map((column, index): Column => {
    const aliases = [names[index], ...levels.map((level) => level[index])].filter(Boolean);
    const isTime = kinds[index] === 'date' || kinds[index] === 'clock';
    // Under several header rows, the cell above the dates may be the name of its row.
    const dateName = isTime ? aliases.find((alias) => meaningOf(alias).role === 'date') : undefined;
    const own = dateName ?? names[index] ?? '';
    const initial = hasInitials && /(?:^| )([ohlctv])$/.exec(own)?.[1];
    const meaning = meaningOf(initial ? own.slice(0, -1) + INITIALS[initial as keyof typeof INITIALS] : own);
    const owner = isTime ? '' : (owners[index] ?? '');
    const name = [own, owner].filter(Boolean).join(' ') || `column ${index + 1}`;
    return {
      ...meaning,
      index,
      name,
      aliases,
      owner: owner || (meaning.role === 'unknown' ? '' : meaning.rest),
      kind: kinds[index],
      cells: column,
    };
  });

  const skipped = start - (header ? 1 : 0);
  if (skipped > 0 && grid.headerRows === undefined) {
    const source = at === undefined ? '' : `, and took the column names from ${grid.place(at)}`;
    log.notes.push(`Skipped ${plural(skipped, 'line')} above the data${source}.`);
  }
  const splitsNumbers = grid.separator === ',' && header;
  return { grid, start, columns, header, width: splitsNumbers ? names.length : count };
}

/** Whether the file gives the column no name. */
export function isUnnamed({ name, index }: Column): boolean {
  return name === `column ${index + 1}`;
}

/** The columns that `given` names: exactly, or else without regard to case and marks, or else in part. */
export function columnsNamed({ columns }: Table, given: string): Column[] {
  const key = keyOf(given);
  const { role, plain } = meaningOf(given);
  const tests: ((column: Column) => boolean)[] = [
    ({ name }) => name === given,
    ({ name }) => name.toLowerCase() === given.trim().toLowerCase(),
    ({ name }) => key !== '' && keyOf(name) === key,
    ({ aliases, owner }) => key !== '' && [...aliases, owner].some((alias) => keyOf(alias) === key),
    (column) => plain && column.role === role && ['adjusted', 'close', 'open', 'high', 'low'].includes(role),
    ({ index }) => given === String(index + 1),
  ];
  for (const test of tests) {
    const found = columns.filter(test);
    if (found.length > 0) return found;
  }
  return [];
}

/** The share of a column's sampled numbers, in pairs of neighbours, that pass `test`. */
export function shareOfSteps(values: number[], test: (before: number, after: number) => boolean): number {
  return share(values.slice(1), (after, index) => test(values[index], after));
}
