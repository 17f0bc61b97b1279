/** A grid with its columns named and described. */
import { commonest, sampleIndices } from '../../../base/lists.js';
import { findBody, transposeIfAcross } from './body.js';
import { type Kind, kindOf, looseValueOf } from '../../cells/cells.js';
import type { Cell, Grid } from '../../grid.js';
import { findHeader, type Header } from './header.js';
import { checkSize, type Log, refusal } from '../../log.js';
import { defaultName } from '../../cells/names.js';
import { matchColumns, type Meaning, meaningOf, spellInitials } from '../../cells/roles.js';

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
  /** Set where it follows the conventions of CRSP. */
  crsp?: 'price' | 'return';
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

function mainKind(cells: Cell[]): Kind {
  return commonest(cells.map(kindOf).filter((kind) => kind !== 'missing')) ?? 'missing';
}

function describe(cells: Cell[][], kinds: Kind[], header: Header | undefined): Column[] {
  const { names = [], levels = [], owners = [], labels = [] } = header ?? {};
  // In capitals and with no RV beside them, the names of measures are symbols.
  const hasRv = names.some((name) => /^rv/i.test(name));
  const spelt = spellInitials(names);
  return kinds.map((kind, index) => {
    const isTime = kind === 'date' || kind === 'clock';
    const owner = (!isTime && owners[index]) || '';
    const aliases = [
      names[index],
      ...levels.map((level) => level[index]),
      owner,
      ...(labels[index] ?? []),
    ].filter(Boolean);
    // Under several header rows, the cell above the dates may be the name of its row.
    const dateName = isTime ? aliases.find((alias) => meaningOf(alias).role === 'date') : undefined;
    const meaning = meaningOf(dateName ?? spelt[index] ?? '');
    if (!hasRv && /^(?:BV|RK|RQ)$/.test(names[index])) meaning.role = 'unknown';
    const name = [dateName ?? names[index], owner].filter(Boolean).join(' ') || defaultName(index);
    const inName = meaning.role === 'unknown' ? '' : meaning.rest;
    return { ...meaning, index, name, aliases, owner: owner || inName, kind, cells: cells[index] };
  });
}

export function tableOf(source: Grid, log: Log): Table {
  const grid = transposeIfAcross(source, log);
  const body = findBody(grid, log);
  const { start } = body;
  if (start >= grid.length) {
    const remedy = 'Give a table with a date and a price in each row.';
    throw grid.length > 1
      ? refusal('MISSING_COLUMN', log, `has no rows of numbers, and so no price column. ${remedy}`)
      : refusal('TOO_FEW_ROWS', log, `has no rows of data. ${remedy}`);
  }
  const sample = sampleIndices(start, grid.length, OPENING_ROWS, SPREAD_ROWS).map((index) => grid.row(index));
  const usual = commonest(sample.filter((row) => row.some(Boolean)).map(({ length }) => length)) ?? 0;
  const cells: Cell[][] = [];
  const kinds: Kind[] = [];
  const widenTo = (count: number): void => {
    checkSize(log, grid.length, count);
    for (let at = cells.length; at < count; at++) {
      cells.push(sample.map((row) => row[at] ?? ''));
      kinds.push(mainKind(cells[at]));
    }
  };
  widenTo(usual);
  const header = findHeader(grid, body, kinds, log);
  widenTo(header?.names.length ?? 0);
  // Only a comma can cut a number in two, and then the header alone knows the width.
  const width = grid.separator === ',' && header ? header.names.length : kinds.length;
  return { grid, start, columns: describe(cells, kinds, header), header: header?.written, width };
}

/** Whether the file gives the column no name. */
export function isUnnamed({ name, index }: Column): boolean {
  return name === defaultName(index);
}

/** The columns that `given` names, if only by one row of the header. */
export function columnsNamed({ columns }: Table, given: string): Column[] {
  return matchColumns(columns, given, ({ aliases, owner }) => [
    ...aliases,
    owner,
    `${owner} ${aliases[0] ?? ''}`,
  ]);
}

const sampledNumbers = new WeakMap<Cell[], number[]>();

/** The numbers among its sampled cells. */
export function numbersOf({ cells }: Column): number[] {
  const numbers = sampledNumbers.get(cells) ?? cells.map(looseValueOf).filter(Number.isFinite);
  sampledNumbers.set(cells, numbers);
  return numbers;
}
