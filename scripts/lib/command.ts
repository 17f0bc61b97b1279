/** The built `volcast` command, for scripts and tests. */
import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';

/** The command of the package that is built in `root`. */
export function commandIn(root: string): string {
  return resolve(root, 'dist/cli/volcast.cjs');
}

export const CLI = commandIn('.');

/** What the command prints. Throws if it fails. */
export function printed(args: string[], input?: string, command = CLI): string {
  return execFileSync(process.execPath, [command, ...args], {
    input,
    encoding: 'utf8',
    maxBuffer: Infinity,
    stdio: 'pipe',
  });
}
