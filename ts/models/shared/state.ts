/** Pieces that the states of many models share. */

/** How many standardised returns a model keeps for filtered historical simulation: ten years of days. */
export const KEPT_SHOCKS = 2500;

/** The last `length` values of `kept` followed by `added`. */
export function appendRecent(kept: readonly number[], added: ArrayLike<number>, length: number): number[] {
  // The usual case in a backtest, where a push would copy the list into a larger one.
  if (kept.length === length && length > 0 && added.length === 1) return kept.slice(1).concat([added[0]]);
  const recent = kept.slice(Math.max(0, kept.length + added.length - length));
  for (let i = Math.max(0, added.length - length); i < added.length; i++) recent.push(added[i]);
  return recent;
}

/**
 * The `kept` shocks, followed by each return divided by the volatility forecast for it. Rows with no return or no
 * forecast are left out.
 */
export function appendShocks(
  kept: readonly number[],
  returns: ArrayLike<number>,
  variance: ArrayLike<number>,
): number[] {
  const added: number[] = [];
  // From the end, as earlier ones would only be dropped.
  for (let i = returns.length - 1; i >= 0 && added.length < KEPT_SHOCKS; i--) {
    const shock = returns[i] / Math.sqrt(variance[i]);
    if (Number.isFinite(shock)) added.push(shock);
  }
  added.reverse();
  return appendRecent(kept, added, KEPT_SHOCKS);
}
