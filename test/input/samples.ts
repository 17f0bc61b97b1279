/** A small series of our own, and ways to write it. */
import { expect } from 'vitest';
import { type ReadOptions, readSeries, type Source } from '../../ts/index.js';
import { seeded } from '../support/random.js';

const DAY = 86_400_000;

export interface Bar {
  time: number;
  /** YYYY-MM-DD and its parts. */
  iso: string;
  y: string;
  m: string;
  d: string;
  open: number;
  high: number;
  low: number;
  close: number;
  volume: number;
}

/** Weekday bars of a random walk, in cents. */
export function makeBars(length: number, { seed = 1, start = Date.UTC(2021, 0, 4), level = 1500 } = {}) {
  const { normal, uniform } = seeded(seed);
  const cents = (value: number) => Math.round(100 * value) / 100;
  const bars: Bar[] = [];
  for (let time = start, close = level; bars.length < length; time += DAY) {
    if ([0, 6].includes(new Date(time).getUTCDay())) continue;
    const open = cents(close * (1 + 0.001 * normal()));
    close = cents(open * (1 + 0.01 * normal()));
    const high = cents(Math.max(open, close) * (1.001 + 0.004 * uniform()));
    const low = cents(Math.min(open, close) * (0.999 - 0.004 * uniform()));
    const iso = new Date(time).toISOString().slice(0, 10);
    const [y, m, d] = iso.split('-');
    bars.push({ time, iso, y, m, d, open, high, low, close, volume: Math.round(1e6 * Math.exp(normal())) });
  }
  return bars;
}

export const BARS = makeBars(40);

/** A header, if any, and a line for each bar. */
export const lines = (header: string, line: (bar: Bar, index: number) => unknown, bars = BARS) =>
  `${header && `${header}\n`}${bars.map(line).join('\n')}\n`;

export const PLAIN = lines('date,close', (bar) => `${bar.iso},${bar.close}`);

/** `PLAIN` with its line `number` rewritten. */
export const withLine = (number: number, rewrite: (line: string) => string) =>
  PLAIN.split('\n')
    .map((line, index) => (index + 1 === number ? rewrite(line) : line))
    .join('\n');

/** Asserts that a file gives the dates and closes of `bars`. */
export async function expectBars(source: Source, options?: ReadOptions, bars = BARS) {
  const series = await readSeries(source, options);
  expect(Array.from(series.prices!)).toEqual(bars.map(({ close }) => close));
  expect(Array.from(series.time!)).toEqual(bars.map(({ time }) => time));
  return series;
}

export const notesOf = async (source: Source, options?: ReadOptions) =>
  (await readSeries(source, options)).input.notes.join('\n');
