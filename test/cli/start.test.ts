import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { CLI, volcast } from '../support/cli.js';
import { SP500_FILE } from '../support/data.js';

test('the Node that built the command accepts its bytecode', () => {
  const watch = `const vm = require('node:vm');
    vm.Script = class extends vm.Script {
      constructor(...args) { super(...args); console.log(this.cachedDataRejected); process.exit(); }
    };
    require(${JSON.stringify(CLI)});`;
  expect(execFileSync(process.execPath, ['--eval', watch], { encoding: 'utf8', env: {} })).toBe('false\n');
});

test('with the bytecode of another version, or none, it prints the same', () => {
  const folder = mkdtempSync(join(tmpdir(), 'volcast-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(dirname(CLI), folder, { recursive: true });
  const [cache, args] = [join(folder, 'program.cache'), ['forecast', SP500_FILE, '--json']];
  const printed = () =>
    execFileSync(process.execPath, [join(folder, 'volcast.cjs'), ...args], { encoding: 'utf8' });
  // The header holds a hash of V8's version.
  writeFileSync(cache, readFileSync(cache).fill(7, 4, 8));
  expect(printed()).toBe(volcast(args).stdout);
  rmSync(cache);
  expect(printed()).toBe(volcast(args).stdout);
});
