/** Simulated panels, and the specifications that every test of the registry goes through. */
import { ESTIMATORS } from '../../ts/portfolio/registry.js';
import { seeded } from '../support/random.js';

const DAY = 86_400_000;
export const dayOf = (row: number) =>
  new Date(Date.UTC(2001, 0, 1) + (row + 2 * Math.floor(row / 5)) * DAY).toISOString().slice(0, 10);

/** Weekday prices with one common factor of changing volatility, and noisy realized covariances. A saved model was fitted on it. */
export function simulated(size: number, length: number, seed = 1) {
  const { normal } = seeded(seed);
  const symbols = Array.from({ length: size }, (_, i) => `S${i}`);
  const assets = Object.fromEntries(symbols.map((name) => [name, { prices: [] as number[] }]));
  const periods: { time: string; matrix: number[][] }[] = [];
  let logVariance = 0;
  for (let row = 0; row < length; row++) {
    logVariance = 0.97 * logVariance + 0.2 * normal();
    const moves = Array.from({ length: 16 }, () => {
      const common = Math.exp(logVariance / 2) * normal();
      return symbols.map((_, i) => 0.002 * ((0.6 + (i % 4) / 4) * common + (1 + (i % 3) / 3) * normal()));
    });
    const total = (term: (move: number[]) => number) => moves.reduce((sum, move) => sum + term(move), 0);
    symbols.forEach((name, i) =>
      assets[name].prices.push((assets[name].prices.at(-1) ?? 50 + i) * Math.exp(total((move) => move[i]))),
    );
    periods.push({
      time: dayOf(row),
      matrix: symbols.map((_, i) => symbols.map((_, j) => total((move) => move[i] * move[j]))),
    });
  }
  return { time: periods.map(({ time }) => time), assets, covariance: { symbols, periods } };
}
type Simulated = ReturnType<typeof simulated>;

export function rowsOf({ time, assets, covariance }: Simulated, start: number, end?: number): Simulated {
  return {
    time: time.slice(start, end),
    assets: Object.fromEntries(
      Object.entries(assets).map(([name, { prices }]) => [name, { prices: prices.slice(start, end) }]),
    ),
    covariance: { ...covariance, periods: covariance.periods.slice(start, end) },
  };
}

/** The prices alone, with one asset's changed. */
export function changed(
  { time, assets }: Simulated,
  name: string,
  change: (price: number, row: number, all: number[]) => number,
) {
  return { time, assets: { ...assets, [name]: { prices: assets[name].prices.map(change) } } };
}

/** A saved model for each specification, with its figures. */
export const PORTFOLIOS = 'test/fixtures/portfolios.json';

const NAMES = ESTIMATORS.map(({ name }) => name);
export const SPECS = [
  ...NAMES,
  'shrinkage:method=linear',
  'dcc:corrected=true,asymmetric=true,dist=t,margins=gjr',
  'dcc:likelihood=composite,shrink=true',
];
export const OF_PRICES = SPECS.filter((spec) => spec !== 'har');
