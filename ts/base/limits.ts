/** Sizes past which a request is refused at once. Each is far above real use. */
export const LIMITS = {
  rows: 10_000_000,
  horizon: 10_000,
  paths: 10_000_000,
  /** Paths times horizon, in one simulation. */
  simulatedSteps: 2_000_000_000,
  /** Lags of one kind in a GARCH or ARMA model. */
  order: 50,
  threads: 256,
  /** The matrix of a learner. */
  matrixRows: 1_000_000,
  matrixColumns: 1000,
  matrixValues: 20_000_000,
} as const;
