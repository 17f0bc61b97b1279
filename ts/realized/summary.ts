/** Joining the pieces of the input, in order, into what one scan of all of it would have found of each symbol. */
import { joinBytes } from '../base/bytes.js';
import { VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { best } from '../base/lists.js';
import { count } from '../base/text.js';
import { call } from '../engine/call.js';
import type { Context } from '../engine/context.js';
import type { Core } from '../engine/operations.js';
import {
  addCounts,
  type Counts,
  doublesOf,
  noCounts,
  type Part,
  type Piece,
  type Rules,
  TICK_BYTES,
} from '../input/ticks/core.js';
import { faultAt, type Origin } from '../input/ticks/faults.js';
import { Measurer } from './measurer.js';
import { Timeline } from './timeline.js';

/** Milliseconds to join a byte of tracks. */
const BYTE_COST = 2e-6;
/** The doubles that describe a packed part. */
const PART_LENGTH = 10;
const NOTHING: Uint8Array = new Uint8Array();
/** The key of the one series of a run that does not part its ticks by symbol. */
export const SOLE = '';

/** The next piece of some symbols. */
interface Arrival {
  symbols: string[];
  /** As the core packs them. */
  tracks: Uint8Array;
  /** With the places of their symbols in the list. */
  parts: [number, Part][];
  originOf(symbol: number): Origin;
  /** What ended their scan. */
  fault?: Core.Fault | null;
}

/** What was found of each symbol, and the lines that were left out before they reached one. */
export interface Totals {
  pieces: Map<string, Piece>;
  counts: Counts;
}

/** One symbol so far. Its track is packed, and absent before the first join. */
interface Held {
  track?: Uint8Array;
  timeline: Timeline;
}

export function unpackParts({ table, points }: Core.PackedParts, symbols: number): Arrival['parts'] {
  const [row, parts] = [doublesOf(table), [] as Arrival['parts']];
  // A symbol's last period may stay open for long. It shares its memory only with parts that mostly do the same.
  const isShared = row.length <= 2 * symbols * PART_LENGTH;
  for (let at = 0, from = 0; at < row.length; at += PART_LENGTH) {
    const own = points.subarray(from, (from += TICK_BYTES * row[at + 9]));
    const part: Part = {
      start: row[at + 1],
      ticks: row[at + 2],
      high: row[at + 3],
      low: row[at + 4],
      first: [row[at + 5], row[at + 6]],
      last: [row[at + 7], row[at + 8]],
      points: isShared || row[at + PART_LENGTH] === row[at] ? own : own.slice(),
    };
    parts.push([row[at], part]);
  }
  return parts;
}

export class Summary {
  private readonly held = new Map<string, Held>();
  private readonly counts = noCounts();
  private readonly measurer: Measurer;
  private rows = 0;

  /** Unless it is `whole`, other ticks may come before and after it, and its ends stay open. */
  constructor(
    private readonly rules: Rules,
    private readonly context: Context,
    private readonly whole: boolean,
  ) {
    this.measurer = new Measurer(rules, context);
  }

  /** Makes sure that a symbol has a piece, even with no tick. */
  hold(symbol: string): Held {
    let own = this.held.get(symbol);
    if (!own) this.held.set(symbol, (own = { timeline: new Timeline() }));
    if (this.held.size > LIMITS.symbols) throw faultAt({ place: () => 'The input' }, 'symbols', 0);
    return own;
  }

  leaveOut(counts: Counts): void {
    addCounts(this.counts, counts);
  }

  async add({ symbols, tracks, parts, originOf, fault }: Arrival): Promise<void> {
    const held = symbols.map((symbol) => this.hold(symbol));
    const { ends, faults } = await this.join(held, tracks);
    const first = best(fault ? [...faults, [0, fault] as const] : faults, ([, { line }]) => -line);
    if (first) throw faultAt(originOf(first[0]), first[1].cause, first[1].line, first[1].found);
    this.addParts(held, parts);
    await this.measurer.measure(held.flatMap(({ timeline }, at) => timeline.close(ends[at][1], ends[at][2])));
  }

  async finish(): Promise<Totals> {
    const held = [...this.held.values()];
    // Where the ends stay open, this only gives a track to a symbol that has none.
    await this.join(this.whole ? held : held.filter(({ track }) => !track));
    if (this.whole)
      await this.measurer.measure(held.flatMap(({ timeline }) => timeline.close(-Infinity, Infinity)));
    const tracks = await call(
      'tracks.open',
      held.length,
      this.context,
      0,
      joinBytes(held.map(({ track = NOTHING }) => track)),
    );
    await this.measurer.done();
    const pieces = [...this.held].map(
      ([symbol, { timeline }], at) => [symbol, { ...tracks[at], parts: timeline.parts() }] as const,
    );
    return { pieces: new Map(pieces), counts: this.counts };
  }

  /** With no `next` tracks, the input ends. */
  private async join(held: Held[], next?: Uint8Array): Promise<Core.Joined> {
    const packed = joinBytes([next ?? NOTHING, ...held.map(({ track = NOTHING }) => track)]);
    const input = [this.rules, this.whole, !next, held.map(({ track }) => !!track)] as const;
    const joined = await call('tracks.join', input, this.context, BYTE_COST * packed.length, packed);
    held.forEach(
      (own, at) => (own.track = joined.tracks.subarray(joined.ends[at - 1]?.[0], joined.ends[at][0])),
    );
    this.addParts(held, unpackParts(joined.parts, held.length));
    return joined;
  }

  private addParts(held: Held[], parts: Arrival['parts']): void {
    for (const [symbol, part] of parts) this.rows += Number(held[symbol].timeline.add(part));
    if (this.rows <= LIMITS.rows) return;
    const cause = `The ticks make more than the limit of ${count(LIMITS.rows)} rows.`;
    throw new VolcastError('LIMIT_EXCEEDED', `${cause} Give a longer \`period\`.`);
  }
}

/** When a piece starts and ends. */
function spanOf({ head, carry }: Piece): number[] {
  return [doublesOf(head)[1] ?? -Number.MAX_VALUE, carry.latest ?? -Number.MAX_VALUE];
}

/** Adds summaries that may come in any order: the pieces of each symbol are put in the order of time. */
export async function addAll(
  summary: Summary,
  stretches: (Totals & { name: string })[],
  onProgress?: Context['onProgress'],
): Promise<void> {
  const bySymbol = new Map<string, { symbol: string; name: string; piece: Piece; span: number[] }[]>();
  for (const { name, pieces, counts } of stretches) {
    summary.leaveOut(counts);
    for (const [symbol, piece] of pieces) {
      if (!bySymbol.has(symbol)) bySymbol.set(symbol, []);
      bySymbol.get(symbol)?.push({ symbol, name, piece, span: spanOf(piece) });
    }
  }
  const queues = [...bySymbol.values()].map((own) =>
    own.sort(({ span: a }, { span: b }) => a[0] - b[0] || a[1] - b[1]),
  );
  const rounds = queues.reduce((most, { length }) => Math.max(most, length), 0);
  for (let round = 0; round < rounds; round++) {
    const due = queues.flatMap((own) => own[round] ?? []);
    const tracks = due.map(({ piece: { head, counts, earliest, carry } }) => ({
      head,
      counts,
      earliest,
      carry,
    }));
    await summary.add({
      symbols: due.map(({ symbol }) => symbol),
      tracks: await call('tracks.pack', tracks),
      parts: due.flatMap(({ piece }, at) => piece.parts.map((part): [number, Part] => [at, part])),
      originOf: (at) => ({
        place: () => due[at].name + (due[at].symbol === SOLE ? '' : `, for ${due[at].symbol}`),
      }),
    });
    onProgress?.({ fraction: round / rounds });
  }
}
