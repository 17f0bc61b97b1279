/** Reading a file as it grows, as `tail -F` does. */
import { type FileHandle, open, stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { unreadable } from '../../base/errors.js';

const [CHUNK, POLL] = [1 << 16, 25];
const LINE_END = 10;

/** It never ends. A file that is moved away is read to its end before its successor, and one that is emptied from its start. */
export async function* follow(path: string): AsyncGenerator<Uint8Array> {
  let file: FileHandle = await open(path).catch((cause) => Promise.reject(unreadable(path, cause)));
  const buffer = new Uint8Array(CHUNK);
  let [position, last] = [0, LINE_END];
  try {
    for (;;) {
      // Looked at before the read, so that what was written up to the move is read too.
      const [own, named] = [await file.stat(), await stat(path).catch(() => undefined)];
      const isEmptied = own.size < position;
      const { bytesRead } = isEmptied ? { bytesRead: 0 } : await file.read(buffer, 0, CHUNK, position);
      // A writer goes on with the old file until it has opened the new one.
      const isReplaced = named && named.size > 0 && (named.ino !== own.ino || named.dev !== own.dev);
      if (bytesRead > 0) {
        [position, last] = [position + bytesRead, buffer[bytesRead - 1]];
        yield buffer.slice(0, bytesRead);
      } else if (isEmptied || isReplaced) {
        const next = await open(path).catch(() => undefined);
        if (!next) continue;
        await file.close();
        if (last !== LINE_END) yield Uint8Array.of(LINE_END);
        [file, position, last] = [next, 0, LINE_END];
      } else await sleep(POLL);
    }
  } finally {
    await file.close();
  }
}
