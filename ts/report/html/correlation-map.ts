/** A map of correlations, in an order that puts assets that move together side by side. */
import { mean } from '../../base/math.js';
import { type Markup, markup } from './markup.js';

/** With more assets, a cell is the mean of a block of them. */
const MOST_CELLS = 60;
/** Up to so many, each cell shows its figure. */
const MOST_FIGURES = 12;
/** In cells. */
const LABEL = { width: 0.62, longest: 10 };

/** The leaves of average-linkage clustering, from left to right. */
function clusteredOrder(correlation: number[][]): number[] {
  const closeness = correlation.map((row) => Float64Array.from(row));
  const clusters = new Map(correlation.map((_, i) => [i, [i]]));
  // A chain of nearest neighbours ends in a pair that is each other's, and such a pair can be merged at once.
  const chain: number[] = [];
  while (clusters.size > 1) {
    const [last = [...clusters.keys()][0], before] = [chain.at(-1), chain.at(-2)];
    if (chain.length === 0) chain.push(last);
    let nearest = before ?? -1;
    for (const other of clusters.keys())
      if (other !== last && !(closeness[last][other] <= closeness[last][nearest])) nearest = other;
    if (nearest !== before) {
      chain.push(nearest);
      continue;
    }
    chain.length -= 2;
    const [left = [], right = []] = [clusters.get(before), clusters.get(last)];
    clusters.delete(last);
    for (const other of clusters.keys()) {
      const total = left.length * closeness[before][other] + right.length * closeness[last][other];
      closeness[before][other] = closeness[other][before] = total / (left.length + right.length);
    }
    clusters.set(before, [...left, ...right]);
  }
  return [...clusters.values()][0];
}

export function correlationMap(assets: string[], correlation: number[][]): Markup {
  const order = clusteredOrder(correlation);
  const span = Math.ceil(order.length / MOST_CELLS);
  const blocks = Array.from({ length: Math.ceil(order.length / span) }, (_, at) =>
    order.slice(at * span, (at + 1) * span),
  );
  const names = blocks.map(
    (block) => assets[block[0]].slice(0, LABEL.longest) + (block.length > 1 ? '…' : ''),
  );
  const font = Math.min(0.75, blocks.length / 36);
  const margin = font * (1 + LABEL.width * Math.max(...names.map(({ length }) => length)));
  const cells = blocks.flatMap((row, y) =>
    blocks.map((column, x) => {
      const value = mean(row.flatMap((i) => column.map((j) => correlation[i][j])));
      const shown = value.toFixed(2);
      return markup`<rect x="${x}" y="${y}" width="1" height="1" class="${value < 0 ? 'orange' : 'blue'}" fill-opacity="${(0.8 * Math.abs(value)).toFixed(2)}"><title>${names[y]}, ${names[x]}: ${shown}</title></rect>${
        blocks.length <= MOST_FIGURES &&
        markup`<text x="${x + 0.5}" y="${y + 0.5}" text-anchor="middle">${shown}</text>`
      }`;
    }),
  );
  const labels = names.map(
    (name, at) =>
      markup`<text x="${-font / 2}" y="${at + 0.5}" text-anchor="end">${name}</text><text transform="rotate(-90)" x="${font / 2}" y="${at + 0.5}">${name}</text>`,
  );
  const side = blocks.length + margin;
  return markup`<svg class="map" viewBox="${-margin} ${-margin} ${side} ${side}" font-size="${font}" role="img" aria-label="Correlations of ${assets.length} assets">${cells}${labels}</svg>`;
}
