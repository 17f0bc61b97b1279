/** A source of ticks whose layout is known, ready to be cut into scans. */
import type { Meter } from '../formats/bytes.js';
import type { Clock, ScanInput } from './core.js';

/** A mid quote, a trade, or the close of a bar. */
export const PRICE_KINDS = ['mid', 'trade', 'bar'] as const;
export type PriceKind = (typeof PRICE_KINDS)[number];

export interface Job {
  input: ScanInput;
  attachment?: Uint8Array;
  /** Milliseconds on one core, roughly. */
  cost: number;
  /** Set where only a worker can do it. */
  onWorker?: boolean;
  /** Called once the attachment may be used again. */
  release?(): void;
}

export interface Feed {
  name: string;
  priceKind: PriceKind;
  symbol?: string;
  /** Whether lines marked as bids and asks are taken for trades, which holds only if there are no others. */
  sidesAreTrades?: boolean;
  /** Whether a trading day and a time of day make the stamp. */
  hasTradingDay?: boolean;
  clock: Clock;
  /** About when its first tick is, in milliseconds: enough to put feeds in order. */
  start: number;
  /** Absent for a stream. */
  size?: number;
  /** Milliseconds on one core, as far as is known. */
  cost: number;
  /** As "ticks.csv line 12", for a record counted from 0. */
  place(record: number): string;
  jobs(meter: Meter): AsyncIterable<Job>;
}
