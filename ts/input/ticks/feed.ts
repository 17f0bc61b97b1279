/** A source of ticks whose layout is known, ready to be cut into scans. */
import type { Attachment } from '../../engine/bindings.js';
import type { Meter } from '../formats/bytes.js';
import type { Clock, Layout, ScanInput } from './core.js';
import type { DecimalMark } from '../cells/numbers.js';

/** A mid quote, a trade, or the close of a bar. */
export const PRICE_KINDS = ['mid', 'trade', 'bar'] as const;
export type PriceKind = (typeof PRICE_KINDS)[number];

/** Where a table keeps what. */
export type Columns = Pick<Layout, 'time' | 'stamp' | 'sides' | 'symbol' | 'events' | 'scale'> & {
  decimal: DecimalMark;
};

/** All that was inferred of a table. It is plain data, so that every split of a file can be handed the same. */
export interface TableLayout {
  columns: Columns;
  /** How many columns there are, and their names. */
  width: number;
  header?: string[];
  priceKind: PriceKind;
  /** That of stamps which name none. */
  zone: string;
  /** Microseconds from a bar's stamp to its end. */
  delay: number;
  newestFirst: boolean;
  /** The symbol that a folder such as `symbol=…` gives. */
  partition?: string;
  /** About when its first tick is, in milliseconds. */
  start: number;
  /** Whether a trading day and a time of day make the stamp. */
  hasTradingDay: boolean;
  /** Whether lines marked as bids and asks are taken for trades, which holds only if there are no others. */
  sidesAreTrades?: boolean;
}

/** A part of a feed, between two of its `cuts`. */
export type Range = [start: number, end: number];

export interface Pace extends Meter {
  /** How many times the usual length a scan should have. Many symbols make short scans costly to join. */
  stretch: number;
}

export interface Job {
  input: ScanInput;
  attachment?: Attachment;
  /** Milliseconds on one core, roughly. */
  cost: number;
  /** How many times the usual length it has. */
  stretch?: number;
  /** Set where only a worker can do it. */
  onWorker?: boolean;
  /** Called once the attachment may be used again. */
  release?(): void;
}

export interface Feed {
  name: string;
  priceKind: PriceKind;
  /** The one symbol of its ticks, if that is known. */
  symbol?: string;
  /** Set where each tick has a symbol of its own, and all are wanted. */
  isMixed?: boolean;
  /** The file that holds it: itself, or an archive. */
  source?: string;
  isPacked?: boolean;
  layout?: TableLayout;
  clock: Clock;
  /** About when its first tick is, in milliseconds: enough to put feeds in order. */
  start: number;
  /** Absent for a stream. */
  size?: number;
  /** Milliseconds on one core, as far as is known. */
  cost: number;
  /** As "ticks.csv line 12", for a record counted from 0. */
  place(record: number): string;
  /** Places at which it can be cut into about so many parts, with its start and its end. */
  cuts?(parts: number): Promise<number[]>;
  jobs(pace: Pace, range?: Range): AsyncIterable<Job>;
}
