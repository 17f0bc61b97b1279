import type { FilePort } from './bindings.js';

export type FileSystem = Pick<typeof import('node:fs'), 'openSync' | 'readSync' | 'closeSync'>;

/** An exception must not pass through the core, so a failure is an answer. */
export function filePort({ openSync, readSync, closeSync }: FileSystem): FilePort {
  const attempt = (work: () => number): number => {
    try {
      return work();
    } catch {
      return -1;
    }
  };
  return {
    open: (path) => attempt(() => openSync(path, 'r')),
    read: (descriptor, buffer, position) =>
      attempt(() => readSync(descriptor, buffer, 0, buffer.length, position)),
    close: closeSync,
  };
}
