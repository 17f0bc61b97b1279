/** Seeded feeds, and the parts of a live row. */
import { live } from '../../ts/index.js';
import { seeded } from '../support/random.js';

export const START = Date.UTC(2021, 2, 1);
export const HOURLY = { period: '1h', sample: '1m', model: 'ewma', horizon: 2 };

/** Trades about 20 seconds apart. With `rough`: ties, small disorder, spikes and silences too. */
export function trades(length: number, symbols = ['A'], rough = false, seed = 1) {
  const { normal, uniform } = seeded(seed);
  const prices = symbols.map(() => 100);
  let now = START;
  return Array.from({ length }, () => {
    const [at, luck] = [Math.floor(uniform() ** 3 * symbols.length), rough ? uniform() : 1];
    now += luck < 0.05 ? 0 : luck < 0.051 ? 3_600_000 * (1 + 8 * uniform()) : 1 + 40_000 * uniform();
    if (luck > 0.02) prices[at] *= Math.exp(5e-4 * normal());
    const price = Number((prices[at] * (luck > 0.1 && luck < 0.103 ? 1.2 : 1)).toFixed(6));
    return {
      time: Math.round(now - (luck > 0.2 && luck < 0.23 ? 50_000 * uniform() : 0)),
      symbol: symbols[at],
      price,
    };
  });
}
type Trades = ReturnType<typeof trades>;

export const csvOf = (ticks: Trades) =>
  `time,symbol,price\n${ticks.map(({ time, symbol, price }) => `${time},${symbol},${price}\n`).join('')}`;

/** The items, cut at seeded places. */
export async function* pieces<Whole extends { length: number; slice(from: number, to: number): Whole }>(
  whole: Whole,
  longest: number,
  seed = 1,
) {
  const { uniform } = seeded(seed);
  for (let at = 0; at < whole.length;) yield whole.slice(at, (at += 1 + Math.floor(longest * uniform())));
}

export async function rowsOf(...args: Parameters<typeof live>) {
  const rows = [];
  for await (const row of live(...args)) rows.push(row);
  return rows;
}

const OWN = ['forecast', 'risk', 'warnings', 'skipped'];
/** In the order of `realized`. */
export const measuresOf = (rows: { symbol?: string }[]) =>
  rows
    .map((row) => Object.fromEntries(Object.entries(row).filter(([name]) => !OWN.includes(name))))
    .sort((a, b) => String(a.symbol).localeCompare(String(b.symbol)));
