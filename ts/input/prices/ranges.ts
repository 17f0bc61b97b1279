/** Making open, high and low agree with the prices that were read. */
import { sampleIndices, share } from '../../base/lists.js';
import { plural } from '../../base/text.js';
import { RANGE_ROLES } from '../cells/roles.js';
import type { Values } from './stubs.js';

/** Rounding, or a settlement price, can put a close this far outside its range. */
const SLACK = 1.005;
/** An open that is usually further than this from the close belongs to something else. */
const FAR_OPEN = 1.2;
/** Columns that fit fewer rows than this share are not the range of these prices. */
const FITTING = 0.8;

/** The share of rows in which `close` agrees with the other three, among those that have any. */
function agreement({ open, high, low }: Values, close: Float64Array): number {
  const known = (at: number): boolean => [open, high, low].some((column) => column && column[at] > 0);
  return share(
    sampleIndices(0, close.length, 0, 300).filter((at) => known(at) && close[at] > 0),
    (at) => {
      const gap = (open?.[at] ?? NaN) / close[at];
      const outside = close[at] > SLACK * (high?.[at] ?? NaN) || close[at] * SLACK < (low?.[at] ?? NaN);
      return !outside && (high !== undefined || !(gap > FAR_OPEN || gap < 1 / FAR_OPEN));
    },
  );
}

/**
 * Scales open, high and low to an adjusted close, and blanks or removes whatever cannot be right. Gives the
 * rows that had a wrong value; a zero only means a missing one.
 */
export function matchRanges(
  values: Values,
  prices: Float64Array,
  close: Float64Array | undefined,
  notes: string[],
): number[] {
  const columns = RANGE_ROLES.flatMap((role) => values[role] ?? []);
  if (columns.length === 0) return [];
  const { high, low } = values;
  let blanked = 0;
  const wrongRows: number[] = [];
  for (let at = 0; at < prices.length; at++) {
    const crossed = high !== undefined && low !== undefined && high[at] < low[at] && high[at] > 0;
    let [wrong, isFault] = [false, crossed];
    for (const column of columns) {
      // Of a crossed pair, one end may still hold the close.
      const side = crossed ? (column[at] - (close ?? prices)[at]) * (column === high ? 1 : -1) : 0;
      if (!(column[at] <= 0 || ((column === high || column === low) && !(side >= 0)))) continue;
      isFault ||= column[at] < 0;
      column[at] = NaN;
      wrong = true;
    }
    if (wrong) blanked++;
    if (isFault) wrongRows.push(at);
  }
  if (blanked > 0)
    notes.push(
      `Left open, high or low empty in ${plural(blanked, 'row')} where it is not positive, or high is below low.`,
    );

  const unadjusted =
    close &&
    close.some((value, at) => value !== prices[at]) &&
    agreement(values, close) >= agreement(values, prices);
  if (unadjusted) {
    for (const column of columns) {
      for (let at = 0; at < column.length; at++) {
        // In this order, a high that equals the close stays equal to it.
        column[at] = close[at] > 0 ? (column[at] / close[at]) * prices[at] : NaN;
      }
    }
  }
  if (agreement(values, prices) < FITTING) {
    for (const role of RANGE_ROLES) values[role] = undefined;
    notes.push('Open, high and low do not fit the prices that were read, and were left out.');
    return [];
  }
  if (unadjusted) notes.push('Open, high and low were scaled to match the adjusted close.');
  return wrongRows;
}
