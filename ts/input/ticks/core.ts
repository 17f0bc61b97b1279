/** The plain data that crates/core/src/ticks takes and gives. Times are microseconds since 1970. */
import type { Core, Sent } from '../../engine/operations.js';

/** In microseconds. */
export const MILLISECOND = 1000;

export type Tick = [time: number, price: number];

export type Zone = Core.Zone;
export type Clock = Core.Clock;
export type Rules = Core.Rules;
export type StampFormat = Core.StampFormat;
export type Layout = Sent<Core.Layout>;
export type ScanInput = Sent<Core.ScanInput>;
export type Counts = Core.Counts;
export type Row = Omit<Core.Row, 'returns'>;

const UTC: Zone = { changes: [], offsets: [] };
/** For times that are instants already. */
export const INSTANTS: Clock = { zone: UTC, delay: 0, bars: false };

export const SKIPPED = [
  'noPrice',
  'nonPositive',
  'crossed',
  'spikes',
  'outsideSession',
  'otherSymbols',
  'otherEvents',
  'headers',
] as const;
export const COUNTS = [...SKIPPED, 'outOfOrder'] as const;

export const TICK_BYTES = 16;

export function noCounts(): Counts {
  return Object.fromEntries(COUNTS.map((name) => [name, 0])) as Counts;
}

export function addCounts(total: Counts, more: Counts): Counts {
  for (const name of COUNTS) total[name] += more[name];
  return total;
}

/** The doubles that the core has packed into bytes. */
export function doublesOf(bytes: Uint8Array): Float64Array {
  return new Float64Array(bytes.buffer, bytes.byteOffset, bytes.length / 8);
}

/** Some or all of one period: its kept ticks as pairs of doubles, or once it was measured, its row. */
export interface Part {
  start: number;
  ticks: number;
  high: number;
  low: number;
  /** The earliest and the latest tick. */
  first: Tick;
  last: Tick;
  points?: Uint8Array;
  row?: Row;
  /** Beside a row, for covariances: the ends of the grid's intervals and their returns, as pairs of doubles. */
  returns?: Uint8Array;
}

/** What a scan found of one symbol, or several scans that were joined. */
export interface Piece extends Core.Track {
  parts: Part[];
}
