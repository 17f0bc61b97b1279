/** What the screen finds, and the tally that a model keeps of it. */
import * as v from 'valibot';
import { counter, finite, flag, oneOf } from '../../base/options.js';
import { COLUMNS } from '../series.js';
import { instant } from '../time.js';

/**
 * - `start`, `halt`: unchanged rows that open the series, or come later.
 * - `spike`, `split`, `jump`: the verdicts of jumps.ts.
 * - `bar`, `measure`: a wrong open, high or low, and a wrong realized measure.
 * - `outlier`: one of those that may be right, but is too far out to use.
 */
export const KINDS = ['start', 'halt', 'spike', 'split', 'jump', 'bar', 'outlier', 'measure'] as const;

const findingSchema = v.object({
  kind: oneOf(KINDS),
  /** Its first row, counted from 0 among all that were screened. */
  row: counter,
  time: v.optional(instant),
  /** The rows that it spans. */
  length: v.optional(counter),
  column: v.optional(oneOf(COLUMNS)),
  /** The value at fault, and the one that it was held against. */
  value: v.optional(finite),
  against: v.optional(finite),
  /** Of a split: new shares for an old one. */
  ratio: v.optional(finite),
  /** Whether the model has taken it in as it stands. */
  kept: v.optional(flag),
});
export type Finding = v.InferOutput<typeof findingSchema>;

/** For each kind, the latest and how many there were. So a model that runs for years does not grow. */
export const tallySchema = v.record(oneOf(KINDS), v.object({ count: counter, latest: findingSchema }));
type Tally = v.InferOutput<typeof tallySchema>;

/** A finding on the latest one's row replaces it, as when a halt has grown longer. */
export function tallied(tally: Tally, latest: Finding): Tally {
  const before = tally[latest.kind];
  const count = (before?.count ?? 0) + Number(before?.latest.row !== latest.row);
  return { ...tally, [latest.kind]: { count, latest } };
}
