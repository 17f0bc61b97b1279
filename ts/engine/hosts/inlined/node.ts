/** The library's way to a build of the core in Node: from a module of text, which no bundler can lose. */
import { gunzipSync } from 'node:zlib';
import type { Build } from '../../bindings.js';

const PACKED = {
  single: () => import('../../embedded/single.js'),
  threads: () => import('../../embedded/threads.js'),
  workbook: () => import('../../embedded/workbook.js'),
};

export async function coreBytes(build: Build): Promise<BufferSource> {
  const chunk = await PACKED[build === 'lean' ? 'single' : build]();
  return gunzipSync(Buffer.from(chunk.default, 'base64'), { chunkSize: 1 << 21 });
}
