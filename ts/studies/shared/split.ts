/** Dividing a study's rows into a training and a test set. */
import { VolcastError } from '../../base/errors.js';
import { count, plural } from '../../base/text.js';
import { timeOf } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import type { Setup } from '../paper.js';

/**
 * The first test row: the first on or after the date `split`, or else the one after `trainingShare` of the rows.
 * Throws if either side would have fewer rows than `least` asks for.
 */
export function firstTestRow(
  rows: Rows,
  split: number | undefined,
  trainingShare: number,
  least: { train: number; test: number },
): number {
  if (split !== undefined && !rows.time)
    throw new VolcastError(
      'INVALID_OPTION',
      'The series has no dates, so `split` cannot apply. Leave it out.',
    );
  const first =
    split === undefined
      ? Math.round(trainingShare * rows.length)
      : (rows.time?.filter((time) => time < split).length ?? 0);
  if (first >= least.train && rows.length - first >= least.test) return first;
  const needed = `The study needs at least ${plural(least.train, 'training row')} and ${plural(least.test, 'test row')}`;
  const remedy = split === undefined ? 'Use a longer sample.' : 'Move `split`, or use a longer sample.';
  const found = `${count(first)} and ${count(rows.length - first)}`;
  throw new VolcastError('TOO_FEW_ROWS', `${needed}, and has ${found}. ${remedy}`);
}

/** The sample of a study that tests from row `first` to the end. */
export function sampleOf(rows: Rows, first: number): Setup['sample'] {
  return { train: first, test: rows.length - first, ...(rows.time && { firstTest: timeOf(rows, first) }) };
}
