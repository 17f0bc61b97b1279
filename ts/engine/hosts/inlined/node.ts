/** The library's way to a build of the core in Node: from a module of text, which no bundler can lose. */
import { gunzipSync } from 'node:zlib';
import type { Build } from '../../bindings.js';

export async function coreBytes(build: Build): Promise<BufferSource> {
  const chunk =
    build === 'threads' ? import('../../embedded/threads.js') : import('../../embedded/single.js');
  return gunzipSync(Buffer.from((await chunk).default, 'base64'), { chunkSize: 1 << 21 });
}
