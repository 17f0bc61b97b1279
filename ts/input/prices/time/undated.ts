/** Tables in which no dates were read, though a column looks as if it held them. */
import { share, shareOfSteps } from '../../../base/lists.js';
import { quote } from '../../../base/text.js';
import { type Column, numbersOf, OPENING_ROWS, type Table } from '../table/table.js';

const LEADING_COLUMNS = 2;
/** A year, alone or with more digits or a fraction. */
const FROM_YEAR = /^(?:1[6-9]|2[01])\d\d(?:\d{0,4}$|\.\d+$)/;

function looksDated(column: Column): boolean {
  const { role, plain, kind, index, cells } = column;
  if (kind === 'clock') return true;
  const isNamed = plain && ['date', 'time', 'year', 'month', 'day'].includes(role);
  if (kind === 'text')
    return (
      isNamed ||
      (index === 0 && share(cells, (cell) => /(?:^|\D)(?:19|20)\d\d(?:\D|$)/.test(String(cell))) > 0.9)
    );
  if (kind !== 'number') return false;
  const values = numbersOf(column);
  const countsRows =
    values[0] <= 1 && shareOfSteps(values.slice(0, OPENING_ROWS), (a, b) => b === a + 1) === 1;
  if (isNamed) return !countsRows;
  const rises = shareOfSteps(values, (a, b) => b > a);
  const isSteady = values.length >= 10 && (rises === 1 || shareOfSteps(values, (a, b) => b < a) === 1);
  return index < LEADING_COLUMNS && isSteady && values.every((value) => FROM_YEAR.test(String(value)));
}

const doubts = new WeakMap<Table, string | undefined>();

/** The sentence that says so, if there is such a column. */
export function undatedDoubt(table: Table): string | undefined {
  if (doubts.has(table)) return doubts.get(table);
  const column = table.columns.length > 1 ? table.columns.find(looksDated) : undefined;
  const result = 'So neither the order of the rows nor their number in a year is known.';
  const doubt =
    column &&
    `${quote(column.name)} looks like times, but ${quote(column.cells[0])} is no date that volcast can read. ${result}`;
  doubts.set(table, doubt);
  return doubt;
}
