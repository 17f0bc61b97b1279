/** Runs every linter and type checker. With `--fix`, it formats instead. */
import { python } from './lib/python.js';
import { rustEnvironment } from './lib/rust.js';
import { checkRustCycles } from './lib/rust-cycles.js';
import { probe, run } from './lib/shell.js';

const rust = rustEnvironment();
const linters = python('scripts/requirements-lint.txt');

if (process.argv.includes('--fix')) {
  run('prettier', ['--write', '--cache', '--log-level=warn', '.']);
  run('cargo', ['fmt', '--all'], rust);
  run(linters, ['-m', 'ruff', 'format', '--quiet', '--no-cache', '.']);
} else {
  const pythonFiles = probe('git', ['ls-files', '*.py'])?.split('\n').filter(Boolean) ?? [];
  run('prettier', ['--check', '--cache', '.']);
  run('tsc', []);
  run('eslint', ['--max-warnings=0', '.']);
  run('dpdm', [
    '--no-tree',
    '--no-warning',
    '--no-progress',
    '--exit-code=circular:1',
    '{ts,scripts,bench}/**/*.ts',
  ]);
  run('knip', ['--no-progress']);
  checkRustCycles('crates/core/src');
  run('cargo', ['fmt', '--all', '--check'], rust);
  run('cargo', ['clippy', '--workspace', '--all-targets', '--locked', '--quiet', '--', '-Dwarnings'], rust);
  run(linters, ['-m', 'ruff', 'format', '--check', '--no-cache', '.']);
  run(linters, ['-m', 'ruff', 'check', '--no-cache', '.']);
  if (pythonFiles.length > 0) run(linters, ['-m', 'mypy', ...pythonFiles]);
}
