/** Cutting sources into splits that other machines can sum. Their layouts are found here, once for all. */
import { checkOptions } from '../base/options.js';
import { EVERY_SYMBOL } from '../input/dialect.js';
import type { Bytes } from '../input/formats/bytes.js';
import { feedsOf, type Handed } from '../input/ticks/feeds.js';
import type { Opened } from '../input/ticks/sources.js';
import { commonDescription } from './description.js';
import { OPTIONS, rulesOf, settingsOf } from './options.js';
import { type TickPartial, toPartial } from './partial/format.js';
import { sumTicks, tickOptions } from './sum-ticks.js';

/** Opening a file costs about as much as reading this many bytes of it. */
const OPENING_BYTES = 1 << 20;

/** The work of one task. It is plain JSON. */
export interface Split {
  /** The names of the sources that it reads. */
  sources: string[];
  /** Without them, it infers all itself. */
  feeds?: Handed[];
  notes: string[];
}

/** A file that can be cut gets at least `least` splits, and more so that each has about `bytes` at most. */
export async function planSplits(
  sources: { bytes: Bytes; found?: boolean }[],
  given: unknown,
  { least, bytes }: { least: number; bytes: number },
): Promise<Split[]> {
  const options = checkOptions('realized', OPTIONS, given);
  await rulesOf(settingsOf(options));
  const reading = tickOptions(options);
  const feeds = await feedsOf(sources, reading);
  commonDescription(feeds, reading.symbol === EVERY_SYMBOL);
  // Only a whole pass can settle whether bids and asks are trades.
  if (feeds.length === 0 || feeds.some(({ layout }) => layout?.sidesAreTrades))
    return [{ sources: sources.map((source) => source.bytes.name), notes: [] }];

  const splits: Required<Split>[] = [];
  let room = 0;
  for (const { name, source = name, symbol, layout, size = 0, cuts } of feeds) {
    const parts = Math.max(least, Math.ceil(size / bytes));
    const edges = (parts > 1 && (await cuts?.(parts))) || [];
    const ranges =
      edges.length > 2 ? edges.slice(1).map((end, at): Handed['range'] => [edges[at], end]) : [undefined];
    // Whole files that follow one another share a split. Those of mixed symbols need not follow for each symbol.
    const canShare = ranges.length === 1 && !layout?.columns.symbol?.chosen;
    for (const range of ranges) {
      if (!canShare || size > room) {
        splits.push({ sources: [], feeds: [], notes: [] });
        room = bytes;
      }
      const split = splits[splits.length - 1];
      if (!split.sources.includes(source)) split.sources.push(source);
      split.feeds.push({ name, symbol, layout, range });
      room = canShare ? room - size - OPENING_BYTES : -1;
    }
  }
  splits[0].notes = [...reading.notes];
  return splits;
}

export async function sumSplit(
  sources: Opened[],
  given: unknown,
  { feeds, notes }: Split,
): Promise<TickPartial> {
  const summed = await sumTicks(
    sources,
    { ...checkOptions('realized', OPTIONS, given), partial: true },
    feeds,
  );
  return toPartial({ ...summed, notes: [...new Set([...notes, ...summed.notes])] });
}
