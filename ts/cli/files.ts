/** Reading and writing whole files. */
import {
  accessSync,
  constants,
  createReadStream,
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
import { checkFileSize } from '../read/grid.js';
import { warn } from './terminal.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder. Check the path',
  ENOTDIR: 'part of the path is not a folder. Check the path',
  EISDIR: 'it is a folder. Name a file',
  EACCES: 'permission was denied. Check its access rights',
  ENOSPC: 'the disk is full. Free some space',
  EDQUOT: 'the disk quota is used up. Free some space',
  EFBIG: 'it would be larger than this system allows. Raise the limit on file size',
  EROFS: 'the disk is read-only. Choose another place',
};

/** A file system error in plain words, with its remedy. */
export function causeOf(error: unknown): string {
  return CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
}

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
    if (cause instanceof VolcastError) throw cause;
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

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
let holding = false;

/** Puts off Ctrl-C until the code that is running has finished, so that it cannot strand a draft. */
function holdSignals(): void {
  if (holding) return;
  holding = true;
  const release = (): void => {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
    holding = false;
  };
  const stop = (signal: NodeJS.Signals): void => {
    release();
    process.kill(process.pid, signal);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  // A signal that came meanwhile is delivered within one whole turn of the event loop.
  setImmediate(() => setImmediate(release));
}

/** Writes a file whole or not at all: beside its place first, then renamed into it. */
export function writeWhole(path: string, content: string | Uint8Array): void {
  let draft: string | undefined;
  try {
    // A device or a pipe cannot be replaced, only written to.
    if (existsSync(path) && !statSync(path).isFile()) return writeFileSync(path, content);
    const target = existsSync(path) ? realpathSync(path) : path;
    draft = `${target}.${process.pid}.tmp`;
    holdSignals();
    writeFileSync(draft, content, { mode: existsSync(target) ? statSync(target).mode : undefined });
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
