/** The start of a file of ticks as cells, whatever its format. */
import type { VolcastError } from '../../../base/errors.js';
import { listNames, quote } from '../../../base/text.js';
import { defaultName } from '../../cells/names.js';
import { isMissing } from '../../cells/numbers.js';
import { matchColumns, type Meaning, meaningOf, spellInitials } from '../../cells/roles.js';
import { refusal } from '../../log.js';

export interface Table {
  name: string;
  header?: string[];
  rows: string[][];
  width: number;
  /** Set for delimited text. */
  separator?: string;
  /** Days to add to a serial date. */
  serialShift?: number;
}

/** The cells of a column that are not marked as missing. */
export function cellsOf({ rows }: Table, column: number): string[] {
  return rows.map((row) => row[column] ?? '').filter((cell) => !isMissing(cell));
}

export function columnsOf({ width }: Table): number[] {
  return Array.from({ length: width }, (_, column) => column);
}

/** What the name of each column says. */
export function meaningsOf(table: Table): Meaning[] {
  const names = spellInitials(table.header ?? []);
  return columnsOf(table).map((column) => meaningOf(names[column] ?? ''));
}

export function noColumn({ name, header, rows }: Table, what: string, remedy: string): VolcastError {
  const seen = header
    ? `Its columns are ${listNames(header)}.`
    : `It starts with ${quote(rows[0]?.join(',') ?? '')}.`;
  return refusal('MISSING_COLUMN', { name }, `line 1: there is no ${what}. ${seen} Give ${remedy}.`);
}

/** The column that an option names, by its name or by its number from 1. */
export function columnNamed(table: Table, given: string, option: string): number {
  const columns = meaningsOf(table).map(({ role }, index) => ({
    index,
    role,
    name: table.header?.[index] || defaultName(index),
  }));
  const [found] = matchColumns(columns, given);
  if (found) return found.index;
  throw noColumn(table, `column ${quote(given)}`, `${option} a name, or a number from 1 to ${table.width}`);
}
