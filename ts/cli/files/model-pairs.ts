/** Telling apart the saved models of columns that share a name. */
import { type FittedModel, returnFactor } from '../../models/api/fitted.js';
import { checkColumns, type Columns } from '../../series/check.js';
import type { Series } from '../../series/series.js';

/** Prices may have been rebased since, so they only decide between equal returns. */
const PRICE_WEIGHT = 1e-6;

/** How far the model's last row is from that row of the columns; NaN if they do not have it. */
function distance(model: FittedModel, { time, prices, returns }: Columns): number {
  const { rows, lastTime, lastPrice = NaN, lastReturn = NaN } = model.sample;
  const row = time && lastTime !== undefined ? time.lastIndexOf(lastTime) : rows - 1;
  const seen = returns
    ? returns[row]
    : prices && returnFactor(model) * Math.log(prices[row] / prices[row - 1]);
  const byReturn = Math.abs((seen ?? NaN) - lastReturn);
  const byPrice = Math.abs(Math.log((prices?.[row] ?? NaN) / lastPrice));
  return Number.isNaN(byReturn) ? byPrice : byReturn + PRICE_WEIGHT * (byPrice || 0);
}

/** Pairs of indices, a series with the model that ends on a row of it. The nearest pair first, and each only once. */
export function pairByLastRow(
  series: (Series | undefined)[],
  models: (FittedModel | undefined)[],
): Map<number, number> {
  const candidates = series.flatMap((one, i) => {
    const columns = one && models.length > 0 && checkColumns(one);
    return models.map((model, j) => ({ i, j, apart: columns && model ? distance(model, columns) : NaN }));
  });
  const [pairs, paired] = [new Map<number, number>(), new Set<number>()];
  for (const { i, j } of candidates.filter(({ apart }) => apart >= 0).sort((a, b) => a.apart - b.apart)) {
    if (pairs.has(i) || paired.has(j)) continue;
    pairs.set(i, j);
    paired.add(j);
  }
  return pairs;
}
