/**
 * Running other programs from the project's scripts. On Windows `npm` and the tools of node_modules are .cmd files,
 * which Node starts only through a shell; cross-spawn does that, with the right quoting.
 */
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import spawn from 'cross-spawn';

export type Environment = Record<string, string | undefined>;

/** Where tools that the scripts install are kept, shared by all checkouts. */
export const TOOL_CACHE = join(process.env['XDG_CACHE_HOME'] ?? join(homedir(), '.cache'), 'volcast');

export function stop(message: string): never {
  console.error(message);
  process.exit(1);
}

function fail(words: string[], error?: Error): never {
  stop(`Failed: ${words.join(' ')}${error ? ` (${error.message})` : ''}`);
}

/** Runs a command in view of the user, and ends the script if it fails. */
export function run(command: string, args: string[], environment: Environment = {}): void {
  const { status, error } = spawn.sync(command, args, {
    stdio: 'inherit',
    env: { ...process.env, ...environment },
  });
  if (status !== 0) fail([command, ...args], error);
}

/** The same, for commands that run side by side. */
export function runAsync(command: string, args: string[], environment: Environment = {}): Promise<void> {
  return new Promise((resolve) => {
    spawn(command, args, { stdio: 'inherit', env: { ...process.env, ...environment } })
      .on('error', (error) => fail([command, ...args], error))
      .on('close', (status) => (status === 0 ? resolve() : fail([command, ...args])));
  });
}

/** What a command prints, or undefined if it fails or outlasts `seconds`. */
export function probe(command: string, args: string[], seconds = 30): string | undefined {
  const { status, stdout } = spawn.sync(command, args, { encoding: 'utf8', timeout: seconds * 1000 });
  return status === 0 ? stdout.trim() : undefined;
}

/** On Windows a program's file has one of the endings that PATHEXT lists. */
export function findOnPath(name: string, { PATH = '', PATHEXT = '' } = process.env): string | undefined {
  const endings = PATHEXT.toLowerCase().split(';');
  return PATH.split(delimiter)
    .flatMap((folder) => endings.map((ending) => join(folder, name + ending)))
    .find(existsSync);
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
