/** Writing to files that the command was started with, such as standard output. */
import { fstatSync, writeFileSync } from 'node:fs';

export const [STDIN, STDOUT, STDERR] = [0, 1, 2];

/** Node's stream for a standard pipe or terminal. Its stream for a file takes a short write for a whole one. */
function streamOf(descriptor: number): NodeJS.WriteStream | undefined {
  if (descriptor !== STDOUT && descriptor !== STDERR) return undefined;
  const stream = descriptor === STDOUT ? process.stdout : process.stderr;
  const status = fstatSync(descriptor);
  return status.isFile() || (status.isCharacterDevice() && !stream.isTTY) ? undefined : stream;
}

/**
 * Writes all of `content` where the file stands, or throws. A standard pipe or terminal reports a failure as an
 * event instead, and is returned while it is behind, so that a caller with more to write can wait for it.
 */
export function writeToDescriptor(
  descriptor: number,
  content: string | Uint8Array,
): NodeJS.WriteStream | undefined {
  const stream = streamOf(descriptor);
  if (!stream) writeFileSync(descriptor, content);
  return stream?.write(content) === false ? stream : undefined;
}
