/** What several views need: the line on what was read, the axes, and the chart of breaches. */
import { count, plural } from '../../base/text.js';
import { type InputSummary, toPercent, type Units } from '../../series/series.js';
import { parseTime } from '../../series/time.js';
import { type Chart, chartHtml, trace, type XAxis } from '../html/chart.js';
import type { Markup } from '../html/markup.js';
import { share, spanText } from '../text/format.js';

const ANNUALISED = { label: 'Volatility, % a year', suffix: '%', fromZero: true };
export const PRICE = { label: "Price, in the series' units" };

export function volatilityAxis(units: Units): Chart['y'] {
  return units === 'changes'
    ? { label: "Volatility a year, in the column's units", fromZero: true }
    : ANNUALISED;
}

export function returnAxis(units: Units): Chart['y'] {
  return units === 'changes'
    ? { label: "Change, in the column's units" }
    : { label: 'Log return, %', suffix: '%' };
}

/** The factor from the volatility of one period to percent a year. */
export function toAnnualised({ units, periodsPerYear }: { units: Units; periodsPerYear: number }): number {
  return toPercent(units) * Math.sqrt(periodsPerYear);
}

export function inputLine(input: InputSummary | undefined): string | undefined {
  if (!input) return undefined;
  const { column, observations, periodsPerYear } = input;
  return `${column} · ${plural(observations, 'row')} · ${spanText(input)} · ${count(periodsPerYear)} a year`;
}

export function timeAxis(values: ArrayLike<number>, intraday: boolean): XAxis {
  return intraday ? { label: 'Time, UTC', kind: 'time', values } : { label: 'Date', kind: 'date', values };
}

/** An axis from ISO times, or from the numbers of undated rows. */
export function axisOf(places: readonly (string | number)[]): XAxis {
  const [first] = places;
  if (typeof first === 'string') return timeAxis(places.map(parseTime), first.includes('T'));
  return { label: 'Row', kind: 'count', values: places as number[] };
}

/** Returns against their value at risk at `level`, with the breaches marked. Both are in percent. */
export function breachChart(
  x: XAxis,
  returns: number[],
  valueAtRisk: number[],
  { level, side, units }: { level: number; side?: 'short'; units: Units },
): Markup {
  const sign = side === 'short' ? 1 : -1;
  const breaches = returns.map((value, i) => (sign * value > valueAtRisk[i] ? value : NaN));
  const found = breaches.filter(Number.isFinite).length;
  const expected = level * valueAtRisk.filter(Number.isFinite).length;
  const limits = valueAtRisk.map((loss) => sign * loss);
  const traces = [
    trace('Return', returns, 'grey', 'thin'),
    trace(`Value at risk, ${share(level)}`, limits, 'blue'),
    trace(`Breach (${count(found)}, against ${expected.toFixed(1)} expected)`, breaches, 'red', 'points'),
  ];
  return chartHtml({ x, y: returnAxis(units), traces });
}
