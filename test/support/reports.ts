/** A simulated stock that reports once a quarter, with a jump overnight and a surge in volume. */
import { market } from './market.js';
import { seeded } from './random.js';

const QUARTER = 65;
export const FIRST_REPORT = 23;
/** The standard deviation of a jump, in usual daily ones. */
export const JUMP = 4;

/** The move comes `delay` rows after each event. `events` runs on for a year past the rows. */
export function reportingStock(length: number, delay = 0, seed = 1) {
  const all = market(length + 4 * QUARTER, seed);
  const { normal } = seeded(seed + 100);
  const jumps = (row: number) => row % QUARTER === FIRST_REPORT + delay;
  let factor = 1;
  const factors = all.time.map((_, row) => (factor *= jumps(row) ? Math.exp(0.01 * JUMP * normal()) : 1));
  const moved = (prices: number[]) => prices.slice(0, length).map((price, row) => price * factors[row]);
  const time = all.time.slice(0, length);
  return {
    bars: {
      time,
      prices: moved(all.prices),
      open: moved(all.open),
      high: moved(all.high),
      low: moved(all.low),
      volume: time.map((_, row) => 1e6 * Math.exp(0.3 * normal() + (jumps(row) ? 1.2 : 0))),
    },
    events: all.time.filter((_, row) => row % QUARTER === FIRST_REPORT),
    /** An index of the next day's true variance, as a trader who knew it would quote it. */
    implied: time.map((_, row) => 1600 * Math.sqrt(all.rv[row + 1])),
  };
}
