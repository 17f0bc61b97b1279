/** Settling, from a whole column, whether 01/05/12 is in January or in May, and in which century. */
import { quantile } from '../../../base/math.js';
import { yieldToEventLoop } from '../../../engine/local.js';
import { DATE_ORDERS, dateOf, type DateOrder } from '../../cells/dates.js';

/** Dates whose reading depends on the other rows. A row with no orders is not one of them. */
export interface AmbiguousDates {
  /** Three to a row. */
  fields: Uint16Array;
  orders: (readonly DateOrder[] | undefined)[];
}

interface DatesInOrder {
  order: DateOrder;
  /** UTC midnights; NaN for a row that is not ambiguous or has no such date. */
  days: Float64Array;
  invalid: number;
  /** The last year of the hundred into which years of two digits were put, if there are any. */
  lastYear?: number;
}

/** Rows may be dated this far ahead before a year of two digits is taken to be a century old. */
const YEARS_AHEAD = 5;
/** A wrong order leaves gaps at least this much more uneven than the right one. */
const UNEVEN = 8;

function orderFor(allowed: readonly DateOrder[], order: DateOrder): DateOrder | undefined {
  // With its month in words, a date has an order of its own whatever the others have.
  return allowed.includes(order) ? order : allowed.includes('mdy') ? undefined : allowed[0];
}

/** The year in which a run of two-digit years ends: the one before the widest gap, as late as is believable. */
function lastYearOf(years: Set<number>): number {
  const latest = new Date().getUTCFullYear() + YEARS_AHEAD;
  const full = [...years].map((year) => latest - ((latest - year) % 100)).sort((a, b) => a - b);
  const gaps = full.map((year, at) => (full[at + 1] ?? full[0] + 100) - year);
  const widest = gaps.lastIndexOf(Math.max(...gaps));
  // Years on both sides of the cut, as 29, 30, 31, 32, belong together in the past.
  return widest === full.length - 1 || gaps[full.length - 1] > 1 ? latest : full[widest];
}

async function readAs({ fields, orders }: AmbiguousDates, order: DateOrder): Promise<DatesInOrder> {
  const years = new Set<number>();
  orders.forEach((allowed, row) => {
    const year = allowed ? fields[3 * row + (orderFor(allowed, order) === 'ymd' ? 0 : 2)] : Infinity;
    if (year < 100) years.add(year);
  });
  const lastYear = years.size > 0 ? lastYearOf(years) : undefined;
  const days = new Float64Array(fields.length / 3).fill(NaN);
  let invalid = 0;
  for (let row = 0; row < days.length; row++) {
    const allowed = orders[row];
    if (!allowed) continue;
    const own = orderFor(allowed, order);
    if (own) days[row] = dateOf(fields[3 * row], fields[3 * row + 1], fields[3 * row + 2], own, lastYear);
    if (Number.isNaN(days[row])) invalid++;
    if (row % 65_536 === 0) await yieldToEventLoop();
  }
  return { order, days, invalid, lastYear };
}

/** How many steps go forward in time, and how many back. A NaN is passed over. */
export function directionsOf(times: Float64Array): { up: number; down: number } {
  const steps = { up: 0, down: 0 };
  for (let at = 0, last = NaN; at < times.length; at++) {
    const time = times[at];
    if (time > last) steps.up++;
    else if (time < last) steps.down++;
    else if (Number.isNaN(time)) continue;
    last = time;
  }
  return steps;
}

/** How many steps go against the direction of most. */
export function turnsOf(times: Float64Array): number {
  const { up, down } = directionsOf(times);
  return Math.min(up, down);
}

/** The widest gap between dates, over the usual one. */
function unevenness(days: Float64Array): number {
  const sorted = days.filter((day) => !Number.isNaN(day)).sort();
  const gaps = sorted.map((day, at) => day - sorted[at - 1]).filter((gap) => gap > 0);
  return gaps.length > 0 ? quantile(gaps, 1) / quantile(gaps, 0.5) : 1;
}

/** Those candidates that no other clearly beats on a measure of which less is better. */
function unbeaten(
  candidates: DatesInOrder[],
  measure: (candidate: DatesInOrder) => number,
  margin: number,
): DatesInOrder[] {
  if (candidates.length < 2) return candidates;
  const values = candidates.map(measure);
  return candidates.filter((_, at) => values[at] <= margin * Math.min(...values));
}

/**
 * The candidates that remain possible: those with the fewest dates that do not exist, then those that keep
 * the rows in sequence, then those that space them evenly. `bySequence` says that the first test left several.
 */
export async function settleOrder(
  open: AmbiguousDates,
  stated: DateOrder | undefined,
): Promise<{ candidates: DatesInOrder[]; bySequence: boolean }> {
  const spellings = [...new Set(open.orders)].filter((allowed) => allowed !== undefined);
  const possible = DATE_ORDERS.filter((order) => spellings.some((allowed) => allowed.includes(order)));
  const all: DatesInOrder[] = [];
  for (const order of stated ? [stated] : possible) all.push(await readAs(open, order));
  const isRepeat = ({ days }: DatesInOrder, at: number, others: DatesInOrder[]): boolean =>
    others.slice(0, at).some((other) => other.days.every((day, row) => Object.is(day, days[row])));
  const valid = unbeaten(all, ({ invalid }) => invalid, 1).filter((...entry) => !isRepeat(...entry));
  const inSequence = unbeaten(valid, ({ days }) => turnsOf(days), 2);
  const even = unbeaten(inSequence, ({ days }) => unevenness(days), UNEVEN);
  // 05-Mar-19 has its day first unless the sequence says otherwise.
  const inWords = spellings.every((allowed) => !allowed.includes('mdy'));
  return { candidates: inWords ? even.slice(0, 1) : even, bySequence: valid.length > 1 };
}
