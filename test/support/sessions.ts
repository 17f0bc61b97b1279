/** Intraday bars, timed from an exchange's published hours by the host's own rules for time zones. */
import { offsetsIn } from '../../ts/input/cells/zones.js';
import { DAY, MINUTE } from '../../ts/series/time.js';
import { seeded } from './random.js';

export interface Hours {
  zone: string;
  minutes: number;
  /** The first and last stamp of each part of a day. Hours past 24 are in the next day, and below 0 in the last. */
  parts: [string, string][];
  weekdays?: number[];
}

const minuteOf = (clock: string) => 60 * parseInt(clock) + Number(clock.slice(-2));

/** The stamps of each trading day among `days` calendar days, in UTC. */
export function tradingDays(
  { zone, minutes, parts, weekdays = [1, 2, 3, 4, 5] }: Hours,
  from: string,
  days: number,
) {
  const offsetAt = offsetsIn(zone);
  return Array.from({ length: days }, (_, i) => Date.parse(from) + i * DAY)
    .filter((date) => weekdays.includes(new Date(date).getUTCDay()))
    .map((date) => {
      const midnight = date - offsetAt(date + DAY / 2);
      return parts.flatMap(([first, last]) => {
        const length = Math.floor((minuteOf(last) - minuteOf(first)) / minutes) + 1;
        return Array.from({ length }, (_, bar) => midnight + MINUTE * (minuteOf(first) + bar * minutes));
      });
    });
}

/** Prices on a walk whose steps have the given volatility. */
export function walk(time: number[], volatility: (row: number) => number = () => 1e-3, seed = 1) {
  const { normal } = seeded(seed);
  let level = 0;
  return { time, prices: time.map((_, row) => 100 * Math.exp((level += volatility(row) * normal()))) };
}

const NEW_YORK = 'America/New_York';
export const MARKETS = {
  'New York, 5 minutes': { zone: NEW_YORK, minutes: 5, parts: [['09:35', '16:00']] },
  'New York, 1 minute': { zone: NEW_YORK, minutes: 1, parts: [['09:30', '15:59']] },
  'New York, hours from the half hour': { zone: NEW_YORK, minutes: 60, parts: [['09:30', '15:30']] },
  'New York, hours and a short last bar': {
    zone: NEW_YORK,
    minutes: 60,
    parts: [
      ['10:30', '15:30'],
      ['16:00', '16:00'],
    ],
  },
  'New York, 65 minutes': { zone: NEW_YORK, minutes: 65, parts: [['09:30', '14:55']] },
  'Tokyo, with lunch': {
    zone: 'Asia/Tokyo',
    minutes: 15,
    parts: [
      ['09:00', '11:15'],
      ['12:30', '14:45'],
    ],
  },
  'Shanghai, hours with lunch': {
    zone: 'Asia/Shanghai',
    minutes: 60,
    parts: [
      ['10:30', '11:30'],
      ['14:00', '15:00'],
    ],
  },
  'Sydney, across midnight': { zone: 'Australia/Sydney', minutes: 15, parts: [['10:00', '15:45']] },
  'futures, 23 hours': { zone: NEW_YORK, minutes: 30, parts: [['-6:00', '16:30']] },
  FX: { zone: NEW_YORK, minutes: 15, parts: [['-7:00', '16:45']] },
  crypto: { zone: 'UTC', minutes: 30, parts: [['00:00', '23:30']], weekdays: [0, 1, 2, 3, 4, 5, 6] },
} satisfies Record<string, Hours>;
