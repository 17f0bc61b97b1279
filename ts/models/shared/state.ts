/** Pieces that the states of many models share. */

/** How many standardised returns a model keeps for filtered historical simulation: ten years of days. */
export const KEPT_SHOCKS = 2500;

/** The last `length` values of `kept` followed by `added`. */
export function appendRecent(kept: readonly number[], added: ArrayLike<number>, length: number): number[] {
  if (kept.length === length && added.length < length) {
    // The usual case in a backtest, where growing a shortened copy would allocate twice.
    const moved = kept.slice();
    const stays = length - added.length;
    for (let i = 0; i < stays; i++) moved[i] = kept[i + added.length];
    for (let i = stays; i < length; i++) moved[i] = added[i - stays];
    return moved;
  }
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
  for (let i = 0; i < returns.length; i++) {
    const shock = returns[i] / Math.sqrt(variance[i]);
    if (Number.isFinite(shock)) added.push(shock);
  }
  return appendRecent(kept, added, KEPT_SHOCKS);
}
