/** Reading a whole file. */
import { createReadStream, readFileSync, statSync } from 'node:fs';
import { unreadable } from '../../base/errors.js';
import { checkFileSize } from '../../input/log.js';
import { warn } from '../terminal.js';

/** The bytes of a file, or of standard input for `-`. */
export async function readInput(path: string): Promise<Uint8Array> {
  const name = path === '-' ? 'Standard input' : path;
  try {
    const stats = path === '-' ? undefined : statSync(path);
    checkFileSize({ name }, stats?.size ?? 0);
    if (stats?.isFile()) return readFileSync(path);
    if (path === '-' && process.stdin.isTTY) warn('Reading standard input. End it with Ctrl-D.');
    // A pipe or a device has no size, and may have no end.
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of (stats ? createReadStream(path) : process.stdin) as AsyncIterable<Buffer>) {
      checkFileSize({ name }, (size += chunk.length));
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (cause) {
    throw unreadable(path, cause);
  }
}
