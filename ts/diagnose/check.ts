/** Checking the values and the lags that a test is given. */
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { integer } from '../base/options.js';
import { count } from '../base/text.js';
import { checkSamples, type Values } from '../evaluate/stats/samples.js';

const MOST_LAGS = 1000;
export const LAGS = v.optional(integer(1, MOST_LAGS));
export const LAGS_FROM_ZERO = v.optional(integer(0, MOST_LAGS));

/** The checked values of a test, as doubles. */
export function checkValues(owner: string, values: Values, least: number): Float64Array {
  checkSamples(owner, { values }, least);
  return new Float64Array(values);
}

export function checkLags(owner: string, lags: number | undefined, most: number, length: number): void {
  if (lags === undefined || lags <= most) return;
  const cause = `${owner} was asked for ${count(lags)} lags, and ${count(length)} values allow ${count(most)}.`;
  throw new VolcastError('TOO_FEW_ROWS', `${cause} Lower \`lags\`, or use a longer sample.`);
}
