/** The rows that a model is given after screening. */
import { pickRows, sliceRows } from '../rows.js';
import { PRICES, type Rows } from '../series.js';
import type { Screening } from './screen.js';

/** The indices from `start` up to `end` that were not left out. */
export function keptIndices({ rows, leftOut }: Screening, start = 0, end = rows.length): number[] {
  const kept: number[] = [];
  let row = start;
  for (const [from, to] of [...leftOut, [end, end]]) {
    for (; row < Math.min(from, end); row++) kept.push(row);
    row = Math.max(row, to);
  }
  return kept;
}

/** The same rows with every price multiplied by a factor. */
function rescalePrices(rows: Rows, factorAt: (row: number) => number): Rows {
  const scaled = { ...rows };
  for (const name of PRICES) scaled[name] &&= scaled[name].map((price, row) => price * factorAt(row));
  return scaled;
}

/**
 * The periods of trading from `start` up to `end`, with all prices in the scale of the last. `factor` brings an earlier
 * price into that scale. Where nothing was found, they share memory with the rows that were screened.
 */
export function keptRows(
  screening: Screening,
  start = 0,
  end = screening.rows.length,
): { rows: Rows; factor: number } {
  const { rows, leftOut } = screening;
  const rescalings = screening.rescalings.filter(([row]) => row >= start && row < end);
  if (rescalings.length === 0 && !leftOut.some(([from, to]) => from < end && to > start))
    return { rows: end - start === rows.length ? rows : sliceRows(rows, start, end), factor: 1 };
  const kept = keptIndices(screening, start, end);
  const factors = new Float64Array(kept.length);
  let factor = 1;
  for (let i = kept.length - 1; i >= 0; i--) {
    factors[i] = factor;
    if (rescalings.at(-1)?.[0] === kept[i]) factor *= rescalings.pop()?.[1] ?? 1;
  }
  return { rows: rescalePrices(pickRows(rows, kept), (i) => factors[i]), factor };
}
