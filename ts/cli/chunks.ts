/** Output that is too large for memory. */
import { once } from 'node:events';
import { closeSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { cannotWrite, draftOf, STOP_SIGNALS } from './files.js';

async function writeFile(path: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  const { draft, target, mode } = draftOf(path) ?? {};
  const discard = (): void => void (draft && rmSync(draft, { force: true }));
  const stop = (signal: NodeJS.Signals): void => {
    discard();
    process.kill(process.pid, signal);
  };
  for (const signal of STOP_SIGNALS) process.once(signal, stop);
  try {
    const file = openSync(draft ?? path, 'w', mode);
    for await (const chunk of chunks) writeFileSync(file, chunk);
    closeSync(file);
    if (draft && target) renameSync(draft, target);
  } catch (cause) {
    discard();
    throw cannotWrite(path, cause);
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}

/** Writes to standard output, or to a file that appears only once it is whole. */
export async function writeChunks(
  path: string | undefined,
  chunks: AsyncIterable<Uint8Array>,
): Promise<void> {
  if (path !== undefined) return writeFile(path, chunks);
  for await (const chunk of chunks) if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
}
