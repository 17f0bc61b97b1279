/** Cutting text into scans of whole lines. */
import type { Layout } from './core.js';
import type { Bytes, Meter } from '../formats/bytes.js';
import type { Job } from './feed.js';

export const LINE_END = 10;
/** Milliseconds to scan a byte, on a first run. */
export const BYTE_COST = 2e-6;
/** The bytes of one scan: of a file that workers read for themselves, and of text that is passed to them. */
const [RANGE, BATCH] = [1 << 24, 1 << 21];

/** Text in another encoding, or with lone carriage returns for line ends, as UTF-8 lines. */
export function transcoded({ name, size, chunks }: Bytes, encoding: string, oldMac: boolean): Bytes {
  return {
    name,
    size,
    async *chunks(meter) {
      const [decoder, encoder] = [new TextDecoder(encoding), new TextEncoder()];
      for await (const chunk of chunks(meter)) {
        // Copied, because a decoder refuses a view of shared memory.
        const text = decoder.decode(chunk.slice(), { stream: true });
        yield encoder.encode(oldMac ? text.replaceAll('\r', '\n') : text);
      }
      yield encoder.encode(decoder.decode());
    },
  };
}

async function* batches(bytes: Bytes, offset: number, layout: Layout, meter: Meter): AsyncGenerator<Job> {
  // Used again and again: fresh memory costs more to touch than to fill.
  const spare: Uint8Array[] = [];
  let [buffer, filled, unwanted] = [new Uint8Array(BATCH) as Uint8Array, 0, offset];
  const cut = (length: number): Job => {
    const full = buffer;
    buffer = spare.pop() ?? new Uint8Array(BATCH);
    buffer.set(full.subarray(length, filled));
    filled -= length;
    const release = (): void => void spare.push(full);
    return {
      input: { text: [layout, null] },
      attachment: full.subarray(0, length),
      cost: length * BYTE_COST,
      release,
    };
  };
  try {
    for await (const chunk of bytes.chunks(meter)) {
      let at = Math.min(unwanted, chunk.length);
      unwanted -= at;
      while (at < chunk.length) {
        const part = chunk.subarray(at, at + BATCH - filled);
        buffer.set(part, filled);
        [at, filled] = [at + part.length, filled + part.length];
        // With no line end at all, the scan reports the endless line.
        if (filled === BATCH) yield cut(buffer.lastIndexOf(LINE_END) + 1 || BATCH);
      }
    }
  } catch (error) {
    // The lines before the damage are scanned, so that it is reported at its own line.
    yield cut(buffer.subarray(0, filled).lastIndexOf(LINE_END) + 1);
    throw error;
  }
  if (filled > 0) yield cut(filled);
}

/** The scans of a text whose records begin at byte `offset`. */
export async function* lineJobs(
  bytes: Bytes,
  offset: number,
  layout: Layout,
  meter: Meter,
): AsyncGenerator<Job> {
  const { path, size = 0 } = bytes;
  if (path === undefined || size < RANGE / 2) return yield* batches(bytes, offset, layout, meter);
  for (let start = offset; start < size; start += RANGE) {
    const end = Math.min(size, start + RANGE);
    meter.bytes += end - start;
    yield { input: { text: [layout, [path, start, end]] }, cost: (end - start) * BYTE_COST, onWorker: true };
  }
}
