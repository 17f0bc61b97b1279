import { readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { simulate } from '../../ts/index.js';
import { scratchFolder, volcast, volcastJson } from '../support/cli.js';
import { dataPath, testWithData } from '../support/data.js';

const SERIES = await Promise.all([1, 2, 3].map((seed) => simulate({ rows: 300, seed })));
const ALL = ['forecast', '-', '--column', 'all'];
const EARLY = ['--model', 'garch', '--to', '2000-12-29'];
const LONG = 'Индекс потребительских цен, '.repeat(6);

/** A wide file: each column is a name and the number of its series. */
function wide(...columns: [string, number][]) {
  const rows = SERIES[0].time!.map((time, i) => [time, ...columns.map(([, at]) => SERIES[at].prices![i])]);
  return [['date', ...columns.map(([name]) => `"${name}"`)], ...rows].join('\n');
}

const estimates = ({ series }) => series.map((one) => one.fit?.parameters ?? one.error.code);

test.for([
  ['are equal', 'AAA', 'AAA'],
  ['differ in case', 'Aaa', 'aAA'],
  ['differ as ß and SS', 'Straße', 'STRASSE'],
  ['differ in normal form', '한', '한'.normalize('NFD')],
  ['are long and differ at the end', `${LONG}a`, `${LONG}b`],
])('columns whose names %s each find their own model, in any order', ([, first, second]) => {
  const folder = scratchFolder();
  const [a, b] = estimates(volcastJson([...ALL, ...EARLY, '--save', folder], wide([first, 0], [second, 1])));
  const files = readdirSync(folder);
  expect(new Set(files.map((file) => file.normalize().toUpperCase())).size).toBe(2);
  expect(a).not.toEqual(b);

  const changed = wide([second, 1], ['New', 2], [first, 0]);
  for (let run = 0; run < 2; run++) {
    const { stdout } = volcast([...ALL, '--load', folder, '--save', folder, '--json'], changed);
    expect(estimates(JSON.parse(stdout))).toEqual([b, 'UNREADABLE_FILE', a]);
    expect(readdirSync(folder)).toEqual(files);
  }
  expect(estimates(volcastJson([...ALL, '--load', folder], wide([second, 1])))).toEqual([b]);
});

test('a later run keeps clear of the names in the folder, and replaces its own files', () => {
  const folder = scratchFolder();
  volcastJson([...ALL, ...EARLY, '--save', folder], wide(['AAA', 0]));
  for (const to of ['2000-12-29', '2000-11-30'])
    volcastJson([...ALL, '--model', 'ewma', '--to', to, '--save', folder], wide(['aaa', 1], ['aaa', 2]));
  expect(readdirSync(folder).sort()).toEqual(['AAA.json', 'aaa~2.json', 'aaa~3.json']);
});

test('a column that has no model is not given that of its namesake', () => {
  const folder = scratchFolder();
  const [a] = estimates(volcastJson([...ALL, ...EARLY, '--save', folder], wide(['AAA', 0])));
  const { status, stdout } = volcast([...ALL, '--load', folder, '--json'], wide(['AAA', 1], ['AAA', 0]));
  expect([status, ...estimates(JSON.parse(stdout))]).toEqual([2, 'AMBIGUOUS_INPUT', a]);
});

test('columns chosen by number are saved by name, and files named by number still load', () => {
  const folder = scratchFolder();
  const numbered = ['forecast', '-', '--column', '2', '--column', '3'];
  const [a, b] = estimates(volcastJson([...numbered, ...EARLY, '--save', folder], wide(['A', 0], ['B', 1])));
  expect(estimates(volcastJson([...numbered, '--load', folder], wide(['B', 1], ['A', 0])))).toEqual([b, a]);
  renameSync(join(folder, 'A.json'), join(folder, '2.json'));
  renameSync(join(folder, 'B.json'), join(folder, '3.json'));
  expect(estimates(volcastJson([...numbered, '--load', folder], wide(['A', 0], ['B', 1])))).toEqual([a, b]);
});

test('files that are named for their columns load, even if they differ only in case', ({ skip }) => {
  const folder = scratchFolder();
  const files = ['aaa.json', 'AAA.json', 'S%26;P.json'];
  const saved = files.map((file, at) => {
    const flags = ['forecast', '-', ...EARLY, '--save', join(folder, file)];
    return volcastJson(flags, wide(['close', at])).fit.parameters;
  });
  skip(readdirSync(folder).length < files.length, 'This disk ignores case.');
  const csv = wide(['aaa', 0], ['AAA', 1], ['S&P', 2]);
  expect(estimates(volcastJson([...ALL, '--load', folder, '--save', folder], csv))).toEqual(saved);
  rmSync(join(folder, 'aaa.json'));
  expect(estimates(JSON.parse(volcast([...ALL, '--load', folder, '--json'], csv).stdout))[0]).toBe(
    'AMBIGUOUS_INPUT',
  );
});

testWithData('repeated and long names in a vendor file each get a model', () => {
  for (const name of ['dup.csv', 'long.csv']) {
    const folder = scratchFolder();
    const all = ['forecast', dataPath(`cases/containers/prices/${name}`), '--column', 'all'];
    const forecasts = (flags: string[]) => volcastJson([...all, ...flags]).series.map((one) => one.forecast);
    const saved = forecasts(['--model', 'ewma', '--save', folder]);
    expect(readdirSync(folder)).toHaveLength(3);
    expect(forecasts(['--load', folder])).toEqual(saved);
  }
});
