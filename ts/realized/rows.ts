/** What `realized` returns. */
import { csvLine } from '../base/csv.js';
import type { Series } from '../series/series.js';
import type { Counts } from '../input/ticks/core.js';
import type { PriceKind } from '../input/ticks/feed.js';

/** The measures of one period, from decimal log returns. */
export interface RealizedPeriod {
  /** The trading date, or for a shorter period its start in ISO 8601. */
  time: string;
  /** With `symbol: 'all'`. */
  symbol?: string;
  open: number;
  high: number;
  low: number;
  close: number;
  ticks: number;
  /** The share of the period's trading hours that lay in no closure. */
  coverage: number;
  rv: number;
  /** The mean of RV on five evenly shifted grids. */
  rv_sub: number;
  bv: number;
  /** Null with fewer than three returns, as is `jump`. */
  medrv: number | null;
  rsv_down: number;
  rsv_up: number;
  rq: number;
  rk: number;
  /** Standard normal where there is no jump, and large where there is one. */
  jump: number | null;
  /** The log return across the closures that end in the period, which no measure includes. */
  overnight: number;
  /** The number of returns. */
  samples: number;
}

/** What `realized` read, and what it left out. */
export interface TickInput {
  /** Those that were used. */
  ticks: number;
  priceKind: PriceKind;
  symbol?: string;
  first: { time: string; price: number };
  last: { time: string; price: number };
  /** The lines that were left out, and how many for each reason. */
  skipped: number;
  reasons: Omit<Counts, 'outOfOrder'>;
  /** Ticks that were a little late, and were put in their place. */
  outOfOrder: number;
  notes: string[];
}

/** One symbol of a run with `symbol: 'all'`, as a run on it alone would give it. */
export interface RealizedSymbol extends Pick<Realized, 'input' | 'signature' | 'series'> {
  symbol: string;
}

/** Sums of products of the symbols' returns on the common grid. The diagonal is `rv`. */
export interface RealizedCovariance {
  /** In alphabetical order, as are the rows and columns of each matrix. */
  symbols: string[];
  /** A symbol with no tick in a period has nulls there. */
  periods: { time: string; matrix: (number | null)[][] }[];
}

/** What `realized` returns. */
export interface Realized {
  /** For all symbols together. */
  input: TickInput;
  /** By symbol, and then oldest first. */
  periods: RealizedPeriod[];
  /** With the option `signature`: the mean `rv` of a period at each sampling step. */
  signature?: { sample: string; rv: number }[];
  /** The periods as columns, for `fit` and `compare`. With several symbols, asking for it throws: each has its own. */
  series: Series;
  /** With `symbol: 'all'`, in alphabetical order. */
  symbols?: RealizedSymbol[];
  /** With the option `covariance`. */
  covariance?: RealizedCovariance;
}

const COLUMNS = [
  ...(['time', 'open', 'high', 'low', 'close', 'ticks', 'coverage', 'rv', 'rv_sub', 'bv', 'medrv'] as const),
  ...(['rsv_down', 'rsv_up', 'rq', 'rk', 'jump', 'overnight', 'samples'] as const),
];

/**
 * The periods as CSV at full precision, which `readSeries`, `forecast` and `compare` read as it is.
 *
 * @example
 * await writeFile('rv.csv', realizedCsv(await realized('ticks/')));
 */
export function realizedCsv({ periods }: Pick<Realized, 'periods'>): string {
  const [time, ...measures] = COLUMNS;
  const names = periods[0]?.symbol === undefined ? COLUMNS : ([time, 'symbol', ...measures] as const);
  return csvLine(names) + periods.map((period) => csvLine(names.map((name) => period[name]))).join('');
}

/**
 * Realized covariances as CSV: a row for each period, and a column `A_B` for each pair, the diagonal included.
 *
 * @example
 * const files = ['A', 'B'].map((name, seed) => ({ name, content: simulateTicks({ ticks: 5000, seed }) }));
 * const { covariance } = await realized(files, { covariance: true });
 * if (covariance) await writeFile('covariance.csv', covarianceCsv(covariance));
 */
export function covarianceCsv({ symbols, periods }: RealizedCovariance): string {
  const pairs = symbols.flatMap((first, at) => symbols.slice(at).map((second) => `${first}_${second}`));
  const lines = periods.map(({ time, matrix }) =>
    csvLine([time, ...matrix.flatMap((row, at) => row.slice(at))]),
  );
  return csvLine(['time', ...pairs]) + lines.join('');
}
