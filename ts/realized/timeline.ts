/** The periods of one symbol so far. Each keeps its ticks until nothing can change it, and then only its row. */
import { joinBytes } from '../base/bytes.js';
import { VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { count } from '../base/text.js';
import { type Part, TICK_BYTES } from '../input/ticks/core.js';
import type { Finished, Period } from './measurer.js';

export class Timeline {
  /** Oldest first. A live run takes them from here itself. */
  readonly periods: Period[] = [];
  /** The periods before this one were handed over to be measured, or never can be. */
  private next = 0;

  /** Adds a part that follows all those before it in the input, though perhaps not in time. Says if its period is new. */
  add(part: Part): boolean {
    const { start, ticks, high, low, first, last, points, row, returns } = part;
    const at = this.periods.findLastIndex((known) => known.start <= start);
    let period = this.periods[at];
    const isNew = period?.start !== start;
    if (isNew) {
      this.periods.splice(
        at + 1,
        0,
        (period = { start, ticks, high, low, first, last, row, returns, blocks: [], kept: 0 }),
      );
    } else {
      period.ticks += ticks;
      period.high = Math.max(period.high, high);
      period.low = Math.min(period.low, low);
      if (first[0] < period.first[0]) period.first = first;
      if (last[0] >= period.last[0]) period.last = last;
    }
    if (points) period.blocks.push(points);
    period.kept += (points?.length ?? 0) / TICK_BYTES;
    if (period.kept > LIMITS.periodTicks) {
      const cause = `One period has more than the limit of ${count(LIMITS.periodTicks)} sampled ticks.`;
      throw new VolcastError('LIMIT_EXCEEDED', `${cause} Give a longer \`sample\` or a shorter \`period\`.`);
    }
    return isNew;
  }

  /** Hands over the periods whose neighbouring ticks are sure: only ticks up to `from` or from `until` on are unseen. */
  close(from: number, until: number): Finished[] {
    const [{ periods }, finished] = [this, [] as Finished[]];
    for (; this.next < periods.length; this.next++) {
      const [before, period, after] = [
        periods[this.next - 1]?.last,
        periods[this.next],
        periods[this.next + 1]?.first[0],
      ];
      if (until < Infinity && !(after < until)) break;
      if (!period.row && (from === -Infinity || before?.[0] > from)) finished.push([period, before, after]);
    }
    return finished;
  }

  parts(): Part[] {
    return this.periods.map(({ start, ticks, high, low, first, last, row, returns, blocks }) => ({
      ...{ start, ticks, high, low, first, last },
      ...(row ? { row, returns } : { points: joinBytes(blocks) }),
    }));
  }
}
