/** Which rows have a date and a value. Every other row is accounted for in a note, or stops the reading. */
import { count, plural, quote } from '../../base/text.js';
import { formatTime } from '../../series/time.js';
import type { PriceFile } from './file.js';
import { type Log, refusal } from '../log.js';
import type { Span } from './span.js';
import type { Column } from './table/table.js';
import type { TimeColumns } from './time/time-columns.js';
import type { Times } from './time/times.js';
import { ROW, UNREADABLE } from './table/values.js';

/** The main column of a series, as it stands in the file. */
export interface Main {
  column: Column;
  values: Float64Array;
  times?: Times & TimeColumns;
}

/** Rows left out for one reason. */
export class Skipped {
  count = 0;
  first = -1;

  add(row: number): void {
    if (this.count++ === 0) this.first = row;
  }

  /** As "3 rows with no price (first at line 7)". */
  describe(file: PriceFile, noun: string, reason: string): string {
    return `${plural(this.count, noun)} ${reason} (${this.count > 1 ? 'first at ' : ''}${file.place(this.first)})`;
  }
}

/** A few faulty rows are typing slips. More mean that the file is not what it was taken for. */
export function tolerated(rows: number): number {
  return Math.max(2, 0.02 * rows);
}

/** The rows of the chosen symbol and span that have a date and a number, in the file's order. */
export function usableRows(
  file: PriceFile,
  { column, values, times }: Main,
  span: Span,
  log: Log,
): Uint32Array {
  if (span.text && !times)
    throw refusal('INVALID_OPTION', log, 'has no dates, so `from` and `to` cannot apply. Leave them out.');
  const { states, chosen, table } = file;
  const [words, missing, cut, ragged, badDates, badValues] = Array.from({ length: 6 }, () => new Skipped());
  const lastData = (times?.local ?? values).findLastIndex(Number.isFinite);
  const rows = new Uint32Array(values.length);
  let [used, outside, inside] = [0, 0, true];
  const [isOpen, local] = [!chosen && !span.text, times?.local ?? values];
  for (let row = 0; row < values.length; row++) {
    // Most rows are sound, and pass here.
    if (isOpen && states[row] === ROW.data && values[row] < UNREADABLE && local[row] < Infinity) {
      rows[used++] = row;
      continue;
    }
    if (states[row] === ROW.blank || (chosen && chosen.labels.ids[row] !== chosen.id)) continue;
    const undated = times !== undefined && Number.isNaN(times.local[row]);
    // A row with no date belongs to the span of the one before it.
    if (span.text && times && !undated) inside = span.includes(times.local[row], times.offset[row]);
    const isFooter = row > lastData && !(undated && /^"\d/.test(file.shown(row, times.date)));
    if (!inside) outside++;
    else if (states[row] === ROW.words || (undated && !Number.isFinite(values[row]))) words.add(row);
    else if (isFooter && !Number.isNaN(values[row])) words.add(row);
    else if (states[row] === ROW.ragged) ragged.add(row);
    else if (undated) badDates.add(row);
    else if (states[row] === ROW.cutShort && table.grid.row(table.start + row).length <= column.index + 1)
      cut.add(row);
    else if (values[row] === UNREADABLE) badValues.add(row);
    else if (Number.isNaN(values[row])) missing.add(row);
    else rows[used++] = row;
  }

  const faults: [Skipped, (row: number) => string, string][] = [
    [
      ragged,
      (row) =>
        `has ${count(table.grid.row(table.start + row).length)} cells where ${count(table.width)} are expected`,
      'Put numbers that contain the separator in quotes, or give every column a name.',
    ],
    [
      badDates,
      (row) =>
        `has ${[times?.date, times?.clock].flatMap((part) => (part ? file.shown(row, part) : [])).join(' ')} where a date is expected`,
      'Write every date in one way, best as YYYY-MM-DD, or check `dateOrder`.',
    ],
    [
      badValues,
      (row) => `has ${file.shown(row, column)} in ${quote(column.name)} where a number is expected`,
      'Correct those cells, or check `column` and `decimal`.',
    ],
  ];
  for (const [{ count: found, first }, describe, remedy] of faults) {
    if (found === 0) continue;
    const others = found > 1 ? `, and ${plural(found - 1, 'more row')} like it` : '';
    const cause = `${file.place(first)} ${describe(first)}${others}.`;
    if (found > tolerated(used) || found >= used) throw refusal('INVALID_DATA', log, `${cause} ${remedy}`);
    log.notes.push(`Skipped ${plural(found, 'faulty row')}: ${cause}`);
  }
  if (words.count > 0) log.notes.push(`Skipped ${words.describe(file, 'line', 'of text or totals')}.`);
  if (cut.count > 0)
    log.notes.push(`Skipped ${file.place(cut.first)}, which is cut short. The download may be incomplete.`);
  if (missing.count > 0)
    log.notes.push(`Skipped ${missing.describe(file, 'row', `with no value in ${quote(column.name)}`)}.`);
  if (used > 0) return rows.subarray(0, used);

  const known = times?.local.filter(Number.isFinite).sort() ?? [];
  const [first, last] = [0, known.length - 1].map((at) => known.length > 0 && formatTime(known[at], false));
  const remedy =
    outside > 0
      ? `Its dates run from ${first} to ${last}: check \`from\` and \`to\`.`
      : 'Choose another with `column`.';
  throw refusal(
    'TOO_FEW_ROWS',
    log,
    `has no values in ${quote(column.name)}${outside > 0 ? ` ${span.text}` : ''}. ${remedy}`,
  );
}
