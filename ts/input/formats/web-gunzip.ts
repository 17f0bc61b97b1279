/** gzip through the web's streams, for hosts that have no faster inflater. */
import { iterate, joinBytes } from '../../base/bytes.js';
import { yieldToEventLoop } from '../../engine/local.js';

/**
 * A page inflates each piece in one go, on its own thread. Deflate expands about a thousandfold at most, so one
 * piece cannot overshoot a limit by much.
 */
const PIECE = 32_768;

type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

async function* piecesOf(chunks: Chunks): AsyncGenerator<BufferSource> {
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += PIECE) {
      // Copied, because a stream refuses a view of shared memory.
      yield new Uint8Array(chunk.subarray(at, at + PIECE));
      await yieldToEventLoop();
    }
  }
}

export function webGunzip(packed: Chunks): AsyncIterable<Uint8Array> {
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

/** All of the content at once, or nothing if it is longer than `most` bytes. */
export async function webGunzipWhole(bytes: Uint8Array, most: number): Promise<Uint8Array | undefined> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of webGunzip([bytes])) {
    if ((size += chunk.length) > most) return undefined;
    chunks.push(chunk);
  }
  return joinBytes(chunks);
}
