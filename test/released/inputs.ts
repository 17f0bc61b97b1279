/** The files that commands and functions are run on, to see the fields of their results. */
import { seeded } from '../support/random.js';
import { FIXTURE_MARKET } from './series.js';

const MINUTE = 60_000;
const QUOTED_MINUTES = 3 * 24 * 60;

export function pricesCsv(): string {
  const { time, prices, ...others } = FIXTURE_MARKET;
  const columns = { close: prices, ...others };
  const lines = time.map((day, i) =>
    [new Date(day).toISOString().slice(0, 10), ...Object.values(columns).map((values) => values[i])].join(),
  );
  return [['date', ...Object.keys(columns)].join(), ...lines, ''].join('\n');
}

export function quotesCsv(): string {
  const { normal } = seeded(3);
  let bid = 100;
  const lines = Array.from({ length: QUOTED_MINUTES }, (_, i) => {
    bid *= Math.exp(3e-4 * normal());
    const time = new Date(FIXTURE_MARKET.time[0] + i * MINUTE).toISOString();
    return [time, bid.toFixed(4), (bid + 0.01).toFixed(4)].join();
  });
  return ['time,bid,ask', ...lines, ''].join('\n');
}
