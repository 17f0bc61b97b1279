/** Estimators of variance from a bar's open, high, low and close. */
import { logs, quotients } from '../base/vectors.js';
import { VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { demeaned, ln, mean, squared, sum } from '../base/math.js';
import { checkOptions, integer } from '../base/options.js';
import { checkColumns } from './check.js';
import { columnOf } from './rows.js';
import type { Rows, Series } from './series.js';

/** A series whose closes are named `prices` or `close`. */
export type Bars = Series & { close?: ArrayLike<number> };

/** A bar's variance from the logs of its high, low and close, each over its open. */
type Formula = (up: number, down: number, move: number) => number;

export const RANGE_ESTIMATORS = {
  parkinson: (up, down) => ((up - down) * (up - down)) / (4 * Math.LN2),
  'garman-klass': (up, down, move) => ((up - down) * (up - down)) / 2 - (2 * Math.LN2 - 1) * move * move,
  'rogers-satchell': (up, down, move) => up * (up - move) + down * (down - move),
} satisfies Record<string, Formula>;
export type RangeEstimator = keyof typeof RANGE_ESTIMATORS;

/** A close may lie outside its bar by this share of the range, as settlement prices do. Further is a fault. */
const STRAY_CLOSE = 0.25;

/**
 * For models: each row's variance within the bar, plus `nightWeight` times its squared move from the last close to the
 * open, in the returns' units. An open that is missing or outside its bar is stale, and moves to the nearer end.
 * The result is NaN where the bar has no range or contradicts its close.
 */
export function barVariances(rows: Rows, estimator: RangeEstimator, nightWeight: number): Float64Array {
  const [close, returns, high, low] = (['prices', 'returns', 'high', 'low'] as const).map((name) =>
    columnOf(rows, name, 'A range estimator'),
  );
  const [highs, lows, opens] = [high, low, rows.open].map((prices) =>
    prices ? logs(quotients(prices, close)) : new Float64Array(rows.length).fill(NaN),
  );
  return variancesOf(
    [highs, lows, opens, returns],
    rows.units === 'percent' ? 100 : 1,
    RANGE_ESTIMATORS[estimator],
    nightWeight,
  );
}

/** From the logs of each price over the close. A loop of its own, which an engine compiles once. */
function variancesOf(
  [highs, lows, opens, returns]: Float64Array[],
  unit: number,
  formula: Formula,
  nightWeight: number,
): Float64Array {
  const variances = new Float64Array(returns.length).fill(NaN);
  for (let i = 0; i < variances.length; i++) {
    const top = unit * highs[i];
    const bottom = unit * lows[i];
    const slack = STRAY_CLOSE * (top - bottom);
    if (!(slack > 0 && slack < Infinity && top >= -slack && bottom <= slack)) continue;
    const up = Math.max(top, 0);
    const down = Math.min(bottom, 0);
    const stated = opens[i] > -Infinity ? unit * opens[i] : -returns[i] || 0;
    const open = Math.min(up, Math.max(down, stated));
    const night = returns[i] + open;
    variances[i] = formula(up - open, down - open, -open) + nightWeight * (night * night);
  }
  return variances;
}

function checkBars(owner: string, bars: Bars, needed: ('open' | 'prices')[]): Float64Array[] {
  const [high, low] = [bars?.high, bars?.low];
  const prices = bars?.prices ?? bars?.close;
  const missing = ['high', 'low', ...needed].find((name) => !{ high, low, prices, open: bars?.open }[name]);
  if (missing)
    throw new VolcastError('MISSING_COLUMN', `${owner} needs the column ${missing}. Add it to the series.`);
  // An estimator that reads neither open nor close gets the low for both.
  const { prices: close = [], ...columns } = checkColumns(
    needed.length > 0 ? { high, low, prices, open: bars.open } : { high, low, prices: low, open: low },
  );
  const checked = [columns.open, columns.high, columns.low, close] as Float64Array[];
  const fault = checked[1].findIndex(
    (top, i) => top < checked[2][i] || checked.some((price) => price[i] <= 0),
  );
  if (fault < 0) return checked;
  const cause = `${owner} got a bar at index ${fault} with its high below its low, or a price that is not positive.`;
  throw new VolcastError('INVALID_DATA', `${cause} Correct or remove that row.`);
}

function estimate([open, high, low, close]: Float64Array[], formula: Formula): Float64Array {
  return open.map((start, i) => formula(ln(high[i] / start), ln(low[i] / start), ln(close[i] / start)));
}

/**
 * Parkinson's (1980) variance of each bar, in decimal units: ln(H/L)² / (4 ln 2). It leaves out the night.
 *
 * @example
 * parkinson({ high: [102, 103], low: [99, 101] });
 */
export function parkinson(bars: Bars): Float64Array {
  return estimate(checkBars('parkinson', bars, []), RANGE_ESTIMATORS.parkinson);
}

/**
 * Garman and Klass's (1980) variance of each bar: ln(H/L)² / 2 − (2 ln 2 − 1)·ln(C/O)². It leaves out the night.
 *
 * @example
 * garmanKlass({ open, high, low, close });
 */
export function garmanKlass(bars: Bars): Float64Array {
  return estimate(checkBars('garmanKlass', bars, ['open', 'prices']), RANGE_ESTIMATORS['garman-klass']);
}

/**
 * Rogers and Satchell's (1991) variance of each bar, which a drift does not bias:
 * ln(H/O)·ln(H/C) + ln(L/O)·ln(L/C). It leaves out the night.
 *
 * @example
 * rogersSatchell({ open, high, low, close });
 */
export function rogersSatchell(bars: Bars): Float64Array {
  return estimate(checkBars('rogersSatchell', bars, ['open', 'prices']), RANGE_ESTIMATORS['rogers-satchell']);
}

function sampleVariance(values: Float64Array): number {
  return sum(squared(demeaned(values))) / (values.length - 1);
}

/**
 * Yang and Zhang's (2000) variance per period, nights included, over the `window` bars that end at each row:
 * the sample variance of the overnight moves, plus k times that of the open-to-close moves, plus 1 − k times
 * the mean Rogers–Satchell variance, with k = 0.34 / (1.34 + (n + 1)/(n − 1)). The first `window` rows are NaN.
 *
 * @example
 * yangZhang({ open, high, low, close }, { window: 22 }).at(-1);
 */
export function yangZhang(bars: Bars, options?: { window?: number }): Float64Array {
  const given = { window: 22, ...options };
  const { window } = checkOptions('yangZhang', { window: integer(2, LIMITS.rows) }, given);
  const checked = checkBars('yangZhang', bars, ['open', 'prices']);
  const [open, , , close] = checked;
  const nights = open.map((start, i) => ln(start / close[i - 1]));
  const days = estimate(checked, (_up, _down, move) => move);
  const ranges = estimate(checked, RANGE_ESTIMATORS['rogers-satchell']);
  const k = 0.34 / (1.34 + (window + 1) / (window - 1));
  return open.map((_, i) => {
    if (i < window) return NaN;
    const [night, day, range] = [nights, days, ranges].map((all) => all.subarray(i + 1 - window, i + 1));
    return sampleVariance(night) + k * sampleVariance(day) + (1 - k) * mean(range);
  });
}
