/** Seeded quotes from a known process, as a stream of CSV. */
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { checkOptions, type Input, integer, numberWhere, oneOf } from '../base/options.js';
import { call } from '../engine/call.js';
import { quiet, RUN_OPTIONS } from '../engine/context.js';
import { parseTime } from '../series/time.js';
import { MILLISECOND } from '../input/ticks/core.js';
import { duration, microseconds } from '../input/ticks/options.js';

/** Part of what a seed means: each block has its own random stream. */
const BLOCK = 1 << 15;
const [START, END] = ['2020-01-01', Date.UTC(2199, 0)];
const FIRST_PRICE = 1.1;

const OPTIONS = {
  ...RUN_OPTIONS,
  ticks: integer(1, LIMITS.simulatedTicks),
  /** Annualized, over 365 days of 24 hours. */
  volatility: v.optional(
    numberWhere((value) => value > 0 && value <= 5, 'above 0 and at most 5'),
    0.1,
  ),
  /** The mean wait between two quotes. */
  interval: v.optional(duration('1ms', '1h', '100ms'), '100ms'),
  stamps: v.optional(oneOf(['epoch', 'iso']), 'epoch'),
};
/** The options of `simulateTicks`. */
export type SimulateTicksOptions = Input<typeof OPTIONS>;

/**
 * Quotes around a geometric Brownian motion that trades day and night from 2020-01-01, as chunks of CSV with
 * the columns `time,bid,ask`. A day's RV is about `volatility² / 365`. Memory does not grow with `ticks`.
 *
 * @example
 * const days = await realized(simulateTicks({ ticks: 1e6, seed: 7 }));
 */
export async function* simulateTicks(options: SimulateTicksOptions): AsyncGenerator<Uint8Array> {
  const checked = checkOptions('simulateTicks', OPTIONS, options);
  const { seed, ticks, volatility, stamps, onProgress } = checked;
  const interval = microseconds(checked.interval) / MILLISECOND;
  let [time, price] = [parseTime(START), FIRST_PRICE];
  if (time + ticks * interval > END)
    throw new VolcastError(
      'LIMIT_EXCEEDED',
      'The ticks would run past the year 2198. Give fewer, or a shorter `interval`.',
    );
  yield new TextEncoder().encode('time,bid,ask\n');
  let text: Uint8Array;
  for (let number = 0; number * BLOCK < ticks; number++) {
    const block = {
      seed,
      number,
      ticks: Math.min(BLOCK, ticks - number * BLOCK),
      time,
      price,
      volatility,
      interval,
    };
    [text, time, price] = await call('ticks.simulate', { ...block, iso: stamps === 'iso' }, quiet(checked));
    onProgress?.({ fraction: (number * BLOCK + block.ticks) / ticks });
    yield text;
  }
}
