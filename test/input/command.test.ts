import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { LIMITS } from '../../ts/index.js';
import { csvLine } from '../../ts/base/csv.js';
import { CLI, scratchFolder, volcast, volcastJson } from '../support/cli.js';
import { BARS, lines, PLAIN } from './samples.js';

const EWMA = ['forecast', '-', '--model', 'ewma'];
const STACK = /^\s+at /m;
const onPosix = test.skipIf(process.platform === 'win32');

/** Runs the command under `sh`, where `script` names it as "$@". */
const inShell = (script: string, args: string[]) =>
  spawnSync('sh', ['-c', script, 'sh', process.execPath, CLI, ...args], { input: PLAIN, encoding: 'utf8' });

test('the four flags for a file that cannot speak for itself reach the reader', () => {
  const row = (symbol: string, i: number) => `01/${i + 1}/2012;${symbol};141.${200 + ((i * i) % 7)}`;
  const text = lines('Date;Ticker;Close', (_, i) => `${row('é', i)}\n${row('B', i)}`, BARS.slice(0, 12));
  const flags = ['--date-order', 'dmy', '--decimal', ',', '--encoding', 'latin1', '--symbol', 'é'];
  const { input } = volcastJson(
    ['forecast', '-', '--model', 'random-walk', ...flags],
    Buffer.from(text, 'latin1'),
  );
  expect(input).toMatchObject({ notes: [], last: { time: '2012-12-01', value: 141202 } });
});

test('notes go to standard error, and text from the file cannot steer the terminal or a spreadsheet', () => {
  const { stdout, stderr } = volcast(EWMA, `${PLAIN.replace('close', '\x1b[2Jgold\x07')}2021-03-01,NA`);
  expect(stderr).toMatch(/^note: Skipped 1 row with no value in ".\[2Jgold."/);
  expect(stdout).toContain('gold');
  expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]/u);
  expect(csvLine(['=1+1', ' @x', '-y', -2])).toBe("'=1+1,' @x,'-y,-2\n");
});

test('a file past the limit is refused before it is read', () => {
  const path = join(scratchFolder(), 'large.csv');
  writeFileSync(path, PLAIN);
  truncateSync(path, LIMITS.fileBytes + 1);
  expect(volcast(['forecast', path])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/limit of 500 MB/),
  });
});

test('a closed pipe ends the command quietly', async () => {
  const child = spawn(process.execPath, [CLI, ...EWMA, '--horizon', '5000']);
  child.stdout.destroy();
  child.stdin.end(PLAIN);
  const [stderr, [status]] = await Promise.all([child.stderr.toArray(), once(child, 'close')]);
  expect([status, stderr.join('')]).toEqual([0, '']);
});

test.skipIf(!existsSync('/dev/full'))('a full disk gives one message', () => {
  for (const result of [inShell('"$@" >/dev/full', EWMA), volcast([...EWMA, '--save', '/dev/full'], PLAIN)]) {
    expect(result).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^volcast: .*(?:full|no space).*\n$/),
    });
  }
});

onPosix('a write that fails part of the way leaves the old file, and nothing else', () => {
  const folder = scratchFolder();
  const path = join(folder, 'model.json');
  writeFileSync(path, 'old');
  const { status, stderr } = inShell('ulimit -f 1; "$@"', [...EWMA, '--save', path]);
  expect([status, readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([1, ['model.json'], 'old']);
  expect(stderr).toMatch(/^volcast: Cannot write/);
  expect(stderr).not.toMatch(STACK);
});

onPosix('Ctrl-C in the middle of a write leaves a whole file and no draft', () => {
  // The signal is sent from inside the write, so that the test does not depend on timing.
  const interrupt = `import fs from 'node:fs'; import { syncBuiltinESMExports } from 'node:module';
    const write = fs.writeFileSync;
    fs.writeFileSync = (path, text) => { write(path, text.slice(0, 9)); process.kill(process.pid, 'SIGINT'); write(path, text); };
    syncBuiltinESMExports();`;
  const folder = scratchFolder();
  const path = join(folder, 'model.json');
  const args = [
    '--import',
    `data:text/javascript,${encodeURIComponent(interrupt)}`,
    CLI,
    ...EWMA,
    '--save',
    path,
  ];
  const { signal, stderr } = spawnSync(process.execPath, args, { input: PLAIN, encoding: 'utf8' });
  expect([signal, stderr, readdirSync(folder)]).toEqual(['SIGINT', '', ['model.json']]);
  expect(JSON.parse(readFileSync(path, 'utf8')).model).toBe('ewma');
});
