/** Answers recorded requests on the single-threaded core. It runs in Node and, bundled, in a page. */
import type { Loaded } from '../ts/engine/bindings.js';
import bind from '../ts/engine/core/single.js';
import { decode } from '../ts/engine/wire.js';

/** One pass over the requests. */
type Replay = () => Promise<{ time: number; answers: Uint8Array[] }>;

/** `recording` is a list of messages in the wire's form. */
export async function replayer(core: BufferSource, recording: Uint8Array): Promise<Replay> {
  const bindings = bind();
  await bindings({ module_or_path: await WebAssembly.compile(core) });
  const messages = decode(recording) as Loaded[];
  return () => {
    const start = performance.now();
    const answers = messages.map((message) => bindings.call(0, ...message));
    return Promise.resolve({ time: performance.now() - start, answers });
  };
}
