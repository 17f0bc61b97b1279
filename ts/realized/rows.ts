/** What `realized` returns. */
import { csvLine } from '../base/csv.js';
import type { Series } from '../series/series.js';
import type { Counts } from '../input/ticks/core.js';
import type { PriceKind } from '../input/ticks/feed.js';

/** The measures of one period, from decimal log returns. */
export interface RealizedPeriod {
  /** The trading date, or for a shorter period its start in ISO 8601. */
  time: string;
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

/** What `realized` returns. */
export interface Realized {
  input: TickInput;
  periods: RealizedPeriod[];
  /** With the option `signature`: the mean `rv` of a period at each sampling step. */
  signature?: { sample: string; rv: number }[];
  /** The periods as columns, for `fit` and `compare`. */
  series: Series;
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
  return csvLine(COLUMNS) + periods.map((period) => csvLine(COLUMNS.map((name) => period[name]))).join('');
}
