/** The periods seen so far. Each keeps its ticks until nothing can change it, and then only its row. */
import { joinBytes } from '../base/bytes.js';
import { VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { count } from '../base/text.js';
import { call, threadCount } from '../engine/call.js';
import type { Context } from '../engine/context.js';
import { type Part, type Rules, TICK_BYTES } from '../input/ticks/core.js';

/** Ticks that one call measures, unless a single period has more. A period counts as some ticks itself. */
const [BATCH_TICKS, PERIOD_TICKS] = [250_000, 100];
/** Milliseconds to measure one kept tick. */
const TICK_COST = 6e-5;

interface Period extends Omit<Part, 'points'> {
  blocks: Uint8Array[];
  /** The ticks in `blocks`. */
  kept: number;
}

export class Timeline {
  private readonly periods: Period[] = [];
  /** The periods before this one were measured, or never can be. */
  private next = 0;
  private readonly running: Promise<void>[] = [];

  constructor(
    private readonly rules: Rules,
    private readonly context: Context,
  ) {}

  /** Adds a part that follows all those before it in the input, though perhaps not in time. */
  add({ points, ...part }: Part): void {
    const at = this.periods.findLastIndex(({ start }) => start <= part.start);
    let period = this.periods[at];
    if (period?.start !== part.start) {
      this.periods.splice(at + 1, 0, (period = { ...part, blocks: [], kept: 0 }));
    } else {
      period.ticks += part.ticks;
      period.high = Math.max(period.high, part.high);
      period.low = Math.min(period.low, part.low);
      if (part.first[0] < period.first[0]) period.first = part.first;
      if (part.last[0] >= period.last[0]) period.last = part.last;
    }
    if (points) period.blocks.push(points);
    period.kept += (points?.length ?? 0) / TICK_BYTES;
    if (period.kept > LIMITS.periodTicks) {
      const cause = `One period has more than the limit of ${count(LIMITS.periodTicks)} sampled ticks.`;
      throw new VolcastError('LIMIT_EXCEEDED', `${cause} Give a longer \`sample\` or a shorter \`period\`.`);
    }
    if (this.periods.length > LIMITS.rows) {
      const cause = `The ticks make more than the limit of ${count(LIMITS.rows)} rows.`;
      throw new VolcastError('LIMIT_EXCEEDED', `${cause} Give a longer \`period\`.`);
    }
  }

  /** Measures the periods whose neighbouring ticks are sure: only ticks up to `from` or from `until` on are unseen. */
  async close(from: number, until: number): Promise<void> {
    const { periods } = this;
    let [batch, size] = [[] as number[], 0];
    for (; this.next < periods.length; this.next++) {
      const at = this.next;
      if (until < Infinity && !(periods[at + 1]?.first[0] < until)) break;
      if (periods[at].row || (from > -Infinity && !(periods[at - 1]?.last[0] > from))) continue;
      batch.push(at);
      size += periods[at].kept + PERIOD_TICKS;
      if (size < BATCH_TICKS) continue;
      await this.launch(batch, size);
      [batch, size] = [[], 0];
    }
    if (batch.length > 0) await this.launch(batch, size);
  }

  private async launch(batch: number[], size: number): Promise<void> {
    if (this.running.length >= threadCount(this.context)) await this.running.shift();
    const chosen = batch.map((at) => this.periods[at]);
    const input = batch.map(
      (at, i) => [chosen[i].kept, this.periods[at - 1]?.last, this.periods[at + 1]?.first[0]] as const,
    );
    const points = joinBytes(chosen.flatMap(({ blocks }) => blocks.splice(0)));
    const measuring = call('ticks.measure', [this.rules, input], this.context, size * TICK_COST, points);
    const done = measuring.then((rows) => rows.forEach((row, i) => (chosen[i].row = row ?? outOfPlace())));
    // It is awaited later, unless another error comes first.
    done.catch(() => undefined);
    this.running.push(done);
  }

  async parts(): Promise<Part[]> {
    await Promise.all(this.running);
    return this.periods.map(({ start, ticks, high, low, first, last, row, blocks }) => ({
      start,
      ticks,
      high,
      low,
      first,
      last,
      ...(row ? { row } : { points: joinBytes(blocks) }),
    }));
  }
}

function outOfPlace(): never {
  throw new VolcastError('INVALID_DATA', 'A partial holds ticks outside its own sessions. Make it again.');
}
