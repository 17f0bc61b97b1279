/** Small tick files for tests. */
import { seeded } from '../support/random.js';

export const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
export const START = Date.UTC(2024, 0, 2);
export type Trade = [time: number, price: number];

export const tradesCsv = (trades: Trade[]) => `time,price\n${trades.map((trade) => `${trade}\n`).join('')}`;

/** Trades `step` apart, the first at `start`, with these log returns between them. */
export function fromReturns(returns: number[], start = START + HOUR, step = 5 * MINUTE): Trade[] {
  let level = 0;
  return [0, ...returns].map((value, at) => [start + at * step, 100 * Math.exp((level += value))]);
}

export const alternating = (length: number, size: number) =>
  Array.from({ length }, (_, at) => (at % 2 === 0 ? size : -size));

/** A random walk in whole cents, at uneven times. */
export function walk(length: number, meanWait: number, seed = 1): Trade[] {
  const { uniform } = seeded(seed);
  let [time, cents] = [START, 10_000];
  return Array.from({ length }, () => [
    (time += Math.ceil(2 * meanWait * uniform())),
    (cents += Math.round(6 * uniform() - 3)) / 100,
  ]);
}

/** The content in chunks that end at `cuts`. Like some real streams, it fills one buffer again and again. */
export async function* chunked(content: string | Uint8Array, cuts: number[]) {
  const bytes = Buffer.from(content);
  const [edges, buffer] = [[0, ...cuts.toSorted((a, b) => a - b), bytes.length], Buffer.alloc(bytes.length)];
  for (let at = 1; at < edges.length; at++)
    yield buffer.subarray(0, bytes.copy(buffer, 0, Math.min(edges[at - 1], bytes.length), edges[at]));
}
