import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../support/cli.js';
import { output } from './processes.js';

/** The files that a commit of the working tree would hold. */
export async function freshCopy(): Promise<string> {
  const copy = scratchFolder();
  const files = await output('.', ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of files.split('\0').filter(existsSync)) cpSync(file, join(copy, file));
  return copy;
}
