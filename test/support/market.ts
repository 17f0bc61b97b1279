/** A simulated market with every column that a model can ask for. Saved models were fitted on it, so its values stay. */
import { seeded } from './random.js';

const MOVES = 26;
const DAY = 86_400_000;

/** Weekday bars and realized measures under stochastic volatility with leverage. A fifth of the variance comes overnight. */
export function market(length: number, seed = 1) {
  const { normal } = seeded(seed);
  const names = [
    'time',
    'prices',
    'open',
    'high',
    'low',
    'rv',
    'rk',
    'bv',
    'medrv',
    'rq',
    'rsv_down',
    'rsv_up',
  ] as const;
  const series = Object.fromEntries(names.map((name) => [name, [] as number[]])) as Record<
    (typeof names)[number],
    number[]
  >;
  let [price, logVariance] = [100, 0];
  for (let day = 0; day < length; day++) {
    const volatility = 0.01 * Math.exp(logVariance / 2);
    const previous = price;
    const path = [(price *= Math.exp(Math.sqrt(0.2) * volatility * normal()))];
    const moves = Array.from({ length: MOVES }, () => Math.sqrt(0.8 / MOVES) * volatility * normal());
    for (const move of moves) path.push((price *= Math.exp(move)));
    const total = (term: (move: number, i: number) => number) =>
      moves.reduce((sum, move, i) => sum + term(move, i), 0);
    const rv = total((move) => move ** 2);
    const bv = (Math.PI / 2) * total((move, i) => Math.abs(move * (moves[i - 1] ?? 0)));
    const down = total((move) => Math.min(move, 0) ** 2);
    const row = {
      time: Date.UTC(2001, 0, 1) + (day + 2 * Math.floor(day / 5)) * DAY,
      prices: price,
      open: path[0],
      high: Math.max(...path),
      low: Math.min(...path),
      rv,
      rk: rv,
      bv,
      medrv: bv,
      rq: (MOVES / 3) * total((move) => move ** 4),
      rsv_down: down,
      rsv_up: Math.max(0, rv - down),
    };
    for (const name of names) series[name].push(row[name]);
    logVariance = 0.97 * logVariance - (0.1 * Math.log(price / previous)) / volatility + 0.15 * normal();
  }
  return series;
}

/** Rows `start` up to `end` of every column. */
export function rowsOf<Columns extends Record<string, number[]>>(
  series: Columns,
  start: number,
  end?: number,
) {
  return Object.fromEntries(
    Object.entries(series).map(([name, values]) => [name, values.slice(start, end)]),
  ) as Columns;
}
