/** Writing CSV that a spreadsheet cannot mistake for formulas. */
import { printable } from './text.js';

export type Cell = string | number | null | undefined;

function cell(value: Cell): string {
  if (typeof value !== 'string') return Number.isFinite(value) ? String(value) : '';
  const inert = printable(value).replace(/^(?=\s*[=+\-@])/, "'");
  return /[",\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** One line, with numbers at full precision and missing values left empty. */
export function csvLine(cells: readonly Cell[]): string {
  return `${cells.map(cell).join(',')}\n`;
}
