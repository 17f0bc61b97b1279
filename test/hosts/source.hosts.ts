/** Getting from the repository to a forecast, with no Rust. */
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { expectForecast, PRICE_FILE, withoutRust } from './command.js';
import { freshCopy } from './fresh-copy.js';
import { output } from './processes.js';

test('npm start forecasts in a fresh copy', async () => {
  expectForecast(await output(await freshCopy(), ['npm', 'start'], withoutRust()));
});

test('installed from a git URL, the command forecasts and the types are there', async () => {
  const repository = await freshCopy();
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@localhost', '-c', 'commit.gpgsign=false'];
  for (const step of [['init'], ['add', '.'], ['commit', '--message', 'Copy']]) {
    await output(repository, ['git', ...identity, ...step]);
  }
  const [project, environment] = [scratchFolder(), withoutRust()];
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  await output(project, ['npm', 'install', `git+${pathToFileURL(repository).href}`], environment);
  expectForecast(await output(project, ['node_modules/.bin/volcast', 'forecast', PRICE_FILE], environment));
  expect(existsSync(join(project, 'node_modules/volcast/dist/types/index.d.ts'))).toBe(true);
});
