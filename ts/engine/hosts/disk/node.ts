/** Files, and an inflater that is several times faster than Node's web one. */
import { createReadStream } from 'node:fs';
import { open, readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { Disk, DiskEntry } from '../host.js';

const INFLATED_CHUNK = 1 << 20;

async function list(path: string, visited = new Set<string>()): Promise<DiskEntry[]> {
  const status = await stat(path);
  if (!status.isDirectory()) return [{ path, size: status.isFile() ? status.size : undefined }];
  // A link may lead back to a folder above it.
  const real = await realpath(path);
  if (visited.has(real)) return [];
  visited.add(real);
  const names = (await readdir(path)).filter((name) => !/^[._]/.test(name)).sort();
  return (await Promise.all(names.map((name) => list(join(path, name), visited)))).flat();
}

export const disk: Disk = {
  list,
  async read(path, start, end) {
    const file = await open(path);
    try {
      const { buffer, bytesRead } = await file.read(
        Buffer.allocUnsafeSlow(end - start),
        0,
        end - start,
        start,
      );
      return new Uint8Array(buffer.buffer, 0, bytesRead);
    } finally {
      await file.close();
    }
  },
  stream: (path) => createReadStream(path),
  // A failure also reaches whoever reads the last stream.
  gunzip: (packed) => pipeline(packed, createGunzip({ chunkSize: INFLATED_CHUNK }), () => undefined),
};
