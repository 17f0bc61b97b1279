/** Writing to files that the command was started with, such as standard output. */
import { fstatSync, writeFileSync } from 'node:fs';

export const [STDIN, STDOUT, STDERR] = [0, 1, 2];

/** Node's stream for a standard pipe or terminal. Its stream for a file ignores a partial write, so is not used. */
function streamOf(descriptor: number): NodeJS.WriteStream | undefined {
  if (descriptor !== STDOUT && descriptor !== STDERR) return undefined;
  const stream = descriptor === STDOUT ? process.stdout : process.stderr;
  const status = fstatSync(descriptor);
  return status.isFile() || (status.isCharacterDevice() && !stream.isTTY) ? undefined : stream;
}

/**
 * Writes all of `content` at the file's position, or throws. A standard pipe or terminal reports a failure as an
 * event instead. Its stream is returned if its buffer is full, so that the caller can wait for it to drain.
 */
export function writeToDescriptor(
  descriptor: number,
  content: string | Uint8Array,
): NodeJS.WriteStream | undefined {
  const stream = streamOf(descriptor);
  if (!stream) writeFileSync(descriptor, content);
  return stream?.write(content) === false ? stream : undefined;
}
