/** One pass over the feeds: several scans run at once, and their pieces are joined in order. */
import { sum } from '../base/math.js';
import { count, quote } from '../base/text.js';
import { call, threadCount, WORTH_STARTING } from '../engine/call.js';
import { type Context, quiet } from '../engine/context.js';
import type { Core } from '../engine/operations.js';
import type { Rules } from '../input/ticks/core.js';
import { DamagedArchive } from '../input/formats/gzip.js';
import type { Feed, Job, Pace } from '../input/ticks/feed.js';
import { BYTE_COST } from '../input/ticks/text/lines.js';
import type { Opened } from '../input/ticks/sources.js';
import { SOLE, type Summary, unpackParts } from './summary.js';

/** Scans in flight for each thread, so that none waits while a piece is joined. */
const QUEUED = 2;
/** The bytes of finished scans that may wait for their turn, and the least that one counts for. */
const [MOST_WAITING, SCAN_BYTES] = [1 << 25, 1 << 12];
/** A scan is stretched once for so many symbols, at most so many times, and only while it keeps so few bytes. */
const [SYMBOLS_PER_STRETCH, MOST_STRETCH, MOST_KEPT] = [64, 8, 1 << 23];

/** A feed that is being read, or waits to be joined. */
interface Lane {
  feed: Feed;
  scans: Promise<Core.PackedScan>[];
  isRead: boolean;
  failure?: { error: unknown };
}

function rateText(lines: number, milliseconds: number): string {
  const millions = (value: number): string => (value / 1e6).toFixed(1);
  return `${count(lines)} lines, ${millions((1000 * lines) / Math.max(1, milliseconds))} million a second`;
}

function bytesOf({ tracks, parts }: Core.PackedScan): number {
  return SCAN_BYTES + tracks.length + parts.table.length + parts.points.length;
}

/** For large input, the workers start while its layout is being found. A failure shows in the pass. */
export function warmUp(sources: Opened[], rules: Rules, context: Context): void {
  const size = sum(sources.map((source) => ('bytes' in source ? (source.bytes.size ?? 0) : 0)));
  if (size * BYTE_COST >= WORTH_STARTING)
    call('ticks.measure', [rules, []], quiet(context), WORTH_STARTING).catch(() => undefined);
}

export class Pass {
  private readonly lanes: Lane[];
  private readonly pace: Pace = { bytes: 0, stretch: 1 };
  private readonly threads: number;
  private readonly sleepers: (() => void)[] = [];
  /** Milliseconds of scans: as far as was known at the start, and those launched so far. */
  private readonly expected: number;
  private spent = 0;
  private joining?: Lane;
  private reading = 0;
  private scanning = 0;
  private waitingBytes = 0;
  private hasEnded = false;

  /** With `bySymbol`, the ticks of each symbol are kept apart. */
  constructor(
    feeds: Feed[],
    private readonly rules: Rules,
    private readonly bySymbol: boolean,
    private readonly context: Context,
  ) {
    this.lanes = feeds.map((feed) => ({ feed, scans: [], isRead: false }));
    this.threads = threadCount(context);
    this.expected = sum(feeds.map(({ cost }) => cost));
  }

  async run(summaryOf: (feed: Feed) => Summary): Promise<void> {
    const total = sum(this.lanes.map(({ feed }) => feed.size ?? NaN));
    const started = performance.now();
    let lines = 0;
    const onScan = (scan: Core.PackedScan): void => {
      const stage = rateText((lines += scan.lines), performance.now() - started);
      this.context.onProgress?.({ fraction: Math.min(1, this.pace.bytes / total || 0), stage });
    };
    void this.readAll();
    try {
      for (const lane of this.lanes) await this.join(lane, summaryOf(lane.feed), onScan);
    } finally {
      this.hasEnded = true;
      this.wake();
    }
  }

  private wake(): void {
    for (const resolve of this.sleepers.splice(0)) resolve();
  }

  private sleep(): Promise<void> {
    return new Promise((resolve) => this.sleepers.push(resolve));
  }

