/**
 * gzip, and through it zip, by the host's own inflater. It verifies checksums, which the JavaScript libraries
 * skip, so a damaged archive cannot turn into wrong prices.
 */
import { host } from '#host';
import { iterate } from '../../base/bytes.js';
import { VolcastError } from '../../base/errors.js';
import { yieldToEventLoop } from '../../engine/local.js';
import type { Bytes, Meter } from './bytes.js';

export class DamagedArchive extends VolcastError {
  /** `place` is the name of the archive, with a line if that is known. */
  constructor(place: string, options?: ErrorOptions) {
    super(
      'UNREADABLE_FILE',
      `${place}: the archive is cut short or damaged. Download or pack it again.`,
      options,
    );
  }
}

/**
 * A page inflates each piece in one go, on its own thread. Deflate expands about a thousandfold at most, so one
 * piece cannot overshoot a limit by much.
 */
const PIECE = 32_768;

async function* piecesOf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<BufferSource> {
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += PIECE) {
      // Copied, because a stream refuses a view of shared memory.
      yield new Uint8Array(chunk.subarray(at, at + PIECE));
      await yieldToEventLoop();
    }
  }
}

/** For hosts that have no faster inflater. */
export function webGunzip(packed: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  const pieces = piecesOf(packed);
  const source = new ReadableStream<BufferSource>({
    async pull(controller) {
      const { done, value } = await pieces.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
  return iterate(source.pipeThrough(new DecompressionStream('gzip')));
}

/** The content of a gzip file. */
export function gunzipped({ name, size, chunks }: Bytes): Bytes {
  async function* packed(meter?: Meter): AsyncGenerator<Uint8Array> {
    // The inflater reads ahead, and a stream may fill the same buffer again.
    for await (const chunk of chunks(meter)) yield size === undefined ? chunk.slice() : chunk;
  }
  return {
    name,
    size,
    isPacked: true,
    async *chunks(meter) {
      try {
        yield* ((await host.disk?.())?.gunzip ?? webGunzip)(packed(meter));
      } catch (cause) {
        throw cause instanceof VolcastError ? cause : new DamagedArchive(name, { cause });
      }
    },
  };
}
