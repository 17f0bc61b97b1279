/** What a single cell looks like. */
import { parseClock, parseIsoDay, parseStamp } from './dates.js';
import type { Cell } from '../grid.js';
import { decimalEvidence, type DecimalMark, isMissing, parseNumber } from './numbers.js';

export type Kind = 'missing' | 'number' | 'date' | 'clock' | 'text';

const PLAIN_NUMBER = /^-?\d{1,30}(?:\.\d{1,30})?$/;

/** A date written as a bare number counts as a number: only its column can show what it is. */
export function kindOf(cell: Cell = ''): Kind {
  if (typeof cell === 'number') return 'number';
  if (PLAIN_NUMBER.test(cell)) return 'number';
  if (!Number.isNaN(parseIsoDay(cell))) return 'date';
  if (decimalEvidence(cell)) return 'number';
  if (isMissing(cell)) return 'missing';
  if (!/[\d０-９]/.test(cell)) return 'text';
  return parseStamp(cell) ? 'date' : parseClock(cell) ? 'clock' : 'text';
}

export function isFigure(kind: Kind): boolean {
  return kind === 'number' || kind === 'date';
}

export function valueOf(cell: Cell | undefined, decimal: DecimalMark): number {
  return typeof cell === 'number' ? cell : cell ? parseNumber(cell, decimal) : NaN;
}

/** The value under either decimal mark, for columns of times and counters. */
export function looseValueOf(cell: Cell | undefined): number {
  const value = valueOf(cell, '.');
  return Number.isNaN(value) ? valueOf(cell, ',') : value;
}

const SUMMARY =
  /^(?:grand )?(?:totals?|sum|summe|gesamt|average|mean|median|count|min|max|итого|合计|合計)\b/i;

/** Whether a cell opens a row of totals. */
export function isSummary(cell: Cell): boolean {
  return SUMMARY.test(String(cell));
}
