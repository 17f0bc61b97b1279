/** Telling decimal from percent, and saying when that, or what a column holds, is in doubt. */
import { ln, quantile } from '../base/math.js';
import { type Warning, warningOf } from '../base/warnings.js';
import type { Columns } from './check.js';
import { closeToCloseFactor, LARGEST_SHARE } from './rows.js';
import { toPercent, type Units } from './series.js';

/** Hardly any asset moves 300% a year, and hardly any less than 3%. */
const LARGEST_DECIMAL_VOLATILITY = 3;
/** Between these, either unit is believable: a coin at 150% a year, or a short bond at 1.5%. */
const CLOSE_CALL = [1.3, 4];
/** Percent that moves less than this in a year could as well be decimal. */
const LEAST_PERCENT_VOLATILITY = 0.4;
/** Only the opening rows settle how `rv` is read, so that later rows cannot change an earlier forecast. */
const OPENING_ROWS = 60;
export const PERCENT_SQUARED = 1e4;
/** Squared returns are between these many times `rv`, which can leave out the night. */
const USUAL_SCALES = [0.2, 8];
/** Returns grow with about the power 0.55 of the same day's variance, and so with 1.1 of its volatility. */
const LARGEST_POWER = 0.66;
const HUGE_PERCENT = 50;
const FEWEST_ROWS = 20;
const FEWEST_FOR_POWER = 300;

/** A variance per period that no single row can swamp: of the returns, or else of `rv`. */
export function typicalVariance({ returns, rv }: Columns): number {
  if (!returns) return quantile(rv?.filter((value) => value > 0) ?? [], 0.5);
  let total = 0;
  let largest = 0;
  for (let row = 0; row < returns.length; row++) {
    const square = returns[row] * returns[row];
    total += square;
    if (square > largest) largest = square;
  }
  if (largest < LARGEST_SHARE * total) return total / returns.length;
  return closeToCloseFactor(returns, new Float64Array(returns.length).fill(1));
}

/** The units in which a variance per period is believable. */
export function inferUnits(variance: number, periodsPerYear: number): Units {
  return Math.sqrt(variance * periodsPerYear) > LARGEST_DECIMAL_VOLATILITY ? 'percent' : 'decimal';
}

/** A warning if the other units would do as well. `named` units come from a column's name, not from its size. */
export function closeCall(variance: number, periodsPerYear: number, units: Units, named = false): Warning[] {
  const yearly = Math.sqrt(variance * periodsPerYear);
  if (!(named ? yearly < LEAST_PERCENT_VOLATILITY : yearly > CLOSE_CALL[0] && yearly < CLOSE_CALL[1]))
    return [];
  const [decimal, percent] = [100 * yearly, yearly].map((value) => `${Number(value.toPrecision(3))}%`);
  const cause = `Volatility is ${decimal} a year if the values are decimal, and ${percent} if they are percent.`;
  return [warningOf('UNITS', `${cause} They were taken as ${units}: set \`units\` to settle it.`)];
}

/** What `rv` must be multiplied by to be in the square of the returns' units: 1, 10⁴ or 10⁻⁴. */
export function inferMeasureFactor(returnAt: (row: number) => number, rv: Float64Array): number {
  // A start that was filled in shows nothing.
  let start = 0;
  while (start < rv.length - 1 && !(rv[start] > 0 && Math.abs(returnAt(start)) > 0)) start++;
  const opening = rv.subarray(start, start + OPENING_ROWS);
  const ratio = closeToCloseFactor(
    opening.map((_, i) => returnAt(start + i)),
    opening,
  );
  if (!(ratio > 0 && ratio < Infinity)) return 1;
  return ratio > 100 ? PERCENT_SQUARED : ratio < 0.01 ? 1 / PERCENT_SQUARED : 1;
}

/** The power of `rv` with which absolute returns grow, from the rows below its median to those above. */
function growthPower(returns: Float64Array, rv: Float64Array): number {
  const known = rv.filter((value) => value > 0);
  if (known.length < FEWEST_FOR_POWER) return NaN;
  const median = quantile(known, 0.5);
  const halves = [0, 1].map(() => ({ absolute: 0, volatility: 0, count: 0 }));
  for (let row = 0; row < rv.length; row++) {
    if (!(rv[row] > 0 && Math.abs(returns[row]) > 0)) continue;
    const half = halves[Number(rv[row] > median)];
    half.absolute += Math.abs(returns[row]);
    half.volatility += Math.sqrt(rv[row]);
    half.count++;
  }
  const [low, high] = halves;
  const rise = (sum: 'absolute' | 'volatility'): number =>
    ln((high[sum] * low.count) / (low[sum] * high.count));
  // Absolute returns vary by about their own mean, and two standard errors are taken off.
  return (rise('absolute') - (2 * 2) / Math.sqrt(known.length)) / (2 * rise('volatility'));
}

function isTypicallyHuge(returns: Float64Array, units: Units): boolean {
  const least = HUGE_PERCENT / toPercent(units);
  let huge = 0;
  for (let row = 0; row < returns.length; row++) if (Math.abs(returns[row]) > least) huge++;
  return 2 * huge > returns.length;
}

/** Warnings for columns that do not hold what they are taken for. `given` says that the returns are the caller's own. */
export function columnDoubts({ returns, rv }: Columns, given: boolean, units: Units): Warning[] {
  if (!returns || returns.length < FEWEST_ROWS) return [];
  if (given && returns.every((value) => value >= 0) && returns.some((value) => value > 0)) {
    const isGross = Math.abs(quantile(returns, 0.5) - 1) < 0.1;
    const remedy = isGross
      ? 'They lie near 1, as gross returns do: subtract 1 from each, or pass prices.'
      : 'If they are prices, pass them as such, with `returns: false`.';
    return [warningOf('UNITS', `No return is negative. ${remedy}`)];
  }
  if (given && isTypicallyHuge(returns, units))
    return [
      warningOf(
        'UNITS',
        'Most returns are above 50%. If they are prices, pass them as such, with `returns: false`.',
      ),
    ];
  const scale = rv ? closeToCloseFactor(returns, rv) : NaN;
  if (!rv || !(scale > 0)) return [];
  const isUsual = scale > USUAL_SCALES[0] && scale < USUAL_SCALES[1];
  if (isUsual && !(growthPower(returns, rv) > LARGEST_POWER)) return [];
  const sign = isUsual ? 'grow faster than it does' : `are ${scale.toPrecision(2)} times as large`;
  const cause = `rv does not look like the variance of these returns, whose squares ${sign}.`;
  const remedy = 'If it is a volatility, square it; if it is annualised, divide by the periods in a year.';
  return [warningOf('UNITS', `${cause} ${remedy}`)];
}
