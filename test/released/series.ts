/** The series that saved models were fitted on. Add to them, and change none: the expected figures follow from them. */
import type { Series } from '../../ts/index.js';
import { market, rowsOf } from '../support/market.js';
import { seeded } from '../support/random.js';

const HOUR = 3_600_000;
/** The volatility of each trading hour from 09:00, against that of a day of the market. */
const HOURLY_VOLATILITY = [0.7, 0.4, 0.25, 0.2, 0.3, 0.5];

export const FIXTURE_MARKET = market(720);

const { time, prices, open, high, low, rv } = FIXTURE_MARKET;
const returns = prices.map((price, i) => Math.log(price / (prices[i - 1] ?? 100)));

function hourly(): Columns {
  const hours = HOURLY_VOLATILITY.length;
  let price = 100;
  return {
    time: returns.map((_, i) => time[Math.floor(i / hours)] + (9 + (i % hours)) * HOUR),
    prices: returns.map((value, i) => (price *= Math.exp(HOURLY_VOLATILITY[i % hours] * value))),
  };
}

/** `stress` knows something of the next row's variance, and `signal` of its return. */
function withRegressors(): Columns {
  const { normal } = seeded(2);
  const stress = rv.map((_, i) => 1e4 * (rv[i + 1] ?? rv[i]) * Math.exp(0.3 * normal()));
  const signal = returns.map((_, i) => 20 * (returns[i + 1] ?? 0) + normal());
  return { time, prices, stress, signal };
}

type Columns = Record<string, number[]>;

const SERIES = {
  market: FIXTURE_MARKET,
  closes: { time, prices },
  bars: { time, prices, open, high, low },
  rv: { time, rv },
  hourly: hourly(),
  regressors: withRegressors(),
  percent: { time, returns: returns.map((value) => 100 * value) },
  undated: { prices },
} satisfies Record<string, Columns>;

export type SeriesName = keyof typeof SERIES;

/** Rows `start` up to `end`, as the library takes them. */
export function seriesOf(name: SeriesName, start: number, end: number): Series {
  const { stress, signal, ...columns } = rowsOf<Columns>(SERIES[name], start, end);
  return stress ? { ...columns, regressors: { stress, signal } } : columns;
}
