/** Sizes past which a request is refused at once. Each is far above real use. */
export const LIMITS = {
  rows: 10_000_000,
  columns: 20_000,
  /** Rows times columns. */
  cells: 100_000_000,
  /** Characters in one line of a price file. */
  lineLength: 1_000_000,
  /** Bytes in a price file: about the longest text that JavaScript can hold. */
  fileBytes: 500_000_000,
  /** Bytes that a packed price file may unpack to. */
  unpackedBytes: 250_000_000,
  /** Bytes in a price file of JSON. Parsed, it takes several times as much memory. */
  jsonBytes: 100_000_000,
  /** Ticks of one period that the sampling grid can see. They are held until the period is measured. */
  periodTicks: 25_000_000,
  /** Symbols in one run of `realized`. The core has the same number. */
  symbols: 50_000,
  /** Returns on the grid that are held for covariances, and the covariances of all periods. */
  gridReturns: 100_000_000,
  covariances: 20_000_000,
  /** Assets in a panel, and their number squared times the horizon. */
  assets: 1000,
  covarianceSteps: 1_000_000_000,
  simulatedTicks: 1_000_000_000_000,
  horizon: 10_000,
  paths: 10_000_000,
  /** Paths times horizon, in one simulation. */
  simulatedSteps: 2_000_000_000,
  /** Lags of one kind in a GARCH or ARMA model. */
  order: 50,
  threads: 256,
  /** Repeats of a random search. */
  runs: 1000,
  /** Models in one comparison, and the resamples of its bootstrap. */
  comparedModels: 100,
  replications: 100_000,
  /** The matrix of a learner. */
  matrixRows: 1_000_000,
  matrixColumns: 1000,
  matrixValues: 20_000_000,
  /** The estimated size of a trained forest. */
  forestBytes: 300_000_000,
} as const;
