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

export const UTC: Zone = { changes: [], offsets: [] };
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

/** Some or all of one period: its kept ticks as pairs of doubles, or once it was measured, its row. */
export interface Part extends Omit<Core.Part, 'points'> {
  points?: Uint8Array;
  row?: Core.Row;
}

/** What a scan found, or several that were joined. */
export interface Piece extends Omit<Core.Piece, 'parts' | 'lines' | 'fault'> {
  parts: Part[];
}
