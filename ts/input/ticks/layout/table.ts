/** The start of a file of ticks as cells, whatever its format. */
import { VolcastError } from '../../../base/errors.js';
import { listNames, quote } from '../../../base/text.js';
import { defaultName, matchColumns } from '../../cells/names.js';
import { isMissing } from '../../cells/numbers.js';

export interface Table {
  name: string;
  header?: string[];
  rows: string[][];
  width: number;
}

/** The cells of a column that are not marked as missing. */
export function cellsOf({ rows }: Table, column: number): string[] {
  return rows.map((row) => row[column] ?? '').filter((cell) => !isMissing(cell));
}

export function columnsOf({ width }: Table): number[] {
  return Array.from({ length: width }, (_, column) => column);
}

export function noColumn({ name, header, rows }: Table, what: string, flags: string): VolcastError {
  const seen = header
    ? `Its columns are ${listNames(header)}.`
    : `It starts with ${quote(rows[0]?.join(',') ?? '')}.`;
  return new VolcastError('MISSING_COLUMN', `${name} line 1: there is no ${what}. ${seen} Give ${flags}.`);
}

/** The column that an option names, by its name or by its number from 1. */
export function columnNamed(table: Table, given: string, flag: string): number {
  const columns = columnsOf(table).map((index) => ({
    index,
    name: table.header?.[index] || defaultName(index),
  }));
  const [found] = matchColumns(columns, given);
  if (found) return found.index;
  throw noColumn(table, `column ${quote(given)}`, `${flag} a name, or a number from 1 to ${table.width}`);
}
