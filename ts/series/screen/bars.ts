/** Finding a high, low or open that cannot be right. */
import { clamp, exp, ln } from '../../base/math.js';
import { type ColumnName, type Rows, toPercent } from '../series.js';
import type { Finding } from './findings.js';
import { type Memory, updateLevel, usual } from './memory.js';

/**
 * How far a price may lie beyond both this close and the last, in usual ranges. Past the first it is not used, and
 * past the second it is reported as wrong. Between them lie flash crashes, whose prints say little of the next day.
 */
const FAR = 5;
const WRONG = 9;
/** In log price: nearer than the first is never too far, and further than the second is always wrong. */
const [NEAR_ENOUGH, ALWAYS_WRONG] = [0.015, 0.5];
/** In a wild market, a price this many ranges and this far out is not used either, and past the last it is wrong. */
const [HUGE_RANGES, HUGE, HUGE_WRONG] = [2, 0.2, 0.33];
/** The range of a random walk, over its mean absolute return; and the share of it that lies beyond each end. */
export const RANGE_PER_MOVE = 2;
const WICK = 0.25;
/** ln(high / low)² over the variance, for a random walk: 4 ln 2. */
const PARKINSON = 4 * Math.LN2;

/** What the checks of one row write to. */
export interface Repairs {
  set(name: ColumnName, row: number, value: number): void;
  report(kind: Finding['kind'], row: number, details: Partial<Finding>): void;
}

/** Replaces the ends of a bar that are missing or wrong, and gives its range after that. */
function repairBar(rows: Rows, row: number, move: number, typical: number, repairs: Repairs): number {
  const close = rows.prices?.[row] ?? NaN;
  // Prices as logs over the close. They are not checked against the open, since a wrong tick can set that too.
  const [open, high, low] = [rows.open, rows.high, rows.low].map((values) =>
    values && !Number.isNaN(values[row]) ? ln(Math.max(0, values[row]) / close) : NaN,
  );
  const scale = Math.max(typical, Math.abs(move));
  const huge = clamp(HUGE_RANGES * scale, HUGE, ALWAYS_WRONG + Math.abs(move));
  const limit = Math.max(NEAR_ENOUGH, Math.min(FAR * scale, huge));
  const beyond = (price: number): number => Math.max(price - Math.max(0, -move), Math.min(0, -move) - price);
  const slack = Math.max(NEAR_ENOUGH, typical);
  const crossed = high < low;
  const contradicts = { open: false, high: high < (crossed ? 0 : -slack), low: low > (crossed ? 0 : slack) };

  const sound = { open, high, low };
  let worst: Partial<Finding> & { wrong?: boolean } = {};
  for (const column of ['open', 'high', 'low'] as const) {
    const distance = beyond(sound[column]);
    if (!contradicts[column] && !(distance > limit)) continue;
    // Vendors write zero for a price that they lack.
    const isMissing = sound[column] === -Infinity;
    const wrong = contradicts[column] || distance > Math.min(Math.max(huge, HUGE_WRONG), WRONG * scale);
    if (!isMissing && !worst.wrong) worst = { column, value: rows[column]?.[row], against: close, wrong };
    sound[column] = NaN;
    if (rows[column]) repairs.set(column, row, NaN);
  }
  const { wrong, ...details } = worst;
  if (details.column) repairs.report(wrong ? 'bar' : 'outlier', row, details);

  if (Number.isNaN(sound.high) === Number.isNaN(sound.low)) return sound.high - sound.low;
  // The other end and the body were measured, and say most of what the bar does.
  const start = Number.isNaN(sound.open) ? -move : sound.open;
  const top = Number.isNaN(sound.high) ? Math.max(0, start) + WICK * typical : sound.high;
  const bottom = Number.isNaN(sound.low) ? Math.min(0, start) - WICK * typical : sound.low;
  if (Number.isNaN(sound.high)) repairs.set('high', row, close * exp(top));
  else repairs.set('low', row, close * exp(bottom));
  return top - bottom;
}

/** Whether a bar is plainly sound. A stale open can lie just outside it. */
export function isOrdinaryBar(
  range: number,
  typical: number,
  close: number,
  open: number,
  high: number,
  low: number,
): boolean {
  const holdsOpen = (open >= low && open <= high) || Math.abs(open - close) < 0.9 * NEAR_ENOUGH * close;
  return range < FAR * typical && range < HUGE && close >= low && close <= high && holdsOpen;
}

/** The variance that a range shows. `unit` turns the returns, in whose units it is, into decimal ones. */
export function rangeVariance(range: number, unit: number): number {
  return (range * range) / (PARKINSON * unit * unit);
}

/** Checks one bar, whose return is `change`, and gives its variance by its range. */
export function screenBar(rows: Rows, row: number, change: number, memory: Memory, repairs: Repairs): number {
  const { prices, open, high, low } = rows;
  if (!prices || !high || !low) return 0;
  const unit = toPercent(rows.units) / 100;
  // Where bars have had no range, the returns suggest one.
  const typical = Math.max(usual(memory.range), RANGE_PER_MOVE * unit * memory.move.slow);
  let range = high[row] / low[row] - 1;
  if (typical > 0 && !isOrdinaryBar(range, typical, prices[row], (open ?? prices)[row], high[row], low[row]))
    range = repairBar(rows, row, unit * change || 0, typical, repairs);
  if (!(range > 0 && range < Infinity)) return 0;
  updateLevel(memory.range, range);
  return rangeVariance(range, unit);
}
