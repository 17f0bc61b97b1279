/** Files, Blobs, arrays and streams behind one interface. Nothing here holds more than a few chunks. */
import { host } from '#host';
import { joinBytes, type Slice } from '../../base/bytes.js';
import { unreadable, VolcastError } from '../../base/errors.js';
import { webGunzip } from '../formats/web-gunzip.js';
import { faultAt } from '../../realized/faults.js';
import type { Meter } from './feed.js';

/** Bytes read at once: few for a look at the start, and many for the pass. */
const [GLANCE, GULP] = [1 << 16, 1 << 22];
/** Reads under way during the pass. A browser takes milliseconds to answer each, however small. */
const READS_AHEAD = 4;

export interface Bytes {
  name: string;
  /** As stored, and so before unpacking. Absent for a stream. */
  size?: number;
  /** Set for a plain file, which workers can read for themselves. */
  path?: string;
  /** Set where any range can be read. */
  slice?: Slice;
  /** The content from its start. A meter marks the last reading: until then, a stream keeps what it gave. */
  chunks(meter?: Meter): AsyncIterable<Uint8Array>;
}

/** Bytes of which any range can be read. */
export type Seekable = Required<Pick<Bytes, 'name' | 'size' | 'slice'>>;

/** An archive failed while it was unpacked. Whoever counts its lines words the error. */
export class Damage extends Error {}

export function fromRanges(name: string, size: number, read: Slice): Bytes {
  const slice: Slice = (start, end) =>
    read(Math.min(start, size), Math.min(end, size)).catch((cause) =>
      Promise.reject(unreadable(name, cause)),
    );
  return {
    name,
    size,
    slice,
    async *chunks(meter) {
      const [step, most] = meter ? [GULP, READS_AHEAD] : [GLANCE, 1];
      const reads: Promise<Uint8Array>[] = [];
      for (let at = 0; at < size || reads.length > 0;) {
        for (; at < size && reads.length < most; at += step) {
          reads.push(slice(at, at + step));
          // Its failure shows in its turn, if that comes.
          reads[reads.length - 1].catch(() => undefined);
        }
        const chunk = await reads.splice(0, 1)[0];
        if (meter) meter.bytes += chunk.length;
        yield chunk;
      }
    },
  };
}

export function fromBlob(name: string, blob: Blob): Bytes {
  return fromRanges(
    name,
    blob.size,
    async (start, end) => new Uint8Array(await blob.slice(start, end).arrayBuffer()),
  );
}

export function fromArray(name: string, bytes: Uint8Array): Bytes {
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
  /** One after another: an inflater that was let go may still be waiting for a chunk. */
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
  try {
    for await (const chunk of bytes.chunks(meter)) {
      chunks.push(meter && !bytes.slice ? chunk.slice() : chunk);
      if ((seen += chunk.length) >= length) break;
    }
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    const line = joinBytes(chunks).reduce((lines, byte) => lines + +(byte === 10), 1);
    throw faultAt({ place: () => `${bytes.name} line ${line}` }, 'archive', 0);
  }
  return joinBytes(chunks);
}

/** The content of a gzip file, by the host's own inflater, which verifies the checksum. */
export function gunzipped({ name, size, chunks }: Bytes): Bytes {
  async function* packed(meter?: Meter): AsyncGenerator<Uint8Array> {
    // The inflater reads ahead, and a stream may fill the same buffer again.
    for await (const chunk of chunks(meter)) yield size === undefined ? chunk.slice() : chunk;
  }
  return {
    name,
    size,
    async *chunks(meter) {
      try {
        yield* ((await host.disk?.())?.gunzip ?? webGunzip)(packed(meter));
      } catch (cause) {
        throw cause instanceof VolcastError ? cause : new Damage(undefined, { cause });
      }
    },
  };
}
