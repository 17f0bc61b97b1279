/** A feed of many symbols, from its ticks to its closed periods. */
import { VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { sum } from '../base/math.js';
import { addCounts, type Counts, MILLISECOND, noCounts, type Rules } from '../input/ticks/core.js';
import { faultAt } from '../input/ticks/faults.js';
import { microseconds } from '../input/ticks/options.js';
import { periodOf } from '../realized/result.js';
import type { RealizedPeriod } from '../realized/rows.js';
import { admit, faultOf, type Gate, NEVER, newGate, noneSkipped, release } from './gate.js';
import type { Options } from './options.js';
import { Periods, type SavedPeriods, type Wait } from './periods.js';
import type { Skipped } from './rows.js';

/** A symbol's ticks go to the core at least this often. */
const BATCH = 2048;
const [FIRST_TIME, LAST_TIME] = [1900, 2200].map((year) => MILLISECOND * Date.UTC(year, 0));
/** With the clock a period does not wait. Otherwise it does so over any holiday. */
const PATIENCE = { clock: '0s', feed: '7d' };
/** A leap is so many usual gaps. One that is further than any holiday needs so many ticks to bear it out. */
const [LEAP, FAR, WITNESSES] = [30, microseconds('7d'), 20];

interface Standing extends Wait {
  gate: Gate;
  /** How far it was behind the feed at its last tick. Its own time moves with the feed's from there. */
  lag: number;
  /** The time of its last tick. */
  previous: number;
  /** The usual time between its ticks. */
  pace: number;
  /** Ticks that leapt ahead of the feed, as time, bid and ask. They count unless a later one of the symbol is earlier. */
  held: number[];
}
type Instrument = Standing & { name: string; periods: Periods };

/** A period to be forecast from, unless it is open `soFar`. */
export interface Closed {
  symbol: string;
  period: RealizedPeriod;
  skipped?: Skipped;
  soFar?: true;
}

export interface SavedFeed {
  time: number;
  sweepAfter: number;
  soFarAfter: number;
  bad: number;
  symbols: (Standing & { name: string; periods: SavedPeriods })[];
}

export class Feed {
  /** The latest time of any symbol. */
  time = NEVER;
  /** What this run has left out: here, and by the core's cleaning. */
  readonly skipped = noneSkipped();
  readonly cleaned = noCounts();
  /** The ticks that were passed over after a restart, as seen before. */
  replayed = 0;
  private readonly symbols = new Map<string, Instrument>();
  private readonly patience: number;
  private readonly soFarEvery: number;
  private sweepAfter = -NEVER;
  private soFarAfter = -NEVER;
  /** Bad messages that no row has told of yet. */
  private bad = 0;
  private isResuming = false;
  private touched?: Instrument;

  constructor(
    private readonly rules: Rules,
    private readonly bySymbol: boolean,
    { clock, closeAfter = PATIENCE[clock ? 'clock' : 'feed'], soFar }: Options,
    saved?: SavedFeed,
  ) {
    [this.patience, this.soFarEvery] = [microseconds(closeAfter), soFar ? microseconds(soFar) : 0];
    if (saved)
      ({ time: this.time, sweepAfter: this.sweepAfter, soFarAfter: this.soFarAfter, bad: this.bad } = saved);
    if (!soFar || this.soFarAfter === -NEVER) this.soFarAfter = soFar ? NEVER : -NEVER;
    this.isResuming = !!saved;
    // A side that was not quoted is null in JSON.
    const restored = (values: number[]): number[] => values.map((value) => value ?? NaN);
    for (const { gate, held, periods, ...own } of saved?.symbols ?? []) {
      const resumed = {
        ...gate,
        skipped: { ...gate.skipped },
        seen: restored(gate.seen),
        replay: 0,
        isResuming: true,
      };
      this.symbols.set(own.name, {
        ...own,
        gate: resumed,
        held: restored(held),
        periods: this.periodsOf(periods),
      });
    }
  }

  toJSON(): SavedFeed {
    const { time, sweepAfter, soFarAfter, bad } = this;
    const symbols = [...this.symbols.values()].map(({ periods, ...own }) => ({
      ...structuredClone(own),
      periods: periods.toJSON(),
    }));
    return { time, sweepAfter, soFarAfter, bad, symbols };
  }

  private periodsOf(saved?: SavedPeriods): Periods {
    return new Periods(this.rules, (counts: Counts) => addCounts(this.cleaned, counts), saved);
  }

  private add(name: string): Instrument {
    if (this.symbols.size >= LIMITS.symbols) throw faultAt({ place: () => 'The feed' }, 'symbols', 0);
    const own = {
      name,
      gate: newGate(),
      lag: 0,
      previous: NEVER,
      held: [],
      pace: 0,
      ownAfter: NEVER,
      feedAfter: -NEVER,
      periods: this.periodsOf(),
    };
    this.symbols.set(name, own);
    return own;
  }

  private countBad(): false {
    if (!this.isResuming) [this.bad, this.skipped.bad] = [this.bad + 1, this.skipped.bad + 1];
    return false;
  }

  /**
   * Takes one line, whose time is the `later` one if the clocks have gone back. Says whether to look at what has `closed`.
   * A trade has its price as both sides, and NaN is a side that is not given.
   */
  take(name: string, earlier: number, later: number, bid: number, ask: number, isBar: boolean): boolean {
    const isPriced =
      (Number.isFinite(bid) || Number.isFinite(ask)) &&
      Math.abs(bid) !== Infinity &&
      Math.abs(ask) !== Infinity;
    if (!(isPriced && earlier >= FIRST_TIME && later < LAST_TIME)) return this.countBad();
    const own = this.symbols.get(name) ?? this.add(name);
    const { gate, held, previous } = own;
    const { maxDisorder, maxGap } = this.rules;
    const hasGoneBack =
      earlier < previous - Math.min(maxDisorder, (later - earlier) / 2) || (isBar && earlier <= previous);
    // In a replay, the stamps of that hour are told apart by the replay's own previous one.
    const time = (own.previous =
      hasGoneBack && previous - later < maxDisorder + later - earlier ? later : earlier);
    const fault = faultOf(gate, time, bid, ask, maxDisorder);
    if (fault) {
      if (gate.isResuming) this.replayed++;
      else [gate.skipped[fault], this.skipped[fault]] = [gate.skipped[fault] + 1, this.skipped[fault] + 1];
      return false;
    }
    if (held.length === 0 && time <= this.time + maxDisorder + Math.min(maxGap, LEAP * own.pace))
      return this.admit(own, time, bid, ask);
    return this.hold(own, time, bid, ask);
  }

  /** A tick that leaps ahead waits for the next to bear it out. One wrong stamp would otherwise make all others late. */
  private hold(own: Instrument, time: number, bid: number, ask: number): boolean {
    const { gate, held } = own;
    const comesAgain = gate.isResuming && time === held[0];
    const isRefuted = time < held[0] - this.rules.maxDisorder;
    gate.isResuming = this.isResuming = false;
    if (comesAgain || isRefuted) {
      for (let at = 0; isRefuted && at < held.length; at += 3) this.countBad();
      held.length = 0;
    }
    if (isRefuted && time <= this.time + this.rules.maxDisorder + LEAP * own.pace)
      return this.admit(own, time, bid, ask);
    held.push(time, bid, ask);
    const isFar = this.time > NEVER && held[0] > this.time + FAR + this.rules.maxGap;
    if (held.length > 3 * (isFar ? WITNESSES : 1)) return this.release(own);
    this.sweepAfter = Math.min(this.sweepAfter, held[0]);
    return false;
  }

  private admit(own: Instrument, time: number, bid: number, ask: number): boolean {
    if (time > own.gate.latest && own.gate.latest > NEVER)
      own.pace += (Math.min(time - own.gate.latest, this.rules.maxGap) - own.pace) / LEAP;
    const waiting = admit(own.gate, time, bid, ask);
    if (time > this.time) this.time = time;
    own.lag = this.time - own.gate.latest;
    this.touched = own;
    this.isResuming = false;
    return waiting >= BATCH || time > own.ownAfter || this.isDue();
  }

  private release(own: Instrument): true {
    const held = own.held.splice(0);
    for (let at = 0; at < held.length; at += 3)
      if (held[at] >= own.gate.latest - this.rules.maxDisorder)
        this.admit(own, held[at], held[at + 1], held[at + 2]);
      else this.countBad();
    return true;
  }

  isEmpty(): boolean {
    return this.symbols.size === 0;
  }

  isDue(): boolean {
    return this.time > this.sweepAfter || this.time > this.soFarAfter;
  }

  private async visit(own: Instrument, hasEnded = false): Promise<Closed[]> {
    const closed: Closed[] = [];
    const { gate, name, periods } = own;
    if (hasEnded || own.held[0] < this.time) {
      // These ticks are from before any restart, so a replay is still to come.
      const [{ isResuming, replay }, feedIsResuming] = [gate, this.isResuming];
      this.release(own);
      if (isResuming) [gate.isResuming, gate.replay, this.isResuming] = [true, replay, feedIsResuming];
    }
    await periods.advance(release(gate, this.rules.maxDisorder), hasEnded);
    const sure = hasEnded ? Infinity : this.time - own.lag - this.rules.maxDisorder;
    for (;;) {
      const outcome = await periods.close(sure, this.patience);
      if (!Array.isArray(outcome)) {
        Object.assign(own, outcome);
        return closed;
      }
      const skipped = { ...gate.skipped, bad: this.bad };
      [gate.sealed, gate.skipped, this.bad] = [outcome[1], noneSkipped(), 0];
      closed.push({
        symbol: name,
        period: this.periodOf(own, outcome[0]),
        ...(sum(Object.values(skipped)) > 0 && { skipped }),
      });
    }
  }

  private periodOf({ name }: Instrument, part: Parameters<typeof periodOf>[0]): RealizedPeriod {
    if (!part.row)
      throw new VolcastError(
        'INVALID_DATA',
        'The state holds ticks outside its own sessions. Start without it.',
      );
    return periodOf(part, this.rules.calendar.period === 0, this.bySymbol ? name : undefined);
  }

  /** The periods that have closed, a symbol at a time, so that no row waits for the others. A state may be saved in between. */
  async *closed(): AsyncGenerator<Closed[]> {
    const dueAt = ({ feedAfter, lag, held }: Instrument): number =>
      Math.min(feedAfter + lag, held[0] ?? -NEVER);
    if (this.touched) {
      const closed = await this.visit(this.touched);
      this.sweepAfter = Math.min(this.sweepAfter, dueAt(this.touched));
      yield closed;
    }
    if (!this.isDue()) return;
    const wantsSoFar = this.time > this.soFarAfter;
    let next = -NEVER;
    for (const own of this.symbols.values()) {
      if (wantsSoFar || this.time > dueAt(own)) yield await this.visit(own);
      next = Math.min(next, dueAt(own));
      const open = wantsSoFar && this.soFarAfter !== NEVER && (await own.periods.soFar());
      if (open) yield [{ symbol: own.name, period: this.periodOf(own, open), soFar: true }];
    }
    this.sweepAfter = next;
    if (wantsSoFar) this.soFarAfter = Math.ceil(this.time / this.soFarEvery) * this.soFarEvery;
  }

  /** All the periods that are left when the input ends. */
  async end(): Promise<Closed[]> {
    const closed: Closed[] = [];
    for (const own of this.symbols.values()) closed.push(...(await this.visit(own, true)));
    return closed;
  }
}
