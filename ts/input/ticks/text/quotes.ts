/** Line breaks inside quoted cells, which the core would take for the end of a tick. */
import { joinBytes } from '../../../base/bytes.js';
import type { Bytes } from '../../formats/bytes.js';

const [LINE_END, RETURN, SPACE, QUOTE] = [10, 13, 32, 34];
/** What may stand before a cell's opening quote, and after its closing one. */
const EDGES = new Set([...',;\t|\n\r'].map((mark) => mark.charCodeAt(0)));
/** A quote that is not closed so soon is a stray one. */
const LONGEST_CELL = 2000;

/** Where the cell that opens at `open` closes: −1 if it does not, and Infinity if more bytes are needed to tell. */
function closeOf(bytes: Uint8Array, open: number, isLast: boolean): number {
  for (let at = open + 1; at - open < LONGEST_CELL; at++) {
    if (at + 1 >= bytes.length) return isLast ? (bytes[at] === QUOTE ? at : -1) : Infinity;
    if (bytes[at] !== QUOTE) continue;
    if (bytes[at + 1] !== QUOTE) return EDGES.has(bytes[at + 1]) ? at : -1;
    at++;
  }
  return -1;
}

/**
 * The same text with each such break turned into a space. It is put back as a blank line after the tick, so that later
 * lines keep their numbers.
 */
export function withoutQuotedBreaks({ name, size, chunks }: Bytes): Bytes {
  return {
    name,
    size,
    async *chunks(meter) {
      let [held, before, owed]: [Uint8Array, number, number] = [new Uint8Array(), LINE_END, 0];
      function* mend(bytes: Uint8Array, isLast: boolean): Generator<Uint8Array> {
        let [done, end] = [0, bytes.length];
        for (let at = owed > 0 ? 0 : bytes.indexOf(QUOTE); at >= 0 && at < end; at++) {
          if (owed > 0 && bytes[at] === LINE_END) {
            yield* [bytes.subarray(done, at), new Uint8Array(owed).fill(LINE_END)];
            [done, owed] = [at, 0];
          }
          if (bytes[at] !== QUOTE || !EDGES.has(at > 0 ? bytes[at - 1] : before)) continue;
          const close = closeOf(bytes, at, isLast);
          if (close === Infinity) end = at;
          if (close < 0 || close === Infinity) continue;
          for (; at < close; at++) {
            if (bytes[at] !== LINE_END && bytes[at] !== RETURN) continue;
            if (bytes[at] === LINE_END) owed++;
            yield* [bytes.subarray(done, at), Uint8Array.of(SPACE)];
            done = at + 1;
          }
        }
        // Copied, because a stream may fill the same buffer again.
        [held, before] = [new Uint8Array(bytes.subarray(end)), bytes[end - 1] ?? before];
        yield bytes.subarray(done, end);
      }
      for await (const chunk of chunks(meter))
        yield* mend(held.length > 0 ? joinBytes([held, chunk]) : chunk, false);
      yield* mend(held, true);
    },
  };
}
