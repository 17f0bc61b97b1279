/** Cutting text into scans of whole lines. */
import { LIMITS } from '../../../base/limits.js';
import type { Bytes } from '../../formats/bytes.js';
import { tooLarge } from '../../log.js';
import type { Layout } from '../core.js';
import { LONGEST_LINE } from '../faults.js';
import type { Job, Pace } from '../feed.js';

export const LINE_END = 10;
/** Milliseconds to scan a byte, on a first run. */
export const BYTE_COST = 2e-6;
/** The bytes of one scan: of a file that workers read for themselves, and of text that is passed to them. */
const [RANGE, BATCH] = [1 << 24, 1 << 21];
/** A range of a Blob is held in memory, where one of a file passes through a small buffer. */
const BLOB_RANGE = 1 << 22;
/** Text that is passed is held twice, so such a scan is stretched less. */
const MOST_BATCHES = 4;
/** A footer is looked for in this many of the last bytes. */
const TAIL = 4096;

/** Text whose records begin at byte `offset`. */
export interface Text {
  bytes: Bytes;
  offset: number;
  layout: Layout;
  /** How many of the last bytes of the text are a footer, given some more than that. */
  footerOf(tail: Uint8Array): number;
}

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

type Batch = Job & { attachment: Uint8Array };

async function* batches({ bytes, offset, layout, footerOf }: Text, pace: Pace): AsyncGenerator<Batch> {
  // Used again and again: fresh memory costs more to touch than to fill.
  const spare: Uint8Array[] = [];
  let [buffer, filled, unwanted] = [new Uint8Array(BATCH) as Uint8Array, 0, offset];
  const cut = (length: number): Batch => {
    const full = buffer;
    const size = BATCH * Math.min(Math.round(pace.stretch), MOST_BATCHES);
    buffer = spare.pop() ?? buffer.subarray(0, 0);
    if (buffer.length < Math.max(size, filled - length)) buffer = new Uint8Array(Math.max(size, full.length));
    buffer.set(full.subarray(length, filled));
    filled -= length;
    const release = (): void => void spare.push(full);
    return {
      input: { text: layout },
      attachment: full.subarray(0, length),
      cost: length * BYTE_COST,
      stretch: length / BATCH,
      release,
    };
  };
  try {
    for await (const chunk of bytes.chunks(pace)) {
      let at = Math.min(unwanted, chunk.length);
      unwanted -= at;
      while (at < chunk.length) {
        const part = chunk.subarray(at, at + buffer.length - filled);
        buffer.set(part, filled);
        [at, filled] = [at + part.length, filled + part.length];
        // The tail waits, in case it is the last. With no line end at all, the scan reports the endless line.
        if (filled === buffer.length) yield cut(buffer.lastIndexOf(LINE_END, filled - TAIL) + 1 || filled);
      }
    }
  } catch (error) {
    // The lines before the damage are scanned, so that it is reported at its own line.
    yield cut(buffer.subarray(0, filled).lastIndexOf(LINE_END) + 1);
    throw error;
  }
  if (filled > 0) yield cut(filled - footerOf(buffer.subarray(Math.max(0, filled - TAIL), filled)));
}

/** Whether workers read a file for themselves, so that its bytes never pass through this thread. */
export function isReadInRanges({ path, blob, size = 0 }: Bytes): boolean {
  return (path ?? blob) !== undefined && size >= RANGE / 2;
}

let seriesCount = 0;

export async function* lineJobs(text: Text, pace: Pace): AsyncGenerator<Job> {
  const { path, blob, size = 0, slice, start: base = 0 } = text.bytes;
  if (!isReadInRanges(text.bytes) || !slice) return yield* batches(text, pace);
  const last = size - text.footerOf(await slice(size - TAIL, size));
  const [series, usual] = [++seriesCount, blob ? BLOB_RANGE : RANGE];
  for (let start = text.offset, end; start < last; start = end) {
    end = Math.min(last, start + Math.round(usual * pace.stretch));
    pace.bytes += end - start;
    // A scan starts a byte early, and goes on to the end of its last line.
    const first = blob ? Math.max(0, start - 1) : -base;
    yield {
      input: { range: [text.layout, path, start - first, end - first] },
      attachment: blob && { blob, start: first, end: Math.min(size, end + LONGEST_LINE + 1), series },
      cost: (end - start) * BYTE_COST,
      stretch: (end - start) / usual,
      onWorker: true,
    };
  }
}

/** The lines in the other order, each with a line end, and how many they are. */
function reversed(lines: Uint8Array): [Uint8Array, number] {
  const length = lines.length - Number(lines.at(-1) === LINE_END);
  const turned = new Uint8Array(length + 1).fill(LINE_END);
  let count = 0;
  for (let end = length; end >= 0; count++) {
    const start = end > 0 ? lines.lastIndexOf(LINE_END, end - 1) + 1 : 0;
    turned.set(lines.subarray(start, end), length - end);
    end = start - 1;
  }
  return [turned, count];
}

/** The scans of a text that runs newest first, which is held whole. `onCount` learns its number of lines. */
export async function* reversedJobs(
  text: Text,
  pace: Pace,
  onCount: (lines: number) => void,
): AsyncGenerator<Job> {
  const jobs: Job[] = [];
  let [size, lines] = [0, 0];
  for await (const { attachment, release, ...job } of batches(text, pace)) {
    if ((size += attachment.length) > LIMITS.fileBytes)
      throw tooLarge(
        text.bytes,
        'runs newest first, and is larger than',
        LIMITS.fileBytes,
        'Sort it oldest first.',
      );
    const [turned, count] = reversed(attachment);
    release?.();
    jobs.push({ ...job, attachment: turned });
    lines += count;
  }
  onCount(lines);
  yield* jobs.reverse();
}
