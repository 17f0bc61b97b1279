import { expect, test } from 'vitest';
import { study, type StudyResult } from '../../ts/index.js';
import { volcast } from '../support/cli.js';
import { readData, SP500_FILE, testWithData } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { market } from '../support/market.js';

type FoundRule = Record<'centres' | 'spreads', number[]> & Record<'C' | 'epsilon' | 'sigma', number>;

const BRIEF = 'population=12,generations=2';
const scoreOf = ({ results }: StudyResult, name: string, protocol = 'causal') =>
  results.find((score) => score.model.split(':')[0] === name && score.protocol === protocol)!;

testWithData.each([
  ['taiex', 'Taiwan', 0.0523, 0.03],
  ['nasdaq', 'NASDAQ', 0.0898, 0.0477],
  ['hangseng', 'Hong Kong', 0.2038, 0.105],
  ['shanghai', 'Shanghai', 0.662, 0.3188],
])(
  '%s: the baselines have their known errors, and a short causal search stays near no-change',
  async (file, name, noChange, windowAware) => {
    const series = await readData(`data/daily/${file}.csv`, { from: '2010-01-01', to: '2013-12-31' });
    const models = ['fuzzy-svr:rules=2,population=30,generations=5'];
    const result = await study('fuzzy-svr', series, { runs: 1, protocol: 'causal', models });
    expect(result.paperSeries).toBe(name);
    expectClose(scoreOf(result, 'no-change').metrics.msfe!, noChange, 0.01);
    expectClose(scoreOf(result, 'window-aware').metrics.msfe!, windowAware, 0.01);
    expect(scoreOf(result, 'fuzzy-svr').metrics.msfe).toBeLessThan(1.5 * noChange);
  },
);

testWithData(
  "as published on Taiwan, over 20 runs, the MSFE is within 1.5 times the paper's",
  async () => {
    const series = await readData('data/daily/taiex.csv', { from: '2010-01-01', to: '2013-12-31' });
    const result = await study('fuzzy-svr', series, { protocol: 'published', models: 'fuzzy-svr:rules=2' });
    const { metrics, details } = scoreOf(result, 'fuzzy-svr', 'published');
    expect(details!.msfeByRun).toHaveLength(20);
    expect(metrics.msfe).toBeLessThan(1.5 * 0.0476);
  },
  120_000,
);

testWithData('EGARCH has figures on Shanghai, where the highest likelihood would run away', async () => {
  const series = await readData('data/daily/shanghai.csv', { from: '2010-01-01', to: '2013-12-31' });
  const result = await study('fuzzy-svr', series, { protocol: 'causal', models: ['egarch', 'gjr'] });
  expectClose(scoreOf(result, 'egarch').metrics.msfe!, scoreOf(result, 'gjr').metrics.msfe!, 0.5);
  expect(scoreOf(result, 'egarch').notes!.join()).toMatch(/would run away/);
});

test("published parameters lie on the grid of the paper's equation 14, and reach the table and the figure", async () => {
  const models = 'fuzzy-svr:rules=2,population=40,generations=3';
  const result = await study(
    'fuzzy-svr',
    { prices: market(240).prices },
    { runs: 1, protocol: 'published', models },
  );
  const rules = result.results[0].details!.rules as unknown as FoundRule[];
  const onGrid = (value: number, top: number) =>
    ((value - Math.exp(-10)) / (Math.exp(top) - Math.exp(-10))) * 4095;
  const { lines, x } = result.figures!.find(({ title }) => title.startsWith('Memberships'))!;
  rules.forEach(({ centres: [centre], spreads: [spread], C, epsilon, sigma }, i) => {
    for (const level of [onGrid(C, 10), onGrid(epsilon, 5), onGrid(sigma, 5)])
      expect(level).toBeCloseTo(Math.round(level), 6);
    expect(result.tables![0].rows[i].slice(3)).toEqual([centre, spread, C, epsilon, sigma]);
    expect(lines[i].values[50]).toBeCloseTo(Math.exp(-0.5 * ((x.values[50] - centre) / spread) ** 2), 5);
  });
  expect(rules).toHaveLength(2);
});

test('no-change scores as the definitions say', async () => {
  // Squares of 1 and 4 in turn give means of 2.2 and 2.8 in turn.
  const returns = Array.from({ length: 200 }, (_, i) => (i % 2 ? 2 : -1));
  const result = await study('fuzzy-svr', { returns, units: 'percent' }, { models: ['no-change'] });
  expect(result.sample).toEqual({ train: 150, test: 50 });
  const { msfe, mafe, mpfe } = scoreOf(result, 'no-change').metrics;
  [0.36, 0.6, (0.6 / 2.2 + 0.6 / 2.8) / 2].forEach((value, i) =>
    expectClose([msfe, mafe, mpfe][i]!, value, 1e-12),
  );
});

test('no causal forecast moves when later prices do', async () => {
  const { prices } = market(240);
  const models = ['gjr', 'denfis:lags=2', 'combine', `ga-svr:${BRIEF}`, `fuzzy-svr:${BRIEF}`];
  const forecasts = async (values: number[]) =>
    (
      await study('fuzzy-svr', { prices: values }, { runs: 1, protocol: 'causal', models, forecasts: true })
    ).results.map(({ forecast }) => forecast!);
  const [before, after] = [
    await forecasts(prices),
    await forecasts(prices.map((price, i) => (i < 200 ? price : price * (1 + (i % 3) / 20)))),
  ];
  // The test rows start at 180, so the forecast of row 200 is the last that has not seen a change.
  expect(after.map((values) => values.slice(0, 21))).toEqual(before.map((values) => values.slice(0, 21)));
  expect(after.filter((values, i) => values[21] !== before[i][21])).toHaveLength(8);
});

test('the command runs both protocols, with the three-rule variant', () => {
  const dates = ['--from', '2012-01-01', '--to', '2013-12-31'];
  const { status, stdout } = volcast([
    'study',
    'fuzzy-svr',
    SP500_FILE,
    ...dates,
    '--runs',
    '2',
    '--model',
    `fuzzy-svr:${BRIEF}`,
  ]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/250 rows to train and 252 to test from 2013-01-02/);
  expect(stdout).toMatch(/Published[^]*msfe +mafe +mpfe[^]*rules=3[^]*Causal[^]*window-aware/);
});

test('a short or flat series is refused', async () => {
  await expectRefusal(
    study('fuzzy-svr', { prices: market(100).prices }),
    'TOO_FEW_ROWS',
    /120 training rows/,
  );
  await expectRefusal(
    study('fuzzy-svr', { prices: new Array(300).fill(5) }),
    'INVALID_DATA',
    /never changes/,
  );
});
