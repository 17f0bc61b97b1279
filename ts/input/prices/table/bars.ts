/** Finding open, high, low and close by their values, where names are absent or unknown. */
import { share } from '../../../base/lists.js';
import { quantile, sum } from '../../../base/math.js';
import { quote } from '../../../base/text.js';
import { valueOf } from '../../cells/cells.js';
import type { Log } from '../../log.js';
import { decimalEvidence } from '../../cells/numbers.js';
import { PRICE_ROLES, type Role } from '../../cells/roles.js';
import { type Column, OPENING_ROWS } from './table.js';

const FEWEST_ROWS = 3;
const NEARLY_ALL = 0.9;
/** Bars stand near the left; a wider search would find them by chance among many series. */
const MOST_COLUMNS = 16;
/** The ratio of an adjusted close to the close moves by no more than rounding on most days. */
const ROUNDING = 2e-4;

function openingValues({ cells }: Column): number[] {
  const decimal = cells.some((cell) => decimalEvidence(String(cell)) === ',') ? ',' : '.';
  return cells.slice(0, OPENING_ROWS).map((cell) => valueOf(cell, decimal));
}

/** Which of four columns is the open, high, low and close, if they are a bar. */
function asBar(values: number[][], newestFirst: boolean): number[] | undefined {
  const rows = values[0]
    .map((_, row) => values.map((column) => column[row]))
    .filter((row) => row.every((value) => value > 0));
  if (newestFirst) rows.reverse();
  const places = [0, 1, 2, 3];
  const [high, low] = [Math.max, Math.min].map((extreme) =>
    places.find((at) => share(rows, (row) => row[at] === extreme(...row)) >= NEARLY_ALL),
  );
  if (rows.length < FEWEST_ROWS || high === undefined || low === undefined || high === low) return undefined;
  const [a, b] = places.filter((at) => at !== high && at !== low);
  const distance = (open: number, close: number): number =>
    sum(rows.slice(1).map((row, at) => Math.abs(row[open] - rows[at][close])));
  // A bar opens near the close before it. Four unrelated series keep their order and their distances.
  const crosses = rows.some((row) => row[a] > row[b]) && rows.some((row) => row[a] < row[b]);
  const range = quantile(
    rows.map((row) => row[high] / row[low]),
    0.5,
  );
  if ((!crosses && rows.length > 10) || range > 1.25) return undefined;
  const inUsualOrder = a === 0 && high === 1 && low === 2;
  const [forward, backward] = [distance(a, b), distance(b, a)];
  return forward <= backward * (inUsualOrder ? 3 : 1) ? [a, high, low, b] : [b, high, low, a];
}

function tracks(candidate: number[], close: number[]): boolean {
  const ratios = candidate
    .map((value, row) => value / close[row])
    .filter((ratio) => ratio > 0 && ratio < 1.001);
  const steps = ratios.slice(1).map((ratio, at) => Math.abs(ratio / ratios[at] - 1));
  return ratios.length >= NEARLY_ALL * close.length && quantile(steps, 0.8) < ROUNDING;
}

/** Gives roles to four neighbouring columns that behave as a bar, and to an adjusted close after them. */
export async function nameBars(
  figures: Column[],
  newestFirst: () => Promise<boolean>,
  log: Log,
): Promise<void> {
  if (figures.some(({ role }) => PRICE_ROLES.includes(role)) || figures.length > MOST_COLUMNS) return;
  const columns = figures.filter(({ kind, role }) => kind === 'number' && role !== 'other');
  if (columns.length < 4 || !columns.some(({ role }) => role === 'unknown')) return;
  const values = columns.map(openingValues);
  for (let from = 0; from + 4 <= columns.length; from++) {
    const bar = asBar(values.slice(from, from + 4), await newestFirst());
    if (!bar || columns[from + bar[3]].role !== 'unknown') continue;
    const found = bar.map((at) => columns[from + at]);
    const adjusted = values[from + 4] && tracks(values[from + 4], values[from + bar[3]]);
    if (adjusted) found.push(columns[from + 4]);
    const roles: Role[] = ['open', 'high', 'low', 'close', 'adjusted'];
    found.forEach((column, at) => Object.assign(column, { role: roles[at], owner: '', plain: true }));
    const names = found.map(({ name }) => quote(name)).join(', ');
    log.notes.push(
      `Judging by their values, ${names} are open, high, low, close${adjusted ? ', adjusted close' : ''}.`,
    );
    return;
  }
}
