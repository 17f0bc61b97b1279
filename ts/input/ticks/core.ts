/** The plain data that crates/core/src/ticks takes and gives. Times are microseconds since 1970. */
import type { DateOrder } from '../cells/dates.js';

/** In microseconds. */
export const MILLISECOND = 1000;

export type Tick = [time: number, price: number];

export interface Zone {
  changes: number[];
  offsets: number[];
}

export interface Rules {
  calendar: { zone: Zone; dayStart: number; period: number; sessions: [open: number, close: number][] };
  sample: number;
  maxGap: number;
  maxDisorder: number;
  spike?: number;
  signature: number[];
}

export interface Clock {
  zone: Zone;
  delay: number;
  bars: boolean;
}

export const UTC: Zone = { changes: [], offsets: [] };
/** For times that are instants already. */
export const INSTANTS: Clock = { zone: UTC, delay: 0, bars: false };

export type StampFormat =
  { epoch: number | null } | { written: [DateOrder, zoned: boolean, clockDigits: number] };

export interface Layout {
  separator: number;
  decimal: number;
  fields: [least: number, most: number];
  time: [date: number, clock: number];
  stamp: StampFormat;
  sides: [bid: number, ask: number];
  symbol?: { column: number; name: string; chosen: boolean };
  lexicon: Record<'spellings' | 'months' | 'fillers' | 'zones' | 'missing' | 'blanks' | 'units', string>;
}

/** The core's `Record`: a line as it was parsed, before it is cleaned. */
export type RawRecord = [
  line: number,
  earlier: number,
  later: number,
  bid: number | null,
  ask: number | null,
  bar: boolean,
];

export interface Carry {
  settled: boolean;
  bid: number | null;
  ask: number | null;
  previous: number | null;
  latest: number | null;
  recent: Tick[];
  judged: number;
}

export type ScanInput =
  | { text: [Layout, range: [path: string, start: number, end: number] | null] }
  | { bi5: [start: number, scale: number] }
  | 'columns'
  | { records: [RawRecord[], Carry, last: boolean] };

export const SKIPPED = [
  'noPrice',
  'nonPositive',
  'crossed',
  'spikes',
  'outsideSession',
  'otherSymbols',
  'headers',
] as const;
export const COUNTS = [...SKIPPED, 'outOfOrder'] as const;
export type Counts = Record<(typeof COUNTS)[number], number>;

export interface Fault {
  cause: 'time' | 'price' | 'fields' | 'symbol' | 'longLine' | 'binary' | 'disorder' | 'archive';
  line: number;
  found: string;
}

export interface Row {
  date: number;
  coverage: number;
  overnight: number;
  subsampled: number;
  measures: Record<'samples' | 'rv' | 'bv' | 'rsv_down' | 'rsv_up' | 'rq' | 'rk', number> &
    Record<'medrv' | 'jump', number | null>;
  signature: number[];
}

export const TICK_BYTES = 16;

/** Some or all of one period: its kept ticks as pairs of doubles, or once it was measured, its row. */
export interface Part {
  start: number;
  ticks: number;
  high: number;
  low: number;
  first: Tick;
  last: Tick;
  points?: Uint8Array;
  row?: Row;
}

export interface Piece {
  head: RawRecord[];
  parts: Part[];
  counts: Counts;
  earliest: [line: number, time: number] | null;
  carry: Carry;
}

export interface Scan extends Piece {
  lines: number;
  fault: Fault | null;
}
