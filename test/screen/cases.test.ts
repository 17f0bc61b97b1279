/** Awkward series on which release 0.1 printed a wrong number. The right values come with the files. */
import { join } from 'node:path';
import { expect } from 'vitest';
import type { VarianceStep } from '../../ts/index.js';
import { scratchFolder, volcast, volcastJson } from '../support/cli.js';
import { dataPath, testWithData } from '../support/data.js';
import { expectClose } from '../support/expect.js';
import { codesOf } from './support.js';

const path = (name: string) => dataPath(`cases/series/${name}.csv`);

/** The figures of `volcast forecast`, in percent. */
function run(name: string, flags = '', ...more: string[]) {
  const report = volcastJson(['forecast', path(name), ...flags.split(' ').filter(Boolean), ...more]);
  const factor = report.fit.units === 'percent' ? 1 : 100;
  const steps: number[] = report.forecast.map(({ volatility }: VarianceStep) => factor * volatility);
  const shortfalls: number[] = report.risk.map(
    ({ expectedShortfall }: { expectedShortfall: number }) => factor * expectedShortfall,
  );
  return { report, steps, shortfalls, codes: codesOf(report) };
}

function saved(name: string, flags: string) {
  const file = join(scratchFolder(), 'model.json');
  run(name, flags, '--save', file);
  return file;
}

function expectBetween(values: number[], least: number, most: number) {
  expect(Math.min(...values)).toBeGreaterThan(least);
  expect(Math.max(...values)).toBeLessThan(most);
}

testWithData('a peg that ends', () => {
  const { steps, shortfalls } = run('cny-2007', '--level 0.01');
  expectBetween([steps[0]], 0.11, 0.14);
  expectClose(shortfalls[0], 0.42, 0.15);
  expectBetween([shortfalls[1]], 1, 2.12);
});

testWithData('a start that was filled in', () => {
  const { steps, codes } = run('backfilled', '--horizon 22');
  expectBetween(steps, 0.85 * 2.02, 1.15 * 2.02);
  expect(codes).toEqual(['STALE_PRICES']);
});

testWithData('an old halt', () => {
  expectClose(run('halt-old').shortfalls[0], 6.7, 0.05);
});

testWithData.for(['auto', 'egarch'])('a frozen end, under %s', (model) => {
  const { steps, codes } = run('halt-end', `--model ${model}`);
  expectBetween(steps, 1.4, 2);
  expect(codes).toEqual(['STALE_PRICES']);
});

testWithData.for([
  ['bad-low-old', 'auto', 0.76],
  ['bad-low-old', 'log-har', 0.76],
  ['bad-low-last', 'har', 0.75],
] as const)('%s under %s', ([name, model, right]) => {
  const { steps, codes } = run(name, `--model ${model}`);
  expectClose(steps[0], right, 0.05);
  expect(codes).toEqual(['BAD_BAR']);
});

testWithData.for([
  ['krw-2000', 'egarch:dist=t'],
  ['cny-2005', 'egarch'],
])('%s does not run away under %s', ([name, model]) => {
  const { steps, codes } = run(name, `--model ${model}`);
  expectClose(steps[0], 0.5, 0.25);
  expectBetween(steps, 0.1, 1);
  expect(codes).not.toContain('IMPLAUSIBLE');
});

testWithData('egarch does not run away in an update', () => {
  const model = saved('eur-2002', '--model egarch --to 2001-12-31');
  expectClose(run('eur-2002', '--load', model).steps[0], 0.56, 0.25);
});

testWithData('a model of one currency is refused for another', () => {
  const model = saved('hkd-brl', '--to 2017-06-30 --column USDHKD --model gjr:dist=t');
  const flags = ['--to', '2017-06-30', '--column', 'USDBRL', '--load', model];
  const { status, stdout, stderr } = volcast(['forecast', path('hkd-brl'), ...flags]);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/same series/);
});

testWithData.for([
  ['typo-then-fixed-v1', 'sp-close', 'REVISED_HISTORY'],
  ['sp-v1', 'newrows-after-split', 'SPLIT'],
])('saved on %s and loaded on %s', ([first, second, code]) => {
  const { steps, codes } = run(second, '--load', saved(first, ''));
  expectClose(steps[0], 0.69, 0.05);
  expect(codes).toContain(code);
});

testWithData.for(['meme-returns', 'gross'])('the units of %s are doubted', (name) => {
  expect(run(name).codes).toContain('UNITS');
});

testWithData('a column named return_pct is in percent', () => {
  const { report } = run('hkd-pct');
  expect(report.fit.units).toBe('percent');
  expectClose(report.forecast[0].annualized, 0.92, 0.05);
});

testWithData('shortfall rises with the level on forty rows', () => {
  const { shortfalls } = run('short40', '--level 0.01 --level 0.001 --risk-horizons 1');
  expect(shortfalls[1]).toBeGreaterThan(shortfalls[0]);
});

testWithData('a daily row after the weeks is not a week', () => {
  const { report, codes } = run('weekly-extra');
  expect(report.forecast).toEqual(run('weekly').report.forecast);
  expect(codes).toEqual(['PARTIAL_PERIOD']);
});

testWithData('compare does not recommend a model that blew up on the end of a peg', () => {
  const flags = '--test 900 --refit 100 --horizons 1'.split(' ');
  const { results, verdict } = volcastJson(['compare', path('cny-2008'), ...flags]);
  const [best] = results.map(({ losses }: { losses: { qlike: number } }) => losses.qlike);
  for (const { model, losses } of results)
    if (model === 'egarch:dist=t' || losses.qlike > best + 2) expect(verdict).not.toContain(model);
  expect(verdict).toMatch(/^auto|^No model/);
});

testWithData('320 adjusted stocks get a short summary that names no split', () => {
  const file = dataPath('data/panels/us-stocks.csv.gz');
  const { status, stdout, stderr } = volcast(['forecast', file, '--column', 'all', '--model', 'ewma']);
  expect(status).toBe(0);
  expect(stderr.trim().split('\n').length).toBeLessThan(10);
  expect(stdout.match(/^Warning/gm)?.length ?? 0).toBeLessThan(5);
  expect(stdout + stderr).not.toMatch(/split/i);
});
