import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { closes, codesOf } from '../screen/support.js';
import { scratchFolder, volcast, volcastJson } from '../support/cli.js';
import { split } from '../support/faults.js';

function csvOf(columns: Record<string, ArrayLike<number>>) {
  const rows = closes.time.map((time, row) => [
    new Date(time).toISOString().slice(0, 10),
    ...Object.values(columns).map((values) => values[row]),
  ]);
  return [['date', ...Object.keys(columns)], ...rows].join('\n');
}

const splitAt = (row: number) => split(closes, row, 2).prices as number[];
const [CLEAN, SPLIT] = [closes.prices, splitAt(900)].map((close) => csvOf({ close }));
const COMMANDS = [
  ['forecast', '-', '--model', 'garch'],
  ['compare', '-', '--model', 'garch', '--model', 'ewma', '--test', '200', '--refit', '100'],
];

test.for(COMMANDS)('%s shows a warning in text, JSON and a report', (command) => {
  const report = join(scratchFolder(), 'report.html');
  const { status, stdout } = volcast([...command, '--report', report], SPLIT);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^Warning SPLIT: At 2004-06-14 /m);
  expect(readFileSync(report, 'utf8')).toMatch(/aria-label="Warnings"><ul><li><strong>SPLIT/);
  expect(volcastJson(command, SPLIT).warnings).toEqual([
    { code: 'SPLIT', message: expect.stringContaining('2-for-1'), time: '2004-06-14' },
  ]);
  expect(volcastJson(command, CLEAN).warnings).toEqual([]);
});

test.for(COMMANDS)('%s --strict gives status 2 for a warning, and still prints', (command) => {
  expect(volcast([...command, '--strict'], CLEAN).status).toBe(0);
  const { status, stdout, stderr } = volcast([...command, '--strict', '--json'], SPLIT);
  expect(status).toBe(2);
  expect(codesOf(JSON.parse(stdout))).toEqual(['SPLIT']);
  expect(stderr).toMatch(/--strict is set, and the result has 1 warning: SPLIT/);
});

test('--no-screen gives the model the jump, and still reports it', () => {
  const [mended, raw] = [[], ['--no-screen']].map((flag) =>
    volcastJson(['forecast', '-', '--model', 'historical', ...flag], csvOf({ close: splitAt(990) })),
  );
  expect(raw.forecast[0].variance).toBeGreaterThan(2 * mended.forecast[0].variance);
  expect(codesOf(raw)).toContain('SPLIT');
});

test('many columns get one summary, and --strict holds for them', () => {
  const columns = Object.fromEntries(Array.from({ length: 12 }, (_, i) => [`s${i}`, splitAt(500 + i)]));
  const file = csvOf({ ...columns, clean: closes.prices });
  const command = ['forecast', '-', '--column', 'all', '--model', 'ewma'];
  const { status, stdout, stderr } = volcast([...command, '--strict'], file);
  expect(status).toBe(2);
  expect(stdout.match(/^Warning .*/gm)).toEqual([expect.stringMatching(/SPLIT: 12 columns \(s0, /)]);
  expect(stderr.trim().split('\n').length).toBeLessThan(4);
  const { series, warnings } = volcastJson(command, file);
  expect(series.map(codesOf)).toEqual([...Array(12).fill(['SPLIT']), []]);
  expect(codesOf({ warnings })).toEqual(['SPLIT']);
});
