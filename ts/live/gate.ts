/** Which of a symbol's ticks count. Each decision rests on the ticks alone, never on how or when they came. */
import type { Skipped } from './rows.js';

/** Stands for minus infinity, which JSON lacks. */
export const NEVER = -Number.MAX_VALUE;
/** A remembered tick is its time, bid and ask, and the latest time up to it. */
const WIDTH = 4;
/** Repeats are known among so many of the last ticks at most. */
const MOST_REMEMBERED = 100_000;

export interface Gate {
  /** The ticks that were let in and could still come again. The first `sent` numbers have gone to the core. */
  seen: number[];
  sent: number;
  latest: number;
  /** The end of the last period that has closed. */
  sealed: number;
  /** Where in `seen` a replay would go on; −1 while there is none. */
  replay: number;
  /** From a restart to the first new tick. What comes again then is no fault of the feed. */
  isResuming: boolean;
  skipped: Skipped;
}

export const noneSkipped = (): Skipped => ({ late: 0, repeats: 0, bad: 0 });

export function newGate(): Gate {
  return {
    seen: [],
    sent: 0,
    latest: NEVER,
    sealed: NEVER,
    replay: -1,
    isResuming: false,
    skipped: noneSkipped(),
  };
}

/** A tick with the time and price of the last is a second trade, unless it goes on with a replay. */
function isRepeat(gate: Gate, time: number, bid: number, ask: number, earliest: number): boolean {
  const { seen } = gate;
  const isAt = (at: number): boolean =>
    seen[at] === time && Object.is(seen[at + 1], bid) && Object.is(seen[at + 2], ask);
  let next = gate.replay;
  while (next >= 0 && (seen[next] < earliest || seen[next] <= gate.sealed)) next += WIDTH;
  if (next < 0 || !isAt(next)) {
    const from = time < gate.latest ? 0 : gate.isResuming ? next : seen.length;
    next = -1;
    for (let at = seen.length - WIDTH; at >= from && seen[at + 3] >= time; at -= WIDTH)
      if (isAt(at)) next = at;
    if (next < 0) return false;
  }
  gate.replay = gate.isResuming ? Math.max(gate.replay, next + WIDTH) : next + WIDTH;
  return true;
}

/** Why a tick does not count, if it does not. `slack` is how far time may go back. */
export function faultOf(
  gate: Gate,
  time: number,
  bid: number,
  ask: number,
  slack: number,
): keyof Skipped | undefined {
  if (time > gate.latest && time > gate.sealed) return undefined;
  if (time < gate.latest - slack || time <= gate.sealed) {
    // A replay from further back is about to reach the ticks that are remembered.
    gate.replay = Math.max(0, gate.replay);
    return 'late';
  }
  return (time < gate.latest || gate.replay >= 0) && isRepeat(gate, time, bid, ask, gate.latest - slack)
    ? 'repeats'
    : undefined;
}

/** Lets a tick in, and says how many now wait for the core. */
export function admit(gate: Gate, time: number, bid: number, ask: number): number {
  if (time > gate.latest) gate.latest = time;
  gate.replay = -1;
  gate.isResuming = false;
  return (gate.seen.push(time, bid, ask, gate.latest) - gate.sent) / WIDTH;
}

/** The waiting ticks, three doubles each. Those that can no longer come again are then forgotten. */
export function release(gate: Gate, slack: number): Float64Array {
  const { seen, sent } = gate;
  const records = new Float64Array((3 * (seen.length - sent)) / WIDTH);
  for (let from = sent, to = 0; from < seen.length; from += WIDTH, to += 3) {
    records[to] = seen[from];
    records[to + 1] = seen[from + 1];
    records[to + 2] = seen[from + 2];
  }
  let old = Math.max(0, seen.length - WIDTH * MOST_REMEMBERED);
  // They go only once they are a quarter of all, so that each is moved a few times at most.
  if (old > seen.length / 4 || seen[WIDTH * Math.floor(seen.length / WIDTH / 4) + 3] < gate.latest - slack) {
    while (seen[old + 3] < gate.latest - slack) old += WIDTH;
    gate.seen = seen.slice(old);
    if (gate.replay >= 0) gate.replay = Math.max(0, gate.replay - old);
  }
  gate.sent = gate.seen.length;
  return records;
}
