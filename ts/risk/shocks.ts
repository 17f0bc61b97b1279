/** Standardised returns, as historical simulation resamples them. */

/** No shock may hold more than this share of the variance of all, unless it is within so many standard deviations. */
const [LARGEST_SHARE, ALWAYS_ALLOWED] = [0.1, 8];

/** Shocks to resample. One that would swamp the rest, as the end of a peg does, is capped. */
export function boundedShocks(shocks: readonly number[]): Float64Array {
  const most = Math.max(ALWAYS_ALLOWED, Math.sqrt(LARGEST_SHARE * shocks.length));
  const bounded = new Float64Array(shocks);
  for (let i = 0; i < bounded.length; i++)
    if (Math.abs(bounded[i]) > most) bounded[i] = Math.sign(bounded[i]) * most;
  return bounded;
}
