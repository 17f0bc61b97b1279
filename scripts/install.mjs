// Installs the npm dependencies when they are missing or older than the lock file.
// It is plain JavaScript because it runs before the TypeScript loader exists.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';

/** @type {(path: string) => number} */
const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changed('node_modules/.package-lock.json') < changed('package-lock.json')) {
  const { status } = spawnSync('npm ci --ignore-scripts --include=dev', { stdio: 'inherit', shell: true });
  process.exitCode = status ?? 1;
}
