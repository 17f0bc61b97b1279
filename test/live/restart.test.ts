/** Going on after a crash, a rotated file or a dropped connection. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocketServer } from 'ws';
import { live, type LiveRow } from '../../ts/index.js';
import { blocks } from '../docs/pages.js';
import { CLI, scratchFolder, volcast } from '../support/cli.js';
import { expectRefusal } from '../support/expect.js';
import { seeded } from '../support/random.js';
import { csvOf, HOURLY, measuresOf, rowsOf, trades } from './ticks.js';

const FLAGS = ['--period', '1h', '--sample', '1m', '--model', 'ewma', '--horizon', '2'];

function start(args: string[], env = process.env) {
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'ignore'], env });
  onTestFinished(() => void child.kill('SIGKILL'));
  return { child, lines: createInterface(child.stdout)[Symbol.asyncIterator]() };
}

test('killed at 50 moments, the command gives the rows of an unbroken run', async () => {
  const [file, state] = ['ticks.csv', 'state.json'].map((name) => join(scratchFolder(), name));
  writeFileSync(file, csvOf(trades(60_000, ['A', 'B', 'C'], true)));
  const args = [
    'live',
    file,
    '--period',
    '1h',
    '--sample',
    '1m',
    '--model',
    'har',
    '--refit',
    '7',
    '--symbol',
    'all',
  ];
  const expected = volcast(args).stdout.trim().split('\n');
  const [{ uniform }, found] = [seeded(5), [] as string[]];
  for (let run = 0; run <= 50; run++) {
    const { child, lines } = start([CLI, ...args, '--state', state]);
    const [last, pause] = [run < 50 ? 1 + Math.floor(20 * uniform()) : Infinity, 4 * uniform()];
    let count = 0;
    for await (const line of lines) {
      if (count > 0 || line !== found.at(-1)) found.push(line);
      if (++count === last) await sleep(pause).then(() => child.kill('SIGKILL'));
    }
  }
  expect(found.length).toBe(expected.length);
  expect(found).toEqual(expected);
  expect(volcast([...args, '--state', state]).stdout).toBe('');
}, 180_000);

test('from every state that a run saves, a replay of the whole feed gives the next rows', async () => {
  const [ticks, options] = [trades(10_000, ['A', 'B', 'C'], true), { ...HOURLY, symbol: 'all' }];
  const rows: LiveRow[] = [];
  const states: [number, string][] = [];
  const onState = (state) => states.push([rows.length, JSON.stringify(state)]);
  for await (const row of live(ticks, { ...options, onState })) rows.push(row);
  for (const [at, state] of states) {
    const next = [];
    for await (const row of live(ticks, { ...options, state: JSON.parse(state) }))
      if (next.push(row) === 6) break;
    expect(next).toEqual(rows.slice(at, at + 6));
  }
});

test('a state goes on with only the new ticks, and is refused under other options', async () => {
  const ticks = trades(8000, ['A'], true);
  let state;
  const onState = (current) => (state = JSON.parse(JSON.stringify(current)));
  const first = await rowsOf(ticks.slice(0, 5000), { ...HOURLY, onState });
  await expectRefusal(
    rowsOf([], { ...HOURLY, sample: '2m', state }),
    'INVALID_OPTION',
    /`sample` was "1m", and is "2m"/,
  );
  await expectRefusal(rowsOf([], { ...HOURLY, state: { ...state, feed: {} } }), 'INVALID_MODEL', /damaged/);
  await expectRefusal(
    rowsOf([], { ...HOURLY, state: { ...state, formatVersion: 2 } }),
    'INVALID_MODEL',
    /Upgrade/,
  );
  const expected = await rowsOf(ticks, HOURLY);
  expect([...first.slice(0, -1), ...(await rowsOf(ticks.slice(5000), { ...HOURLY, state }))]).toEqual(
    expected,
  );

  // It stands for what users have stored in format 1, and is never written again.
  const stored = JSON.parse(readFileSync('test/fixtures/live-state.json', 'utf8'));
  const rows = await rowsOf(ticks.slice(5000), { ...HOURLY, state: stored });
  expect(measuresOf(rows)).toEqual(measuresOf(expected.slice(first.length - 1)));
  expect(rows[0].forecast).toHaveLength(2);
});

test('a followed file may grow in the middle of a line, and be rotated', async () => {
  const [file, ticks] = [join(scratchFolder(), 'ticks.csv'), trades(1000)];
  const [expected, text] = [await rowsOf(ticks, HOURLY), csvOf(ticks.slice(0, 600))];
  writeFileSync(file, text.slice(0, 7001));
  const { lines } = start([CLI, 'live', file, '--follow', ...FLAGS]);
  const found = [JSON.parse((await lines.next()).value)];
  appendFileSync(file, text.slice(7001));
  renameSync(file, `${file}.1`);
  writeFileSync(file, csvOf(ticks.slice(600)));
  while (found.length < expected.length - 1) found.push(JSON.parse((await lines.next()).value));
  expect(found).toEqual(expected.slice(0, -1));
});

test("the manual's WebSocket client loses nothing when the connection drops", async () => {
  const ticks = trades(1000);
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  onTestFinished(() => server.close());
  await once(server, 'listening');
  const parts = [ticks.slice(0, 500), ticks.slice(480)];
  server.on('connection', (socket) => {
    for (const tick of parts.shift() ?? []) socket.send(JSON.stringify(tick));
    if (parts.length > 0) socket.send('not JSON', () => socket.terminate());
  });
  const { code } = blocks('docs/live.md').find(({ heading }) => heading === 'From a WebSocket')!;
  const { lines } = start(['--input-type=module', '--eval', code], {
    ...process.env,
    FEED: `ws://127.0.0.1:${(server.address() as AddressInfo).port}`,
  });
  for (const { time, rv } of (await rowsOf(ticks, HOURLY)).slice(0, -1))
    expect((await lines.next()).value).toContain(`${time} ${rv}`);
  expect(parts).toEqual([]);
});
