/** Days that were barely open, as the Sunday evening of FX cut into UTC days. */
import { quantile } from '../../base/math.js';
import { plural } from '../../base/text.js';
import { type ColumnName, MEASURES } from '../../series/series.js';

export type Values = Partial<Record<ColumnName, Float64Array>>;

/** A day with less than this share of the usual coverage is a stub. */
const STUB = 0.25;

/** Adds row `at` to the next. A gap in the stub leaves the next row's figure as it is. */
function foldInto(values: Values, coverage: Float64Array, at: number): void {
  const join = (name: ColumnName, both: (stub: number, day: number) => number): void => {
    const column = values[name];
    if (column && !Number.isNaN(column[at])) column[at + 1] = both(column[at], column[at + 1]);
  };
  const [short, long] = [coverage[at], coverage[at + 1]];
  join('open', (stub) => stub);
  join('high', Math.max);
  join('low', Math.min);
  for (const name of ['returns', 'volume', ...MEASURES] as const)
    if (name !== 'rq') join(name, (stub, day) => stub + day);
  // Quarticity is n/3 · Σr⁴, and n grows with coverage.
  join('rq', (stub, day) => (short > 0 && long > 0 ? (stub / short + day / long) * (short + long) : day));
  coverage[at + 1] += short;
}

/** Folds each stub into the next row, in place, and returns the indices of the rows that remain. */
export function foldStubs(values: Values, coverage: Float64Array, notes: string[]): Uint32Array {
  const least = STUB * quantile(coverage.filter(Number.isFinite), 0.5);
  const isStub = Array.from(coverage, (covered) => covered < least);
  const lastWhole = isStub.lastIndexOf(false);
  const kept: number[] = [];
  for (let at = 0; at <= lastWhole; at++) {
    if (isStub[at]) foldInto(values, coverage, at);
    else kept.push(at);
  }
  const [folded, waiting] = [lastWhole + 1 - kept.length, coverage.length - 1 - lastWhole];
  const reason = 'with under a quarter of the usual coverage';
  if (folded > 0) notes.push(`Folded ${plural(folded, 'day')} ${reason} into the next.`);
  if (waiting > 0)
    notes.push(`Left out ${plural(waiting, 'day')} at the end ${reason}, and no next day to fold into.`);
  return Uint32Array.from(kept);
}

/** The last row's coverage over the usual. */
export function lastCoverage(coverage: Float64Array): number {
  return coverage[coverage.length - 1] / quantile(coverage.filter(Number.isFinite), 0.5);
}
