/** Finding a high, low, open or realized measure that cannot be right. */
import { exp, ln } from '../../base/math.js';
import { type ColumnName, MEASURES, type Rows, toPercent } from '../series.js';
import type { Finding } from './findings.js';
import { follow, type Memory, usual } from './memory.js';

/**
 * How far a price may lie beyond both this close and the last, in usual ranges. Past the first it is not used, and
 * past the second it is reported as wrong. Between them lie flash crashes, whose prints say little of the next day.
 */
const [FAR, WRONG] = [5, 9];
/** In log price: nearer than the first is never too far, and further than the second is always wrong. */
const [NEAR_ENOUGH, ALWAYS_WRONG] = [0.015, 0.5];
/** The range of a random walk, over its mean absolute return; and the share of it that lies beyond each end. */
const [RANGE_PER_MOVE, WICK] = [2, 0.25];
/** ln(high / low)² over the variance, for a random walk: 4 ln 2. */
const PARKINSON = 4 * Math.LN2;
/** `rv` is wrong at this many times what the recent rows, its return and its range suggest, or at this small a share. */
const [WILD_RV, TINY_RV] = [25, 1 / 300];
/** A wrong `rv` still moves the usual level by this factor, so that a lasting change is soon accepted. */
const DRIFT = 5;
const COMPANIONS = MEASURES.filter((name) => name !== 'rv');

/** What the checks of one row write to. */
export interface Repairs {
  set(name: ColumnName, row: number, value: number): void;
  report(kind: Finding['kind'], row: number, details: Partial<Finding>): void;
}

/** Replaces the ends of a bar that are missing or wrong, and gives its range after that. */
function repairBar(rows: Rows, row: number, move: number, usualRange: number, repairs: Repairs): number {
  const close = rows.prices?.[row] ?? NaN;
  // Prices as logs over the close. The bar's own open is no witness: a wrong tick can set it too.
  const [open, high, low] = [rows.open, rows.high, rows.low].map((values) =>
    values && !Number.isNaN(values[row]) ? ln(Math.max(0, values[row]) / close) : NaN,
  );
  const scale = Math.max(usualRange, Math.abs(move));
  const limit = Math.max(NEAR_ENOUGH, Math.min(ALWAYS_WRONG + Math.abs(move), FAR * scale));
  const beyond = (price: number): number => Math.max(price - Math.max(0, -move), Math.min(0, -move) - price);
  const slack = Math.max(NEAR_ENOUGH, usualRange);
  const crossed = high < low;
  const contradicts = { open: false, high: high < (crossed ? 0 : -slack), low: low > (crossed ? 0 : slack) };

  const sound = { open, high, low };
  let worst: Partial<Finding> & { wrong?: boolean } = {};
  for (const column of ['open', 'high', 'low'] as const) {
    const distance = beyond(sound[column]);
    if (!contradicts[column] && !(distance > limit)) continue;
    // Vendors write zero for a price that they lack.
    const isMissing = sound[column] === -Infinity;
    const wrong = contradicts[column] || distance > Math.min(ALWAYS_WRONG, WRONG * scale);
    if (!isMissing && !worst.wrong) worst = { column, value: rows[column]?.[row], against: close, wrong };
    sound[column] = NaN;
    if (rows[column]) repairs.set(column, row, NaN);
  }
  const { wrong, ...details } = worst;
  if (details.column) repairs.report(wrong ? 'bar' : 'wick', row, details);

  if (Number.isNaN(sound.high) === Number.isNaN(sound.low)) return sound.high - sound.low;
  // The other end and the body were measured, and say most of what the bar does.
  const start = Number.isNaN(sound.open) ? -move : sound.open;
  const top = Number.isNaN(sound.high) ? Math.max(0, start) + WICK * usualRange : sound.high;
  const bottom = Number.isNaN(sound.low) ? Math.min(0, start) - WICK * usualRange : sound.low;
  if (Number.isNaN(sound.high)) repairs.set('high', row, close * exp(top));
  else repairs.set('low', row, close * exp(bottom));
  return top - bottom;
}

/** Checks one bar, whose return is `change`. Gives its variance by its range, in the returns' units; 0 if it has none. */
export function screenBar(rows: Rows, row: number, change: number, memory: Memory, repairs: Repairs): number {
  const { prices, open, high, low } = rows;
  if (!prices || !high || !low) return 0;
  const unit = toPercent(rows.units) / 100;
  const usualRange = Math.max(usual(memory.range), RANGE_PER_MOVE * unit * memory.move.slow);
  let range = high[row] / low[row] - 1;
  const holds = (price: number): boolean => price >= low[row] && price <= high[row];
  const isOrdinary = range < FAR * usualRange && range < ALWAYS_WRONG && holds(prices[row]);
  if (usualRange > 0 && !(isOrdinary && (!open || holds(open[row]))))
    range = repairBar(rows, row, unit * change || 0, usualRange, repairs);
  if (!(range > 0 && range < Infinity)) return 0;
  follow(memory.range, range);
  return (range / unit) ** 2 / PARKINSON;
}

/** Checks one row's `rv` against `witnessed`, the variance that its prices show. Gives it, or 0 if it is not measured. */
export function screenMeasures(
  rows: Rows,
  row: number,
  witnessed: number,
  memory: Memory,
  repairs: Repairs,
): number {
  const rv = rows.rv?.[row] ?? NaN;
  if (!(rv > 0)) return 0;
  const level = memory.rv;
  // Where rv is in other units than the returns, this still compares like with like.
  const perSquare = memory.move.slow > 0 ? level.slow / (memory.move.slow * memory.move.slow) : 0;
  const expected = Math.max(usual(level), (witnessed * perSquare) / 2);
  const [isWild, isTiny] = [rv > WILD_RV * expected, rv < TINY_RV * Math.min(level.fast, level.slow)];
  if (level.slow > 0 && (isWild || isTiny)) {
    repairs.report('measure', row, { column: 'rv', value: rv, against: usual(level) });
    for (const name of MEASURES) if (rows[name]) repairs.set(name, row, NaN);
    follow(level, isWild ? DRIFT * usual(level) : 0);
    return 0;
  }
  for (const column of COMPANIONS) {
    const value = rows[column]?.[row];
    if (value === undefined || column === 'rq' || !(value > WILD_RV * Math.max(rv, level.slow))) continue;
    repairs.report('measure', row, { column, value, against: rv });
    repairs.set(column, row, NaN);
  }
  follow(level, rv);
  return rv;
}
