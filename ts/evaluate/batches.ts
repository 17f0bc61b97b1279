/**
 * Which window of a backtest gives starting values to which. That depends only on their numbers and on the rows before
 * the first origin, so neither the thread count nor any later row changes a forecast.
 */
import { type Context, quiet } from '../engine/context.js';
import type { Refit } from '../models/forecaster.js';
import { sliceRows } from '../series/rows.js';
import type { Candidate } from './candidate.js';
import { type Schedule, trainingRows, trainingSpan } from './schedule.js';

/** Windows are started this many at a time, which lets the engine spread their fits over its threads. */
const BATCH = 64;
/** A batch is narrowed until its windows hold no more rows than this, to bound memory. */
const BATCH_ROWS = 2_000_000;

/** Window 0 runs alone. The rest run in batches, and each batch starts from the middle window of the one before. */
export class Batches {
  private readonly size: number;
  /** Results of the model's fast path, by window, until that window takes its own. */
  private readonly asked = new Map<number, Promise<Refit<unknown> | undefined>>();

  constructor(
    private readonly candidate: Candidate,
    private readonly schedule: Schedule,
    private readonly windows: number,
  ) {
    const { length } = trainingRows(schedule, schedule.first);
    // A custom model may mutate its state, so its windows must not overlap.
    this.size = candidate.resolved ? Math.max(2, Math.min(BATCH, Math.floor(BATCH_ROWS / length))) : 1;
  }

  opensBatch(window: number): boolean {
    return (window - 1) % this.size === 0;
  }

  /** The next batch starts when the middle of this one has ended, so that no thread is left idle. */
  warmsNextBatch(window: number): boolean {
    return window === 0 || window % this.size === this.size >> 1;
  }

  /** What the model's fast path gives for a window. It is asked for the rest of that half of the batch at once. */
  refit(
    window: number,
    previous: unknown,
    context: Context,
  ): Promise<Refit<unknown> | undefined> | undefined {
    if (!this.asked.has(window)) this.ask(window, previous, context);
    const found = this.asked.get(window);
    this.asked.delete(window);
    return found;
  }

  private ask(window: number, previous: unknown, context: Context): void {
    const { forecaster, options = {} } = this.candidate.resolved ?? {};
    if (!forecaster?.refit) return;
    const { rows, first, refit, horizons, levels, side } = this.schedule;
    const spans = [trainingSpan(this.schedule, first + window * refit)];
    for (let next = window + 1; next < this.windows; next++) {
      if (this.opensBatch(next) || this.warmsNextBatch(next - 1) || this.asked.has(next)) break;
      spans.push(trainingSpan(this.schedule, first + next * refit));
    }
    const [[offset], [, last]] = [spans[0], spans[spans.length - 1]];
    const windows = spans.map(([start, end]): [number, number] => [start - offset, end - offset]);
    const horizon = Math.max(...horizons);
    const request = { ...quiet(context), previous, windows, horizons, horizon, levels, side };
    const refits = forecaster.refit(sliceRows(rows, offset, last), request, options);
    spans.forEach((_, i) => {
      const found = refits.then((all) => all[i]);
      // If the run stops early, nothing awaits these, and a rejection would go unhandled.
      found.catch(() => undefined);
      this.asked.set(window + i, found);
    });
  }
}
