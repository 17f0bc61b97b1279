/** Writing files whole or not at all. */
import { once } from 'node:events';
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fstatSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { causeOf, VolcastError } from '../../base/errors.js';
import { usageError } from '../flags.js';
import { STDERR, STDOUT, writeToDescriptor } from './descriptors.js';
import { destinationOf } from './file-identity.js';

/** Refuses an output path that cannot work, before a long job is spent on it. */
export function checkWritable(path: string): void {
  try {
    const place = destinationOf(path);
    if (typeof place === 'number') return void statSync(path);
    if (!existsSync(path)) return accessSync(`${dirname(place)}/.`, constants.W_OK);
    if (statSync(path).isDirectory()) throw Object.assign(new Error(path), { code: 'EISDIR' });
  } catch (cause) {
    throw usageError(`Cannot write ${path}: ${causeOf(cause)}.`, { cause });
  }
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
let holding = false;

/** Puts off Ctrl-C until the code that is running has finished, so that no temporary file is left behind. */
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

/**
 * The descriptor that a path such as /dev/stdout names. Reopening it would truncate a log. A pipe other than
 * standard output or error is reopened all the same, since it may have been inherited in non-blocking mode.
 */
function descriptorOf(path: string): number | undefined {
  const place = destinationOf(path);
  if (typeof place !== 'number') return undefined;
  return place === STDOUT || place === STDERR || !fstatSync(place).isFIFO() ? place : undefined;
}

/** The temporary file that is renamed to `path`. A device or a pipe has none, and is written directly. */
function temporaryOf(path: string): { temporary: string; target: string; mode?: number } | undefined {
  const old = existsSync(path) ? statSync(path) : undefined;
  if (old && !old.isFile()) return undefined;
  const target = String(destinationOf(path));
  // The target's own name may be too long to take a suffix.
  const name = `.volcast-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
  return { temporary: join(dirname(target), name), target, mode: old?.mode };
}

function cannotWrite(path: string, cause: unknown): VolcastError {
  if (cause instanceof VolcastError) return cause;
  const badPath = ['ENOENT', 'ENOTDIR', 'EISDIR'].includes((cause as NodeJS.ErrnoException).code ?? '');
  const code = badPath ? 'INVALID_OPTION' : 'WRITE_FAILED';
  return new VolcastError(code, `Cannot write ${path}: ${causeOf(cause)}.`, { cause });
}

/** Writes a file whole or not at all: beside its place first, then renamed into it. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  let place: ReturnType<typeof temporaryOf>;
  try {
    const descriptor = descriptorOf(path);
    if (descriptor !== undefined) return void writeToDescriptor(descriptor, content);
    place = temporaryOf(path);
    if (!place) return writeFileSync(path, content);
    holdSignals();
    writeFileSync(place.temporary, content, { mode: place.mode });
    renameSync(place.temporary, place.target);
  } catch (cause) {
    if (place && existsSync(place.temporary)) rmSync(place.temporary);
    throw cannotWrite(path, cause);
  }
}

async function streamToFile(path: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  const { temporary, target, mode } = temporaryOf(path) ?? {};
  const discard = (): void => void (temporary && rmSync(temporary, { force: true }));
  const stop = (signal: NodeJS.Signals): void => {
    discard();
    process.kill(process.pid, signal);
  };
  for (const signal of STOP_SIGNALS) process.once(signal, stop);
  try {
    const file = openSync(temporary ?? path, 'w', mode);
    for await (const chunk of chunks) writeFileSync(file, chunk);
    closeSync(file);
    if (temporary && target) renameSync(temporary, target);
  } catch (cause) {
    discard();
    throw cause;
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}

/** Writes more than memory holds: to standard output, or to a file that appears only once it is whole. */
export async function writeChunks(
  path: string | undefined,
  chunks: AsyncIterable<Uint8Array>,
): Promise<void> {
  try {
    const descriptor = path === undefined ? STDOUT : descriptorOf(path);
    if (descriptor === undefined) return await streamToFile(path as string, chunks);
    for await (const chunk of chunks) {
      const behind = writeToDescriptor(descriptor, chunk);
      if (behind) await once(behind, 'drain');
    }
  } catch (cause) {
    throw cannotWrite(path ?? 'standard output', cause);
  }
}
