import type { Build } from '../bindings.js';

/** A build of the core, gzipped and in base64, from a chunk that loads only when it is needed. */
export async function packedCore(build: Build): Promise<string> {
  const chunk = build === 'single' ? import('../embedded/single.js') : import('../embedded/threads.js');
  return (await chunk).default;
}
