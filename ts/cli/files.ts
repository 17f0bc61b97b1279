/** Reading and writing whole files. */
import {
  accessSync,
  constants,
  existsSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { messageOf, VolcastError } from '../base/errors.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the path',
  ENOTDIR: 'part of the path is not a folder. Check the path',
  EISDIR: 'it is a folder. Name a file',
  EACCES: 'permission was denied. Check its access rights',
  ENOSPC: 'the disk is full. Free some space',
};

/** A file system error in plain words, with its remedy. */
export function causeOf(error: unknown): string {
  return CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
}

/** The bytes of a file, or of standard input for `-`. */
export async function readInput(path: string): Promise<Uint8Array> {
  try {
    if (path !== '-') return readFileSync(path);
    return Buffer.concat(await process.stdin.toArray());
  } catch (cause) {
    throw new VolcastError('UNREADABLE_FILE', `Cannot read ${path}: ${causeOf(cause)}.`, { cause });
  }
}

/** Refuses an output path that cannot work, before a long job is spent on it. */
export function checkWritable(path: string): void {
  try {
    if (!existsSync(path)) return accessSync(`${dirname(path)}/.`, constants.W_OK);
    if (statSync(path).isDirectory()) throw Object.assign(new Error(path), { code: 'EISDIR' });
  } catch (cause) {
    throw new VolcastError('INVALID_OPTION', `Cannot write ${path}: ${causeOf(cause)}.`, { cause });
  }
}

/** Writes a file whole or not at all: beside its place first, then renamed into it. */
export function writeWhole(path: string, content: string | Uint8Array): void {
  let draft: string | undefined;
  try {
    // A device or a pipe cannot be replaced, only written to.
    if (existsSync(path) && !statSync(path).isFile()) return writeFileSync(path, content);
    const target = existsSync(path) ? realpathSync(path) : path;
    draft = `${target}.${process.pid}.tmp`;
    writeFileSync(draft, content);
    renameSync(draft, target);
  } catch (cause) {
    if (draft && existsSync(draft)) rmSync(draft);
    const badPath = ['ENOENT', 'ENOTDIR', 'EISDIR'].includes((cause as NodeJS.ErrnoException).code ?? '');
    throw new VolcastError(
      badPath ? 'INVALID_OPTION' : 'WRITE_FAILED',
      `Cannot write ${path}: ${causeOf(cause)}.`,
      { cause },
    );
  }
}
