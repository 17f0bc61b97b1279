/**
 * Zstandard, by the core. Each call goes on from the last, so it can run on any thread. The decoder is our own for that
 * reason, and because `ruzstd` takes about four times as long on Polars' columns in WebAssembly.
 */
import { joinBytes } from '../../base/bytes.js';
import { call } from '../../engine/call.js';
import type { RunOptions } from '../../engine/context.js';
import { refusal } from '../log.js';
import type { Bytes } from './bytes.js';
import { DamagedArchive } from './gzip.js';

/** The bytes that one call gives, about: few for a look at the start, and many for the pass. */
const [PEEK_BYTES, PASS_BYTES] = [1 << 16, 1 << 22];
/** A block of 128 KB, with its header and a checksum. */
const LARGEST_STEP = (1 << 17) + 7;
/** Milliseconds to unpack to a byte, and how many bytes one of input usually becomes. */
const [BYTE_COST, PACKING] = [2e-6, 5];
const OBSTACLES = { dictionary: 'with a dictionary', window: 'with a window of more than 128 MB' };

/** The content of a zstd file. */
export function unzstd({ name, size, chunks }: Bytes, { threads, signal }: RunOptions = {}): Bytes {
  return {
    name,
    size,
    isPacked: true,
    async *chunks(meter) {
      const source = chunks(meter)[Symbol.asyncIterator]();
      let [state, history, input]: Uint8Array[] = [0, 0, 0].map(() => new Uint8Array());
      let [wanted, hasEnded] = [meter ? PASS_BYTES : PEEK_BYTES, false];
      for (;;) {
        const enough = LARGEST_STEP + Math.ceil(wanted / PACKING);
        const held = [input];
        for (let length = input.length; length < enough && !hasEnded;) {
          const { done, value } = await source.next();
          // Copied, because a stream may fill the same buffer again.
          if (done) hasEnded = true;
          else length += held[held.push(size === undefined ? new Uint8Array(value) : value) - 1].length;
        }
        input = joinBytes(held);
        const offered = input.subarray(0, enough);
        wanted = Math.min(wanted, Math.max(PEEK_BYTES, 100 * offered.length));
        const [attachment, cost] = [
          joinBytes([state, history, offered]),
          BYTE_COST * PACKING * offered.length,
        ];
        const done = await call(
          'zstd.resume',
          [state.length, history.length, wanted],
          { threads, signal },
          cost,
          attachment,
        );
        const { output, reach, stop } = done;
        if (output.length > 0) yield output;
        if (stop === 'dictionary' || stop === 'window')
          throw refusal(
            'UNREADABLE_FILE',
            { name },
            `was packed ${OBSTACLES[stop]}. Unpack it with zstd, into a pipe.`,
          );
        const isSpent = stop === 'needsInput' && hasEnded && offered.length === input.length;
        if (isSpent && done.complete && done.used === input.length) return;
        if (isSpent || stop === 'damaged') throw new DamagedArchive(name);
        const older = history.subarray(history.length - Math.max(0, reach - output.length));
        history = joinBytes([older, output.subarray(Math.max(0, output.length - reach))]);
        [state, input] = [done.state, input.subarray(done.used)];
        // The history travels with each call, so a call should give at least as much.
        wanted = Math.max(Math.min(2 * wanted, PASS_BYTES), history.length);
      }
    },
  };
}
