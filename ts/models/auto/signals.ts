/** The features that `auto` takes from beyond a series' own prices. They are defined in the core's `signals`. */
import * as v from 'valibot';
import { followedBy, overRoots } from '../../base/vectors.js';
import { ln } from '../../base/math.js';
import { finite, notNegative, oneOf, positive } from '../../base/options.js';
import { call } from '../../engine/call.js';
import type { RunOptions } from '../../engine/context.js';
import type { Core } from '../../engine/operations.js';
import { lastRows, sliceRows } from '../../series/rows.js';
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

const positionSchema = v.object({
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
type Position = v.InferOutput<typeof positionSchema>;

export const signalsSchema = v.object({
  ...positionSchema.entries,
  /** With a joined series: where they stood before the last row, and its level, so that a late value can be taken in. */
  before: v.optional(v.object({ ...positionSchema.entries, level: positive })),
});
export type Signals = v.InferOutput<typeof signalsSchema>;

const isJoined = (kind: Core.SignalKind): boolean => kind === 'implied' || kind === 'market';

/** Within a day, volume mostly repeats the time of day. */
export function chooseSignals(all: Rows): Core.SignalKind[] {
  const rows = lastRows(all, RECENT_ROWS);
  return SIGNALS.filter((name) =>
    name === 'jumps' ? !!rows.time : isMostlyMeasured(rows[name]) && !(name === 'volume' && rows.intraday),
  );
}

/** What the signals are set against, for each row. */
interface Background {
  level: Float64Array;
  /** The share of the row's variance that was a jump. */
  jumps: Float64Array;
  pattern?: Float64Array;
}

async function run(
  before: Position | undefined,
  kinds: Core.SignalKind[],
  rows: Rows,
  { level, jumps, pattern }: Background,
  options: RunOptions,
): Promise<{ signals: Position; columns: Float64Array[] }> {
  let market = before?.market ?? 0;
  const valuesOf = (kind: Core.SignalKind): Float64Array => {
    const values = kind === 'jumps' ? jumps : (rows[kind] ?? jumps.map(() => NaN));
    // Volume goes with about the square root of variance, so a quiet weekday's is no surprise.
    if (kind === 'volume' && pattern) return overRoots(values, pattern);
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

/** Runs on from `from`, or from rest. A column that the rows lack counts as not known. */
export async function followSignals(
  from: Signals | undefined,
  kinds: Core.SignalKind[],
  rows: Rows,
  background: Background,
  options: RunOptions,
): Promise<{ signals: Signals; columns: Float64Array[] }> {
  if (!kinds.some(isJoined) || rows.length === 0) return run(from, kinds, rows, background, options);
  const { level, jumps, pattern } = background;
  const part = (before: Position | undefined, start: number, end: number): ReturnType<typeof run> => {
    const within = {
      level: level.slice(start, end),
      jumps: jumps.subarray(start, end),
      pattern: pattern?.subarray(start, end),
    };
    return run(before, kinds, sliceRows(rows, start, end), within, options);
  };
  const last = rows.length - 1;
  const earlier = from && last === 0 ? { signals: from, columns: [] } : await part(from, 0, last);
  const { memories, market } = earlier.signals;
  const { signals, columns } = await part(earlier.signals, last, rows.length);
  return {
    signals: { ...signals, before: { memories, market, level: level[last] } },
    columns: columns.map((values, j) =>
      earlier.columns[j] ? followedBy(earlier.columns[j], values) : values,
    ),
  };
}

/** The signals with the joined values of their last `row` taken in again, and their features. Nothing if none was late. */
export async function reviseSignals(
  { memories, market, before }: Signals,
  row: Rows,
  options: RunOptions,
): Promise<{ signals: Signals; features: number[] } | undefined> {
  // A market that moved was on time, and any other price of it now is only adjusted.
  const hasCome = ({ kind, last, missed }: Core.Signal): boolean =>
    kind === 'implied'
      ? !!row.implied?.[0] && (missed > 0 || row.implied[0] !== last)
      : kind === 'market' && missed > 0 && !!row.market?.[0] && row.market[0] !== market;
  if (!before || !memories.some(hasCome)) return undefined;
  const kinds = memories.map(({ kind }) => kind);
  const again = await run(
    before,
    kinds,
    row,
    { level: Float64Array.of(before.level), jumps: Float64Array.of(0) },
    options,
  );
  const revised = memories.map((memory, i) => (hasCome(memory) ? again.signals.memories[i] : memory));
  const isNewMarket = memories.some((memory) => memory.kind === 'market' && hasCome(memory));
  return {
    signals: { memories: revised, market: isNewMarket ? again.signals.market : market, before },
    features: revised.flatMap(({ kind, features }) => features.slice(0, SIGNAL_FEATURES[kind].length)),
  };
}
