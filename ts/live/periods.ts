/** The open periods of one symbol. Each closes as soon as nothing that may yet come can change its measures. */
import { joinBytes } from '../base/bytes.js';
import { call } from '../engine/call.js';
import type { Core } from '../engine/operations.js';
import { type Counts, doublesOf, type Part, type Rules, type Tick } from '../input/ticks/core.js';
import type { Period } from '../realized/measurer.js';
import { unpackParts } from '../realized/summary.js';
import { Timeline } from '../realized/timeline.js';
import { NEVER } from './gate.js';

/** The same as plain data. */
export interface SavedPeriods {
  carry?: Omit<Core.Carry, 'recent'> & { recent: number[] };
  before?: Tick;
  open: (Omit<Part, 'points'> & { points: number[] })[];
}

/** What a symbol waits for before it is worth looking at again. */
export interface Wait {
  /** A tick of its own after this time, or the feed's passing the other. */
  ownAfter: number;
  feedAfter: number;
}

const bytesOfDoubles = (values: ArrayLike<number>): Uint8Array =>
  new Uint8Array(Float64Array.from(values).buffer);
const listOf = (bytes?: Uint8Array): number[] => (bytes ? [...doublesOf(bytes.slice())] : []);

export class Periods {
  private readonly timeline = new Timeline();
  private carry?: Core.Carry;
  /** The last tick of the last period that closed. */
  private before?: Tick;

  constructor(
    private readonly rules: Rules,
    private readonly onCounts: (counts: Counts) => void,
    { carry, before, open }: SavedPeriods = { open: [] },
  ) {
    this.carry = carry && { ...carry, recent: bytesOfDoubles(carry.recent) };
    this.before = before;
    for (const part of open) this.timeline.add({ ...part, points: bytesOfDoubles(part.points) });
  }

  toJSON(): SavedPeriods {
    const { carry, before } = this;
    const open = this.timeline.parts().map((part) => ({ ...part, points: listOf(part.points) }));
    return { carry: carry && { ...carry, recent: listOf(carry.recent) }, before, open };
  }

  /** `records` are a time, a bid and an ask each. With `isLast`, no tick waits to be judged by later ones. */
  async advance(records: Float64Array, isLast = false): Promise<void> {
    if (records.length === 0 && !isLast) return;
    const [carry, counts, parts] = await call(
      'tracks.advance',
      [this.rules, this.carry, isLast],
      {},
      0,
      new Uint8Array(records.buffer),
    );
    this.carry = carry;
    this.onCounts(counts);
    for (const [, part] of unpackParts(parts, 1)) this.timeline.add(part);
  }

  /** The time of the earliest tick that may yet prove to be a spike. */
  private undecided(): number {
    const ticks = this.carry ? doublesOf(this.carry.recent) : [];
    let earliest = Infinity;
    for (let at = 2 * (this.carry?.judged ?? 0); at < ticks.length; at += 2)
      earliest = Math.min(earliest, ticks[at]);
    return earliest;
  }

  private async measured(period: Period, before?: Tick, after?: number): Promise<Part> {
    const [row] = await call(
      'ticks.measure',
      [this.rules, [[period.kept, before, after]]],
      {},
      0,
      joinBytes(period.blocks),
    );
    return { ...period, row: row ?? undefined };
  }

  /** The latest period, as if the input ended here. */
  async soFar(): Promise<Part | undefined> {
    const { periods } = this.timeline;
    const period = periods.at(-1);
    return period && this.measured(period, periods.at(-2)?.last ?? this.before);
  }

  /**
   * Closes the oldest period, and gives the end of its trading too; or says what to wait for. Every tick before `sure`
   * has come, which at the end of the input is infinity. A period waits for at most `patience` after its end.
   */
  async close(sure: number, patience: number): Promise<[Part, number] | Wait> {
    const { calendar, maxGap, maxDisorder } = this.rules;
    const [period, next] = this.timeline.periods as (Period | undefined)[];
    const undecided = this.undecided();
    const known = period?.last[0] ?? (undecided < Infinity ? undecided : this.carry?.previous);
    if (known == null) return { ownAfter: NEVER, feedAfter: -NEVER };
    const [end, sessionEnd] = await call('ticks.ends', [calendar, known]);
    if (!period && undecided === Infinity)
      return { ownAfter: sessionEnd === end && known < end ? end : NEVER, feedAfter: -NEVER };
    if (sure <= end) return { ownAfter: end + maxDisorder, feedAfter: end + maxDisorder };

    // Whether trading went on to the period's end is shown by the next tick, or by none having come up to here.
    const horizon = Math.min(known + maxGap, sessionEnd);
    const after = next?.first[0] ?? Infinity;
    const isSure = undecided > end && (after <= horizon || Math.min(sure, undecided) > horizon);
    if (!isSure && sure <= end + patience)
      return {
        ownAfter: NEVER,
        feedAfter: Math.min(sure <= horizon ? horizon : Infinity, end + patience) + maxDisorder,
      };
    if (!period || (!isSure && undecided < Infinity)) {
      await this.advance(new Float64Array(), true);
      return this.close(sure, patience);
    }
    // Unless a closure is certain, trading is taken to have gone on.
    const part = await this.measured(period, this.before, next?.first[0] ?? (isSure ? undefined : end + 1));
    this.before = period.last;
    this.timeline.periods.shift();
    return [part, end];
  }
}
