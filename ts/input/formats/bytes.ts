/** Files, Blobs, arrays and streams behind one interface. Nothing here holds more than a few chunks. */
import { host } from '#host';
import { joinBytes, type Slice } from '../../base/bytes.js';
import { unreadable, VolcastError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { tooLarge } from '../log.js';

/** Bytes read at once: few for a look at the start, and many for the pass. */
const [PEEK_BYTES, PASS_BYTES] = [1 << 16, 1 << 22];
/** Reads under way during the pass. A browser takes milliseconds to answer each, however small. */
const READS_AHEAD = 4;

/** How much of the sources has been read, in the units of their sizes. */
export interface Meter {
  bytes: number;
}

export interface Bytes {
  name: string;
  /** As stored, and so before unpacking. Absent for a stream. */
  size?: number;
  /** Set for a plain file, which workers can read for themselves. */
  path?: string;
  /** Set for a Blob that workers can read for themselves. */
  blob?: Blob;
  /** Where in that file these bytes start, if they are a part of it. */
  start?: number;
  /** Set where they are unpacked as they are read. */
  isPacked?: boolean;
  /** Set where any range can be read. */
  slice?: Slice;
  /** The content from its start. Only the final pass has a meter; before it, a stream keeps its chunks. */
  chunks(meter?: Meter): AsyncIterable<Uint8Array>;
}

/** Bytes of which any range can be read. */
export type Seekable = Bytes & { size: number; slice: Slice };

export function fromRanges(name: string, size: number, read: Slice): Seekable {
  const slice: Slice = (start, end) =>
    read(Math.min(start, size), Math.min(end, size)).catch((cause) =>
      Promise.reject(unreadable(name, cause)),
    );
  return {
    name,
    size,
    slice,
    async *chunks(meter) {
      const [step, most] = meter ? [PASS_BYTES, READS_AHEAD] : [PEEK_BYTES, 1];
      const reads: Promise<Uint8Array>[] = [];
      for (let at = 0; at < size || reads.length > 0;) {
        for (; at < size && reads.length < most; at += step) {
          reads.push(slice(at, at + step));
          // A failure is reported when this read is awaited, and ignored if it never is.
          reads[reads.length - 1].catch(() => undefined);
        }
        const chunk = await reads.splice(0, 1)[0];
        if (meter) meter.bytes += chunk.length;
        yield chunk;
      }
    },
  };
}

/** The bytes from `start` up to `end`. */
export function partOf({ name, path, slice }: Seekable, start: number, end: number): Seekable {
  return { ...fromRanges(name, end - start, (from, to) => slice(start + from, start + to)), path, start };
}

export function fromBlob(name: string, blob: Blob): Seekable {
  const read: Slice = async (start, end) => new Uint8Array(await blob.slice(start, end).arrayBuffer());
  return { ...fromRanges(name, blob.size, read), ...(host.readsBlobs && { blob }) };
}

export function fromArray(name: string, bytes: Uint8Array): Seekable {
  return fromRanges(name, bytes.length, async (start, end) => bytes.subarray(start, end));
}

export function bytesOf(content: string | ArrayBufferView | ArrayBufferLike): Uint8Array {
  if (typeof content === 'string') return new TextEncoder().encode(content);
  if (ArrayBuffer.isView(content))
    return new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
  if (typeof content?.byteLength === 'number') return new Uint8Array(content);
  throw new VolcastError('INVALID_OPTION', 'A stream of ticks must give bytes or text.');
}

export function fromStream(name: string, stream: AsyncIterator<string | Uint8Array>): Bytes {
  const kept: Uint8Array[] = [];
  let turn: Promise<Uint8Array | undefined> = Promise.resolve(undefined);
  const pull = async (): Promise<Uint8Array | undefined> => {
    try {
      const next = await stream.next();
      return next.done ? undefined : bytesOf(next.value);
    } catch (cause) {
      throw unreadable(name, cause);
    }
  };
  /** Reads are queued, because an abandoned inflater may still be waiting for a chunk. */
  const keptAt = (at: number): Promise<Uint8Array | undefined> =>
    (turn = turn.then(async () => {
      // Copied, because a stream may fill the same buffer again.
      if (at === kept.length) await pull().then((chunk) => chunk && kept.push(chunk.slice()));
      return kept[at];
    }));
  return {
    name,
    async *chunks(meter) {
      if (!meter) for (let at = 0, chunk; (chunk = await keptAt(at)); at++) yield chunk;
      else {
        await turn;
        yield* kept.splice(0);
        for (let chunk; (chunk = await pull());) yield chunk;
      }
    },
  };
}

/** At least the first `length` bytes, or all if there are fewer. */
export async function peek(bytes: Bytes, length: number, meter?: Meter): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let seen = 0;
  for await (const chunk of bytes.chunks(meter)) {
    // A stream may fill the same buffer again.
    chunks.push(meter && bytes.size === undefined ? chunk.slice() : chunk);
    if ((seen += chunk.length) >= length) break;
  }
  return joinBytes(chunks);
}

/** All the content at once. `cause` and `remedy` word the refusal of more than a file may have. */
export async function readWhole(bytes: Bytes, cause: string, remedy: string): Promise<Uint8Array> {
  const whole = await peek(bytes, LIMITS.fileBytes + 1, { bytes: 0 });
  if (whole.length > LIMITS.fileBytes) throw tooLarge(bytes, cause, LIMITS.fileBytes, remedy);
  return whole;
}
