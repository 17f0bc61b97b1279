/** The features that `auto` takes from beyond a series' own prices. They are defined in the core's `signals`. */
import * as v from 'valibot';
import { ln } from '../../base/math.js';
import { finite, notNegative, oneOf } from '../../base/options.js';
import { call } from '../../engine/call.js';
import type { RunOptions } from '../../engine/context.js';
import type { Core } from '../../engine/operations.js';
import { lastRows } from '../../series/rows.js';
import { JOINED, type Rows } from '../../series/series.js';
import { isMostlyMeasured } from '../shared/proxy.js';

export const SIGNALS = ['volume', 'jumps', ...JOINED] as const;

/** The features of each, in the core's order. */
export const SIGNAL_FEATURES: Record<Core.SignalKind, string[]> = {
  volume: ['volume0', 'volume3'],
  jumps: ['jumps0', 'jumps4'],
  implied: ['impliedGap60', 'impliedGap1000', 'implied2', 'implied20'],
  market: ['marketGap60', 'market1.5', 'marketMove2', 'marketMove8'],
};

/** A signal is used if half of these last rows have it. */
const RECENT_ROWS = 250;
/** An index that moves by more, in logs, was rebased. */
const LARGEST_MARKET_MOVE = 0.3;

export const signalsSchema = v.object({
  /** `Signal` of the core. */
  memories: v.array(
    v.object({
      kind: oneOf(SIGNALS),
      count: notNegative,
      last: finite,
      missed: notNegative,
      means: v.strictTuple([finite, finite, finite, finite, finite, finite]),
      features: v.strictTuple([finite, finite, finite, finite]),
    }),
  ),
  /** The market's last price, or 0. */
  market: notNegative,
});
export type Signals = v.InferOutput<typeof signalsSchema>;

/** Within a day, volume mostly repeats the time of day. */
export function chooseSignals(all: Rows): Core.SignalKind[] {
  const rows = lastRows(all, RECENT_ROWS);
  return SIGNALS.filter((name) =>
    name === 'jumps' ? !!rows.time : isMostlyMeasured(rows[name]) && !(name === 'volume' && rows.intraday),
  );
}

/** What the signals are set against, for each row. */
interface Background {
  level: number[];
  /** The share of the row's variance that was a jump. */
  jumps: Float64Array;
  pattern?: Float64Array;
}

/** Runs on from `before`, or from rest. A column that the rows lack counts as not known. */
export async function followSignals(
  before: Signals | undefined,
  kinds: Core.SignalKind[],
  rows: Rows,
  { level, jumps, pattern }: Background,
  options: RunOptions,
): Promise<{ signals: Signals; columns: number[][] }> {
  let market = before?.market ?? 0;
  const valuesOf = (kind: Core.SignalKind): Float64Array => {
    const values = kind === 'jumps' ? jumps : (rows[kind] ?? jumps.map(() => NaN));
    // Volume goes with about the square root of variance, so a quiet weekday's is no surprise.
    if (kind === 'volume' && pattern) return values.map((volume, row) => volume / Math.sqrt(pattern[row]));
    if (kind !== 'market') return values;
    return values.map((price) => {
      const change = ln(price / market);
      market = price || market;
      return Math.abs(change) < LARGEST_MARKET_MOVE ? change : NaN;
    });
  };
  const cost = 1e-4 * level.length * kinds.length;
  const [memories, columns] = await call(
    'logLinear.signals',
    [before?.memories, kinds, kinds.map(valuesOf), level],
    options,
    cost,
  );
  return { signals: { memories, market }, columns };
}
