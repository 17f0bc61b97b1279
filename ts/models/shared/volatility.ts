export interface Volatility {
  /** Per period, in the square of the returns' units. */
  variance: number;
  volatility: number;
  annualized: number;
}

/** A variance per period, with its square root and that root's annual equivalent. */
export function volatilityOf(variance: number, periodsPerYear: number): Volatility {
  return { variance, volatility: Math.sqrt(variance), annualized: Math.sqrt(variance * periodsPerYear) };
}
