/** The pinned Python environment of the reference programs and benchmark peers. The product needs none. */
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, TOOL_CACHE } from './shell.js';

/** Installs a requirements file into a virtual environment of its own, and returns its interpreter. */
export function python(requirements = 'scripts/requirements.txt'): string {
  const home = join(TOOL_CACHE, 'python', requirements.replace(/\W+/g, '-'));
  const isWindows = process.platform === 'win32';
  const interpreter = isWindows ? join(home, 'Scripts', 'python.exe') : join(home, 'bin', 'python');
  const installed = join(home, 'installed.txt');
  if (!existsSync(installed) || !readFileSync(installed).equals(readFileSync(requirements))) {
    run(isWindows ? 'py' : 'python3', ['-m', 'venv', '--clear', home]);
    run(interpreter, ['-m', 'pip', 'install', '--quiet', '--requirement', requirements]);
    copyFileSync(requirements, installed);
  }
  return interpreter;
}
