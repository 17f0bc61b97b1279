/** What the past says of today's book: its worst days replayed, and how closely its assets have moved together. */
import { exp, meanSquare, sum } from '../base/math.js';
import { toPercent } from '../series/series.js';
import { formatTime } from '../series/time.js';
import type { Holdings } from './book.js';
import type { Sample } from './data/sample.js';
import { dot, rowOf } from './matrix.js';

const WORST_DAYS = 5;
/** Correlation is measured over a quarter of daily rows, at no more than so many points. */
const [WINDOW, MOST_POINTS] = [63, 400];

/** A table of returns, with the row at which each column is the asset's own. */
export type Past = Pick<Sample, 'returns' | 'starts' | 'time' | 'intraday' | 'units'>;

/** One past period, with each holding revalued by its own move. */
export interface ReplayedDay {
  /** The date; for rows with none that is known, how many rows before the last it lies. */
  time?: string;
  rowsAgo: number;
  /** As a share of the book, in the returns' units, and in money. */
  loss: number;
  amount?: number;
  /** The holding that lost most. */
  worst: string;
  /** Only where a holding was not yet listed, so that its move is an estimate. */
  estimated?: true;
}

const stampOf = ({ time, intraday }: Past, row: number): { time?: string } =>
  time ? { time: formatTime(time[row], intraday) } : {};

/** The first row from which all but a tenth of the book has returns of its own. */
export function firstKnownRow({ starts }: Pick<Past, 'starts'>, weights: number[]): number {
  let room = sum(weights.map(Math.abs)) / 10;
  const latest = [...starts.keys()].sort((a, b) => starts[b] - starts[a]);
  return starts[latest.find((i) => (room -= Math.abs(weights[i])) < 0) ?? -1] ?? 0;
}

export function worstDays(past: Past, assets: string[], { weights, value }: Holdings): ReplayedDay[] {
  const { returns, starts } = past;
  const unit = toPercent(past.units) / 100;
  const gainsOn = (row: number): number[] =>
    rowOf(returns, row).map((change, i) => weights[i] && weights[i] * (exp(unit * change) - 1));
  const losses = Array.from(returns[0] ?? [], (_, row) => -sum(gainsOn(row)));
  const first = firstKnownRow(past, weights);
  const worst = [...losses.keys()]
    .filter((row) => row >= first)
    .sort((a, b) => losses[b] - losses[a])
    .slice(0, WORST_DAYS);
  return worst.map((row) => {
    const gains = gainsOn(row);
    return {
      ...stampOf(past, row),
      rowsAgo: losses.length - 1 - row,
      loss: losses[row] / unit,
      ...(value && { amount: value * losses[row] }),
      worst: assets[gains.indexOf(Math.min(...gains))],
      ...(weights.some((weight, i) => weight !== 0 && row < starts[i]) && { estimated: true as const }),
    };
  });
}

/** The mean correlation of all pairs over the window that ends at `row`, counted from 1. */
export interface CorrelationPoint {
  time?: string;
  row: number;
  correlation: number;
}

/** It follows from the variance of the sum of the standardised columns, and so needs no pairs. */
export function correlationPath(past: Past): CorrelationPoint[] {
  const { returns, starts } = past;
  const length = returns[0]?.length ?? 0;
  const points: CorrelationPoint[] = [];
  for (let end = length; end >= WINDOW; end -= Math.ceil(length / MOST_POINTS)) {
    const total = new Float64Array(WINDOW);
    let count = 0;
    for (const [i, column] of returns.entries()) {
      const window = column.subarray(end - WINDOW, end);
      const deviation = starts[i] <= end - WINDOW ? Math.sqrt(meanSquare(window)) : 0;
      if (deviation === 0) continue;
      for (let row = 0; row < WINDOW; row++) total[row] += window[row] / deviation;
      count++;
    }
    if (count > 1)
      points.push({
        ...stampOf(past, end - 1),
        row: end,
        correlation: (dot(total, total) / WINDOW - count) / (count * (count - 1)),
      });
  }
  return points.reverse();
}
