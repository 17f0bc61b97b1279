/** The data that workloads share. */
import { readFileSync } from 'node:fs';
import { built } from '../scripts/lib/package.js';
import { mean, meanSquare } from '../ts/base/math.js';
import { logReturns } from '../ts/series/rows.js';

export const SP500 = 'node_modules/vega-datasets/data/sp500-2000.csv';
/** The days that a learner's inputs average over. */
const SPANS = [1, 2, 5, 10, 22];

/** Daily S&P 500 returns from 2000 on, in percent, which is what `arch` asks for. */
export async function marketReturns(to?: string): Promise<Float64Array> {
  const { prices = [] } = await (await built()).readSeries(readFileSync(SP500), { to });
  return logReturns(prices)
    .subarray(1)
    .map((value) => 100 * value);
}

/** GJR returns, for sizes that no market has. */
export async function simulatedReturns(rows: number, dist: 't' | 'normal' = 't'): Promise<Float64Array> {
  const { returns } = await (await built()).simulate({ model: { model: 'gjr', dist }, rows });
  return Float64Array.from(returns);
}

function standardised(values: number[]): number[] {
  const centre = mean(values);
  const spread = Math.sqrt(meanSquare(values.map((value) => value - centre)));
  return values.map((value) => (value - centre) / spread);
}

/** The last `rows` absolute returns as targets. The inputs are means of earlier returns, absolute and signed. */
export function tableOf(returns: Float64Array, rows: number): { X: number[][]; y: number[] } {
  const days = Array.from({ length: rows }, (_, i) => returns.length - rows + i);
  const columns = [returns.map(Math.abs), returns].flatMap((values) =>
    SPANS.map((span) => standardised(days.map((day) => mean(values.subarray(day - span, day))))),
  );
  return {
    X: days.map((_, i) => columns.map((column) => column[i])),
    y: standardised(days.map((day) => Math.abs(returns[day]))),
  };
}
