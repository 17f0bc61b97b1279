/** Running other programs from the project's scripts. */
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

export type Environment = Record<string, string | undefined>;

/** Where tools that the scripts install are kept, shared by all checkouts. */
export const TOOL_CACHE = join(process.env['XDG_CACHE_HOME'] ?? join(homedir(), '.cache'), 'volcast');

export function stop(message: string): never {
  console.error(message);
  process.exit(1);
}

/** Runs a command in view of the user, and ends the script if it fails. */
export function run(command: string, args: string[], environment: Environment = {}): void {
  const { status, error } = spawnSync(command, args, {
    stdio: 'inherit',
    env: { ...process.env, ...environment },
  });
  if (status !== 0) stop(`Failed: ${[command, ...args].join(' ')}${error ? ` (${error.message})` : ''}`);
}

/** What a command prints, or undefined if it fails or outlasts `seconds`. */
export function probe(command: string, args: string[], seconds = 30): string | undefined {
  const { status, stdout } = spawnSync(command, args, { encoding: 'utf8', timeout: seconds * 1000 });
  return status === 0 ? stdout.trim() : undefined;
}

export function findOnPath(name: string): string | undefined {
  const folders = (process.env['PATH'] ?? '').split(delimiter);
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

/** Installs Debian packages, or prints the exact command where it lacks the rights. */
export function installSystemPackages(packages: string[], otherwise: string): void {
  if (!findOnPath('apt-get')) stop(otherwise);
  const install = ['install', '-y', '--no-install-recommends', ...packages];
  if (process.getuid?.() !== 0) {
    stop(
      `Run this, then try again:\n  sudo apt-get update && sudo apt-get ${install.join(' ')}\n${otherwise}`,
    );
  }
  run('apt-get', ['update']);
  run('apt-get', install, { DEBIAN_FRONTEND: 'noninteractive' });
}
