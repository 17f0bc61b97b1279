/** What a list of cells says of its decimal mark. */
import { quantile } from '../../base/math.js';
import type { Cell } from '../grid.js';
import { decimalEvidence, type DecimalMark, parseNumber } from './numbers.js';

/** How many cells allow only a point, only a comma, or either with different values. */
export type Tally = Record<DecimalMark | 'either', number>;

/** Under the wrong mark, 998 and 1.002 are at least this far apart. */
const FAR_APART = 100;
/** This many cells that allow only one mark are enough to settle it. */
const FEW = 3;

export function tally(cells: Cell[], into: Tally = { '.': 0, ',': 0, either: 0 }): Tally {
  for (const cell of cells) {
    const evidence = typeof cell === 'string' ? decimalEvidence(cell) : undefined;
    if (evidence && evidence !== 'any') into[evidence]++;
  }
  return into;
}

/** The mark that has `margin` times the cells of the other. A lone total or typing error is too few. */
export function majorityMark(
  counts: Tally,
  margin: number,
  least = Math.min(FEW, counts.either / 10),
): DecimalMark | undefined {
  const wins = (mark: DecimalMark, other: DecimalMark): boolean =>
    counts[mark] >= least && counts[mark] > margin * counts[other];
  return wins('.', ',') ? '.' : wins(',', '.') ? ',' : undefined;
}

/** The mark under which 998 and 1.002, or 12 and 12.125, are of one size. */
export function bySize(cells: string[]): DecimalMark | undefined {
  const [whole, open] = ['any', 'either'].map((kind) =>
    cells.filter((cell) => decimalEvidence(cell) === kind),
  );
  const magnitudes = (texts: string[], mark: DecimalMark): number[] =>
    texts.map((text) => Math.abs(parseNumber(text, mark))).filter(Boolean);
  const plain = quantile(magnitudes(whole, '.'), 0.5);
  const apart = (mark: DecimalMark): number => {
    const ratio = quantile(magnitudes(open, mark), 0.5) / plain;
    return Math.max(ratio, 1 / ratio);
  };
  const [point, comma] = [apart('.'), apart(',')];
  return Math.max(point, comma) > FAR_APART ? (point < comma ? '.' : ',') : undefined;
}
