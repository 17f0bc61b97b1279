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
import { causeOf, VolcastError } from '../base/errors.js';
import { checkFileSize } from '../read/grid.js';
import { warn } from './terminal.js';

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

export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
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

/** Where a file is written before it is renamed into its place. A device or a pipe can only be written to. */
export function draftOf(path: string): { draft: string; target: string; mode?: number } | undefined {
  const old = existsSync(path) ? statSync(path) : undefined;
  if (old && !old.isFile()) return undefined;
  const target = old ? realpathSync(path) : path;
  return { draft: `${target}.${process.pid}.tmp`, target, mode: old?.mode };
}

export function cannotWrite(path: string, cause: unknown): VolcastError {
  if (cause instanceof VolcastError) return cause;
  const badPath = ['ENOENT', 'ENOTDIR', 'EISDIR'].includes((cause as NodeJS.ErrnoException).code ?? '');
  const code = badPath ? 'INVALID_OPTION' : 'WRITE_FAILED';
  return new VolcastError(code, `Cannot write ${path}: ${causeOf(cause)}.`, { cause });
}

/** Writes a file whole or not at all: beside its place first, then renamed into it. */
export function writeWhole(path: string, content: string | Uint8Array): void {
  let place: ReturnType<typeof draftOf>;
  try {
    place = draftOf(path);
    if (!place) return writeFileSync(path, content);
    holdSignals();
    writeFileSync(place.draft, content, { mode: place.mode });
    renameSync(place.draft, place.target);
  } catch (cause) {
    if (place && existsSync(place.draft)) rmSync(place.draft);
    throw cannotWrite(path, cause);
  }
}
