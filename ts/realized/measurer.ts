/** Measuring finished periods in batches, whatever their symbols. */
import { joinBytes } from '../base/bytes.js';
import { VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { count } from '../base/text.js';
import { call, threadCount } from '../engine/call.js';
import type { Context } from '../engine/context.js';
import { type Part, type Rules, type Tick, TICK_BYTES } from '../input/ticks/core.js';

/** Ticks that one call measures, unless a single period has more. A period counts as some ticks itself. */
const [BATCH_TICKS, PERIOD_TICKS] = [250_000, 100];
/** Milliseconds to measure one kept tick. */
const TICK_COST = 6e-5;

export interface Period extends Omit<Part, 'points'> {
  blocks: Uint8Array[];
  /** The ticks in `blocks`. */
  kept: number;
}

/** A period that nothing can change any more, the tick before it, and the time of the one after it. */
export type Finished = [period: Period, before?: Tick, after?: number];

export class Measurer {
  private readonly running: Promise<void>[] = [];
  private returns = 0;

  constructor(
    private readonly rules: Rules,
    private readonly context: Context,
  ) {}

  /** Starts to replace the ticks of each period with its row. */
  async measure(finished: Finished[]): Promise<void> {
    let [first, size] = [0, 0];
    for (const [at, [{ kept }]] of finished.entries()) {
      size += kept + PERIOD_TICKS;
      if (size < BATCH_TICKS && at < finished.length - 1) continue;
      await this.launch(finished.slice(first, at + 1), size);
      [first, size] = [at + 1, 0];
    }
  }

  async done(): Promise<void> {
    await Promise.all(this.running);
  }

  private async launch(batch: Finished[], size: number): Promise<void> {
    if (this.running.length >= threadCount(this.context)) await this.running.shift();
    const input = batch.map(([{ kept }, before, after]) => [kept, before, after] as const);
    const points = joinBytes(batch.flatMap(([{ blocks }]) => blocks.splice(0)));
    const measuring = call('ticks.measure', [this.rules, input], this.context, size * TICK_COST, points);
    const done = measuring.then((rows) => {
      for (const [at, [period]] of batch.entries()) {
        const { returns, ...row } = rows[at] ?? outOfPlace();
        period.row = row;
        if (this.rules.covariance) period.returns = returns;
        if ((this.returns += returns.length / TICK_BYTES) > LIMITS.gridReturns) tooManyReturns();
      }
    });
    // It is awaited later, unless another error comes first.
    done.catch(() => undefined);
    this.running.push(done);
  }
}

function outOfPlace(): never {
  throw new VolcastError('INVALID_DATA', 'A partial holds ticks outside its own sessions. Make it again.');
}

function tooManyReturns(): never {
  const cause = `The covariances need more than the limit of ${count(LIMITS.gridReturns)} returns.`;
  throw new VolcastError('LIMIT_EXCEEDED', `${cause} Give a longer \`sample\`, or fewer days at a time.`);
}
