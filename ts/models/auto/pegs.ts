/** Leaving the rows of an earlier peg out of a fit: their tiny moves and final jump say nothing of the market since. */
import { smallest } from '../../base/vectors.js';
import { mean, quantile } from '../../base/math.js';

/** A row was pegged if its variance was under this share of both the sample's mean and the last year's median. */
const PEGGED = 1 / 40;
const YEAR = 250;

/** From the level of variance at each row, a function that puts a gap in a list wherever that row was pegged. */
export function withoutPegs(levels: Float64Array): (values: Float64Array) => Float64Array {
  const least = PEGGED * Math.min(mean(levels), quantile(levels.slice(-YEAR), 0.5));
  if (!(smallest(levels) < least)) return (values) => values;
  return (values) =>
    values.map((value, row) => (Math.min(levels[row], levels[row - 1] ?? least) < least ? NaN : value));
}
