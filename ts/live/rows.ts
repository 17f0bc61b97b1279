/** What `live` takes and gives. */
import type { Warning } from '../base/warnings.js';
import type { TickSource } from '../input/ticks/sources.js';
import type { ForecastStep } from '../models/api/forecast.js';
import type { RealizedPeriod } from '../realized/rows.js';
import type { RiskFigure } from '../risk/figures.js';

/** One trade, with `price`, or one quote, with `bid` and `ask`. */
export interface LiveTick {
  /** An epoch from seconds to nanoseconds, a `Date` or ISO 8601 text. */
  time: number | bigint | string | Date;
  price?: number | string;
  bid?: number | string;
  ask?: number | string;
  symbol?: string | number;
}

/** Whatever `realized` takes, or ticks one by one or in lists. */
export type LiveSource =
  | TickSource
  | readonly TickSource[]
  | Iterable<LiveTick>
  | AsyncIterable<LiveTick | readonly LiveTick[]>
  | ReadableStream<LiveTick>;

/** Ticks that came too late or twice, and messages that were no tick. */
export type Skipped = Record<'late' | 'repeats' | 'bad', number>;

/** One period, and what the model expects after it. */
export interface LiveRow extends RealizedPeriod {
  /** Empty until there are enough rows for the model. */
  forecast: ForecastStep[];
  risk: RiskFigure[];
  warnings: Warning[];
  /** Since the symbol's last row, if any was. A bad message has no symbol, and goes to the next row of any. */
  skipped?: Skipped;
  /** On a period that is still open, which has no forecast. */
  soFar?: true;
}

/** All that a run needs to go on after a restart. Store it as JSON: its other fields are the run's own business. */
export interface LiveState {
  formatVersion: number;
}
