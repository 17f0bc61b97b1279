/** One pass over the feeds: several scans run at once, and their pieces are joined in order. */
import { count } from '../base/text.js';
import { call, threadCount, WORTH_STARTING } from '../engine/call.js';
import { type Context, quiet } from '../engine/context.js';
import type { Rules } from '../input/ticks/core.js';
import type { Origin } from '../input/ticks/faults.js';
import { DamagedArchive } from '../input/formats/gzip.js';
import type { Meter } from '../input/formats/bytes.js';
import type { Feed, Job } from '../input/ticks/feed.js';
import { BYTE_COST } from '../input/ticks/text/lines.js';
import type { Opened } from '../input/ticks/sources.js';
import type { Summary } from './summary.js';

/** Scans in flight for each thread, so that none waits while a piece is joined. */
const QUEUED = 2;

function rateText(lines: number, milliseconds: number): string {
  const millions = (value: number): string => (value / 1e6).toFixed(1);
  return `${count(lines)} lines, ${millions((1000 * lines) / Math.max(1, milliseconds))} million a second`;
}

/** For a large file, the workers start while its layout is being found. A failure shows in the pass. */
export function warmUp(sources: Opened[], rules: Rules, context: Context): void {
  if (sources.some((source) => 'bytes' in source && (source.bytes.size ?? 0) * BYTE_COST >= WORTH_STARTING))
    call('ticks.measure', [rules, []], quiet(context), WORTH_STARTING).catch(() => undefined);
}

export async function runPass(
  feeds: Feed[],
  rules: Rules,
  summary: Summary,
  context: Context,
): Promise<void> {
  const total = feeds.reduce((sum, { size }) => sum + (size ?? NaN), 0);
  const expected = feeds.reduce((sum, { cost }) => sum + cost, 0);
  const [meter, started]: [Meter, number] = [{ bytes: 0 }, performance.now()];
  const pending: (() => Promise<void>)[] = [];
  let [spent, allLines] = [0, 0];

  const launch = (feed: Feed, job: Job, origin: Origin & { lines: number }): void => {
    // No one scan is worth starting the workers, so the cost of all of them decides.
    spent += job.cost;
    const cost = job.onWorker || Math.max(expected, spent) >= WORTH_STARTING ? WORTH_STARTING : 0;
    const scanning = call('ticks.scan', [rules, feed.clock, job.input], quiet(context), cost, job.attachment);
    // It is awaited in its turn, unless another error comes first.
    scanning.catch(() => undefined);
    const read = meter.bytes;
    pending.push(async () => {
      const scan = await scanning;
      job.release?.();
      await summary.add(scan, origin);
      origin.lines += scan.lines;
      allLines += scan.lines;
      const stage = rateText(allLines, performance.now() - started);
      context.onProgress?.({ fraction: Math.min(1, read / total || 0), stage });
    });
  };
  const joinUntil = async (left: number): Promise<void> => {
    while (pending.length > left) await pending.shift()?.();
  };

  for (const feed of feeds) {
    const origin = {
      lines: 0,
      symbol: feed.symbol,
      hasTradingDay: feed.hasTradingDay,
      place: (line: number) => feed.place(origin.lines + line),
    };
    try {
      for await (const job of feed.jobs(meter)) {
        launch(feed, job, origin);
        await joinUntil(QUEUED * threadCount(context));
      }
    } catch (error) {
      if (!(error instanceof DamagedArchive)) throw error;
      await joinUntil(0);
      throw new DamagedArchive(origin.place(0));
    }
  }
  await joinUntil(0);
}
