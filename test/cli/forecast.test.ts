import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { forecastSeries, models, simulate } from '../../ts/index.js';
import { scratchFolder, volcast, volcastJson } from '../support/cli.js';
import { dataPath, sp500, SP500_FILE, testWithData } from '../support/data.js';

const GJR = ['--model', 'gjr:dist=t'];

test('the JSON has what was read, the fit, ten steps and the risk, as the library gives them', async () => {
  const printed = volcastJson(['forecast', SP500_FILE, ...GJR, '--level', '0.01', '--level', '0.05']);
  expect(Object.keys(printed)).toEqual(['input', 'fit', 'forecast', 'risk', 'warnings']);
  expect(printed.input).toMatchObject({
    observations: 5105,
    periodsPerYear: 252,
    last: { time: '2020-04-17', value: 2874.560059 },
  });
  expect(printed.forecast.map((step) => step.time).slice(4, 6)).toEqual(['2020-04-24', '2020-04-27']);
  expect(printed.risk.map((row) => [row.level, row.horizon])).toEqual([
    [0.01, 1],
    [0.01, 10],
    [0.05, 1],
    [0.05, 10],
  ]);
  expect(await forecastSeries(await sp500(), { model: 'gjr:dist=t', levels: [0.01, 0.05] })).toMatchObject(
    printed,
  );
});

test('the text shows the forecast in annualised percent', () => {
  const [first] = volcastJson(['forecast', SP500_FILE, ...GJR]).forecast;
  const { stdout } = volcast(['forecast', '-', ...GJR], readFileSync(SP500_FILE));
  expect(stdout).toMatch(/Read 5,105 rows[^]*gamma1[^]*half-life[^]*Value at risk/);
  expect(stdout).toMatch(new RegExp(`2020-04-20 .* ${(100 * first.annualized).toFixed(2)}%`));
});

test('--load brings a saved model up to date without refitting', () => {
  const [path, sample] = ['model.json', 'sample.csv'].map((name) => join(scratchFolder(), name));
  const saved = volcastJson([
    'forecast',
    SP500_FILE,
    ...GJR,
    '--to',
    '2019-12-31',
    '--save',
    path,
    '--in-sample',
    sample,
  ]);
  const loaded = volcastJson(['forecast', SP500_FILE, '--load', path]);
  expect(loaded.fit.parameters).toEqual(saved.fit.parameters);
  expect(loaded.forecast[0].time).toBe('2020-04-20');
  expect(loaded.forecast[0].variance).toBeGreaterThan(4 * saved.forecast[0].variance);
  expect(readFileSync(sample, 'utf8')).toMatch(/^time,volatility,residual,standardized\n2000-01-04,/);
});

test('a bad column of a wide file is reported beside the good ones', async () => {
  const [a, b] = await Promise.all([1, 2].map((seed) => simulate({ rows: 400, seed })));
  const csv = [
    'date,A,flat,../B',
    ...a.time!.map((time, i) => `${time},${a.prices![i]},5,${b.prices![i]}`),
  ].join('\n');
  const folder = join(scratchFolder(), 'models');
  const { status, stdout } = volcast(
    ['forecast', '-', ...GJR, '--column', 'all', '--save', folder, '--json'],
    csv,
  );
  const { series } = JSON.parse(stdout);
  expect(status).toBe(2);
  expect(series.map((one) => [one.input.column, one.error?.code])).toEqual([
    ['A', undefined],
    ['flat', 'INVALID_DATA'],
    ['../B', undefined],
  ]);
  expect(series[0]).toEqual(volcastJson(['forecast', '-', ...GJR, '--column', 'A'], csv));
  expect(readdirSync(folder).sort()).toEqual(['%2e;.%2f;B.json', 'A.json']);
});

testWithData('all 29 Dow stocks give the same on one thread and on two', () => {
  const run = (threads: string) =>
    volcastJson([
      'forecast',
      dataPath('data/panels/dow29.csv.gz'),
      ...GJR,
      '--column',
      'all',
      '--threads',
      threads,
    ]);
  const { series } = run('2');
  expect(series.map((one) => one.forecast.length)).toEqual(Array(29).fill(10));
  expect(run('1').series).toEqual(series);
});

const rows = (count: number, price = (i: number) => 100 + (i % 7)) =>
  `date,close\n${Array.from({ length: count }, (_, i) => `${new Date(Date.UTC(2020, 0, i + 1)).toISOString().slice(0, 10)},${price(i)}`).join('\n')}`;

test.for([
  ['a missing file', undefined, [], /no such file.*Check the path/],
  ['an empty file', '', [], /empty/],
  ['no price column', 'name,city\nAda,Paris\nBo,Rome\n', [], /price|number/],
  ['too few rows', rows(5), [], /at least \d+.*longer sample/],
  [
    'a negative price',
    rows(200, (i) => (i === 150 ? -3 : 100 + (i % 7))),
    [],
    /line 152.*-3.*positive price[^]*--to/,
  ],
  ['an unknown model', rows(200), ['--model', 'grach'], /no model "grach".*volcast models/],
  ['an unknown model option', rows(200), ['--model', 'garch:dst=t'], /no option "dst". Did you mean dist/],
  ['an unknown flag', rows(200), ['--horizont', '3'], /--horizont[^]*--horizon/],
  [
    'a regressor that the model cannot use',
    rows(200),
    ['--model', 'ewma', '--regressor', 'x'],
    /ewma cannot use the regressor x/,
  ],
] as const)('%s ends with status 2 and one message', ([, content, flags, message]) => {
  const path = join(scratchFolder(), 'prices.csv');
  if (content !== undefined) writeFileSync(path, content);
  const { status, stdout, stderr } = volcast(['forecast', path, ...flags]);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
  expect(stderr.match(/^volcast: /gm)).toHaveLength(1);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test('models lists every model with its defaults, and simulate feeds forecast', () => {
  expect(volcastJson(['models']).models).toEqual(models());
  expect(volcast(['models', 'garch']).stdout).toMatch(/dist=normal/);
  const { stdout } = volcast(['simulate', '--rows', '600', '--parameters', 'nu=5']);
  expect(volcastJson(['forecast', '-'], stdout).input).toMatchObject({ column: 'close', observations: 600 });
});
