/** The first release, built from the history, for benchmarks to stand beside. */
import { existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { run, TOOL_CACHE } from './shell.js';

export const RELEASE = '54e0923';

/** The folder of its package. */
export function releaseFolder(): string {
  const folder = resolve(TOOL_CACHE, `release-${RELEASE}`);
  if (existsSync(join(folder, 'dist/node/index.js'))) return folder;
  mkdirSync(folder, { recursive: true });
  run('git', ['archive', '--output', join(folder, 'source.tar'), RELEASE]);
  run('tar', ['-xf', join(folder, 'source.tar'), '-C', folder]);
  run('npm', ['--prefix', folder, 'ci', '--silent', '--ignore-scripts']);
  run('npm', ['--prefix', folder, 'run', '--silent', 'build']);
  return folder;
}
