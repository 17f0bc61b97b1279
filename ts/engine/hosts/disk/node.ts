/** Files, and an inflater that is several times faster than Node's web one. */
import { createReadStream } from 'node:fs';
import { open, readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { createGunzip, type Gunzip, type ZlibOptions } from 'node:zlib';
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

/**
 * Node's inflater stops in silence at zeros after a member, as tapes and some loggers pad it. So it is given one
 * chunk at a time, and where it takes less than all, another goes on after the zeros.
 */
async function* gunzip(packed: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const source = packed[Symbol.asyncIterator]();
  let left: Uint8Array = new Uint8Array();
  const next = async (): Promise<Uint8Array | undefined> => {
    const chunk = left.length > 0 ? left : ((await source.next()).value as Uint8Array | undefined);
    left = new Uint8Array();
    return chunk;
  };
  const feed = async (inflater: Gunzip): Promise<void> => {
    for (let chunk, given = 0; (chunk = await next());) {
      await new Promise((resolve) => inflater.write(chunk, resolve));
      if (inflater.destroyed && !inflater.readableEnded) return;
      const untaken = (given += chunk.length) - inflater.bytesWritten;
      if (untaken > 0) return void (left = chunk.subarray(chunk.length - untaken));
    }
    inflater.end();
  };
  do {
    const inflater = createGunzip({ chunkSize: INFLATED_CHUNK, autoDestroy: false } as ZlibOptions);
    const feeding = feed(inflater).catch((error: Error) => void inflater.destroy(error));
    try {
      yield* inflater.iterator({ destroyOnReturn: false });
      await feeding;
    } finally {
      inflater.destroy();
    }
    for (let chunk; left.length === 0 || left[0] === 0;) {
      if (!(chunk = await next())) return;
      const start = chunk.findIndex((byte) => byte !== 0);
      if (start >= 0) left = chunk.subarray(start);
    }
  } while (left.length > 0);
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
  gunzip,
};
