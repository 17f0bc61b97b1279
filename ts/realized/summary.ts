/** Joining the pieces of the input, in order, into what one scan of all of it would have found. */
import { call } from '../engine/call.js';
import type { Context } from '../engine/context.js';
import type { Core } from '../engine/operations.js';
import { COUNTS, type Counts, INSTANTS, type Piece, type Rules } from '../input/ticks/core.js';
import { faultAt, type Origin } from '../input/ticks/faults.js';
import { Timeline } from './timeline.js';

/** Milliseconds to pass one raw record through the core. */
const RECORD_COST = 5e-4;

export class Summary {
  private head: Core.RawRecord[] = [];
  private carry: Core.Carry;
  private earliest: Piece['earliest'] = null;
  private readonly counts = Object.fromEntries(COUNTS.map((name) => [name, 0])) as Counts;
  private readonly timeline: Timeline;

  /** Unless it is `whole`, other ticks may come before and after it, and its ends stay open. */
  constructor(
    private readonly rules: Rules,
    private readonly context: Context,
    private readonly whole: boolean,
  ) {
    this.carry = {
      settled: whole,
      bid: null,
      ask: null,
      previous: null,
      latest: null,
      recent: [],
      judged: 0,
    };
    this.timeline = new Timeline(rules, context);
  }

  async add(piece: Piece & Partial<Pick<Core.Piece, 'fault'>>, origin: Origin): Promise<void> {
    const { maxDisorder } = this.rules;
    if (piece.head.length > 0) await this.resume(piece.head, false, origin);
    const latest = this.carry.latest ?? -Infinity;
    if (piece.earliest && piece.earliest[1] < latest - maxDisorder)
      throw faultAt(origin, 'disorder', piece.earliest[0]);
    if (piece.fault) throw faultAt(origin, piece.fault.cause, piece.fault.line, piece.fault.found);
    this.absorb(piece);
    if (piece.carry.settled)
      this.carry = { ...piece.carry, latest: Math.max(latest, piece.carry.latest ?? latest) };

    if (!this.earliest || this.carry.latest === null) return;
    const waiting = this.carry.recent.slice(this.carry.judged).map(([time]) => time);
    const from = this.whole ? -Infinity : this.earliest[1] + maxDisorder;
    await this.timeline.close(from, Math.min(this.carry.latest - maxDisorder, ...waiting));
  }

  async finish(): Promise<Piece> {
    if (this.whole) {
      await this.resume([], true, { place: () => 'The end of the input' });
      await this.timeline.close(-Infinity, Infinity);
    }
    const { head, counts, earliest, carry } = this;
    return { head, parts: await this.timeline.parts(), counts, earliest, carry };
  }

  /** Scans the records that their own scanner could not judge, now that those before them are known. */
  private async resume(records: Core.RawRecord[], last: boolean, origin: Origin): Promise<void> {
    const input = [this.rules, INSTANTS, { records: [records, this.carry, last] }] as const;
    const scan = await call('ticks.scan', input, this.context, records.length * RECORD_COST);
    if (scan.fault) throw faultAt(origin, scan.fault.cause, scan.fault.line);
    if (scan.head.length > 0) this.head = this.head.concat(scan.head);
    this.absorb(scan);
    this.carry = scan.carry;
  }

  private absorb({ parts, counts, earliest }: Piece): void {
    for (const part of parts) this.timeline.add(part);
    for (const name of COUNTS) this.counts[name] += counts[name];
    if (earliest && (!this.earliest || earliest[1] < this.earliest[1])) this.earliest = earliest;
  }
}
