/** The kinds of figure that several papers have. */
import { pick } from '../../base/math.js';
import type { Rows } from '../../series/series.js';
import type { Axis, Outcome, Plot } from '../paper.js';

/** A loss that falls by more than this factor is drawn on a log scale. */
const WIDE = 10;

/** The dates of the rows at `indices`, or their numbers. */
export function axisOf({ time, intraday }: Pick<Rows, 'time' | 'intraday'>, indices: number[]): Axis {
  if (!time) return { label: 'Row', kind: 'count', values: indices.map((row) => row + 1) };
  const values = pick(time, indices);
  return intraday ? { label: 'Time, UTC', kind: 'time', values } : { label: 'Date', kind: 'date', values };
}

/** Of the rows from `first` on. */
export function axisFrom(rows: Rows, first: number): Axis {
  return axisOf(
    rows,
    Array.from({ length: rows.length - first }, (_, i) => first + i),
  );
}

/** `history` is the least `loss` after each `step` of a search. */
export function convergence(history: number[], step: string, loss: string, caption: string): Plot {
  return {
    title: "The search's convergence",
    caption,
    x: { label: step, kind: 'count', values: history.map((_, i) => i + 1) },
    y: { label: loss, log: history.some((value) => value > WIDE * history[history.length - 1]) },
    lines: [{ values: history }],
  };
}

/** A model's test error at each number of hidden units, as a figure and as a row of a table. */
export function errorBySize(
  sizes: number[],
  errors: number[],
  metric: string,
  caption: string,
): Required<Pick<Outcome, 'plots' | 'tables'>> {
  const x: Axis = { label: 'Hidden units', kind: 'count', values: sizes };
  return {
    plots: [{ title: 'Error by size', caption, x, y: { label: metric }, lines: [{ values: errors }] }],
    tables: [{ title: `${metric} by hidden units`, header: sizes.map(String), rows: [errors] }],
  };
}
