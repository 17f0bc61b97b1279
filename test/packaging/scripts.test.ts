/** What the scripts assume of Windows and macOS, as far as it can be tried here. */
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { installedBrowsers } from '../../scripts/lib/browser.js';
import { findOnPath } from '../../scripts/lib/shell.js';
import { scratchFolder } from '../support/cli.js';

test('a program is found under the endings of PATHEXT, and bare without them', () => {
  const folder = scratchFolder();
  for (const name of ['java.exe', 'npm', 'npm.cmd']) writeFileSync(join(folder, name), '');
  const PATH = [scratchFolder(), folder].join(delimiter);
  const windows = { PATH, PATHEXT: '.COM;.EXE;.BAT;.CMD' };
  expect(findOnPath('java', windows)).toBe(join(folder, 'java.exe'));
  expect(findOnPath('npm', windows)).toBe(join(folder, 'npm.cmd'));
  expect([findOnPath('java', { PATH }), findOnPath('npm', { PATH })]).toEqual([
    undefined,
    join(folder, 'npm'),
  ]);
});

test('Chrome is looked for where its installers put it', () => {
  expect(installedBrowsers({ LOCALAPPDATA: 'local' })).toEqual(
    expect.arrayContaining([
      '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
      join('local', 'Google', 'Chrome', 'Application', 'chrome.exe'),
    ]),
  );
});