  /** Unpacking one file keeps one thread busy, so packed feeds are read side by side. */
  private async readAll(): Promise<void> {
    for (const lane of this.lanes) {
      while (!this.hasEnded && this.reading >= (lane.feed.isPacked ? this.threads : 1)) await this.sleep();
      if (this.hasEnded) return;
      this.reading++;
      void this.read(lane);
    }
  }

  private async read(lane: Lane): Promise<void> {
    const most = QUEUED * this.threads;
    const mustWait = (): boolean =>
      this.scanning >= most ||
      (lane === this.joining ? lane.scans.length >= most : this.waitingBytes > MOST_WAITING);
    try {
      for await (const job of lane.feed.jobs(this.pace)) {
        while (!this.hasEnded && mustWait()) await this.sleep();
        if (this.hasEnded) break;
        lane.scans.push(this.launch(lane.feed, job));
        this.wake();
      }
    } catch (error) {
      lane.failure = { error };
    }
    lane.isRead = true;
    this.reading--;
    this.wake();
  }

  private launch({ clock }: Feed, job: Job): Promise<Core.PackedScan> {
    // No one scan is worth starting the workers, so the cost of all of them decides.
    this.spent += job.cost;
    const cost = job.onWorker || Math.max(this.expected, this.spent) >= WORTH_STARTING ? WORTH_STARTING : 0;
    const scanning = call(
      'ticks.scan',
      [this.rules, clock, job.input],
      quiet(this.context),
      cost,
      job.attachment,
    );
    const onEnd = (scan?: Core.PackedScan): void => {
      job.release?.();
      this.scanning--;
      if (scan) this.learnFrom(scan, job.stretch ?? 1);
      this.wake();
    };
    this.scanning++;
    // A failure is reported in its turn, unless another error comes first.
    scanning.then(onEnd, () => onEnd());
    return scanning;
  }

  private learnFrom(scan: Core.PackedScan, stretch: number): void {
    const [symbols, bytes] = [scan.symbols.length, bytesOf(scan)];
    this.waitingBytes += bytes;
    this.pace.stretch = Math.max(
      1,
      Math.min(symbols / SYMBOLS_PER_STRETCH, MOST_STRETCH, (stretch * MOST_KEPT) / (1 + bytes)),
    );
  }

  private overlapOf(lane: Lane): string {
    const { symbol, isMixed } = lane.feed;
    const earlier = this.lanes.slice(0, this.lanes.indexOf(lane));
    const before = earlier.findLast(({ feed }) => !this.bySymbol || feed.symbol === symbol)?.feed.name;
    if (before === undefined || isMixed) return '';
    return this.bySymbol
      ? ` It follows ${before}, as both were taken for ${quote(symbol ?? '')}: if they are not one series, name them apart.`
      : ` It follows ${before}: for files of several symbols, give \`symbol: all\`.`;
  }

  private async join(lane: Lane, summary: Summary, onScan: (scan: Core.PackedScan) => void): Promise<void> {
    const { feed, scans } = (this.joining = lane);
    let lines = 0;
    const origin = {
      symbol: feed.layout?.columns.symbol?.name ?? feed.symbol,
      hasTradingDay: feed.layout?.hasTradingDay,
      isPartition: feed.layout?.partition !== undefined,
      overlap: () => this.overlapOf(lane),
      place: (line: number) => feed.place(lines + line),
    };
    const keyOf = (own: string): string => (feed.isMixed ? own : this.bySymbol ? (feed.symbol ?? own) : SOLE);
    for (;;) {
      this.wake();
      while (scans.length === 0 && !lane.isRead) await this.sleep();
      const scan = await scans.shift();
      if (!scan) break;
      const [symbols, parts] = [scan.symbols.map(keyOf), unpackParts(scan.parts, scan.symbols.length)];
      summary.leaveOut(scan.counts);
      await summary.add({ symbols, parts, tracks: scan.tracks, fault: scan.fault, originOf: () => origin });
      this.waitingBytes -= bytesOf(scan);
      lines += scan.lines;
      onScan(scan);
    }
    if (!lane.failure) return;
    throw lane.failure.error instanceof DamagedArchive
      ? new DamagedArchive(origin.place(0))
      : lane.failure.error;
  }
}
