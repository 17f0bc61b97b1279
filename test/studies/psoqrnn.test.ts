import { expect, test } from 'vitest';
import { study, type StudyResult } from '../../ts/index.js';
import { volcast, volcastJson } from '../support/cli.js';
import { readData, sp500, SP500_FILE, testWithData } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';

const FX = { from: '1990-01-01', to: '2013-12-31' };
const BRIEF = [
  'garch',
  'mlp:iterations=50',
  'grnn',
  'gmdh',
  'forest',
  'quantile-forest',
  'qrnn:iterations=5',
  'pso-qrnn:iterations=50',
];

const find = ({ results }: StudyResult, model: string, protocol = 'published') =>
  results.find((score) => score.model === model && score.protocol === protocol)!;
const somePrices = async () => Array.from((await sp500()).prices!).slice(0, 800);

// The two figures were computed by an independent program.
testWithData.each([
  ['fx-h10', { column: 'USDJPY', ...FX }, 'USD–JPY', 5.86e-7, 2.17e-7],
  ['fx-h10', { column: 'GBPUSD', ...FX }, 'USD–GBP', 3.69e-7, 7.99e-8],
  ['fx-h10', { column: 'EURUSD', ...FX }, 'USD–EUR', 2.19e-7, 9.53e-8],
  ['fx-h10', { column: 'USDINR', ...FX }, 'USD–INR', 4.9e-7, 2.41e-7],
  ['brent', { to: '2014-05-30' }, 'crude oil', 4.67e-6, 1.39e-6],
  ['gold', { from: '1984-04-27', to: '2014-05-30' }, 'gold', 3.11e-6, 1.54e-6],
  ['sp500', { from: '1984-05-07', to: '2014-05-30' }, 'S&P 500', 3.51e-6, 1.48e-6],
])('the baselines on %s %j', async (file, options, name, noChange, windowAware) => {
  const series = await readData(`data/daily/${file}.csv`, options);
  const result = await study('psoqrnn', series, { models: 'no-change', protocol: 'causal' });
  expect(result.paperSeries).toBe(name);
  expectClose(find(result, 'no-change', 'causal').metrics.mse!, noChange, 0.01);
  expectClose(find(result, 'window-aware', 'causal').metrics.mse!, windowAware, 0.01);
});

// The whole of 30 runs takes a minute a series. More runs can only lower the best.
testWithData.each([
  ['fx-h10', { column: 'USDJPY', ...FX }, 1.027e-6],
  ['brent', { to: '2014-05-30' }, 3.69e-6],
  ['gold', { from: '1984-04-27', to: '2014-05-30' }, 2.05e-6],
  ['sp500', { from: '1984-05-07', to: '2014-05-30' }, 8.15e-6],
])(
  "with one draw for each particle, the published swarm on %s is within 2.5 times the paper's MSE",
  async (file, options, printed) => {
    const series = await readData(`data/daily/${file}.csv`, options);
    const model = 'pso-qrnn:draws=particle';
    const result = await study('psoqrnn', series, { models: model, protocol: 'published', runs: 6 });
    expect(find(result, model).paper!.mse).toBe(printed);
    expect(find(result, model).metrics.mse).toBeLessThan(2.5 * printed);
    expect(result.notes.join()).toMatch(/come from 30 runs, and these from 6/);
  },
  120_000,
);

testWithData(
  "with a draw for each weight, the best of 30 on USDJPY has at most 1.5 times the paper's MSE",
  async () => {
    const series = await readData('data/daily/fx-h10.csv', { column: 'USDJPY', ...FX });
    const result = await study('psoqrnn', series, { models: 'pso-qrnn:draws=weight', protocol: 'published' });
    expect(result.sample).toMatchObject({ train: 4829, test: 1207 });
    expect(find(result, 'pso-qrnn:draws=weight').metrics.mse).toBeLessThan(1.5 * 1.027e-6);
  },
  120_000,
);

test('the figures hold the forecasts of the test rows, and a loss that never rises', async () => {
  const options = { models: 'pso-qrnn:iterations=40', runs: 2, forecasts: true };
  const result = await study('psoqrnn', { prices: await somePrices() }, options);
  const [predicted, search] = result.figures!.filter(({ protocol }) => protocol === 'causal');
  expect(predicted.lines.map(({ label }) => label)).toEqual(['Actual', options.models, 'window-aware']);
  expect([predicted.x.values[0], predicted.x.values.at(-1)]).toEqual([641, 800]);
  [result.actual!.causal!, find(result, options.models, 'causal').forecast!].forEach((values, line) =>
    values.forEach((value, i) => expectClose(predicted.lines[line].values[i]!, value, 1e-5)),
  );
  const losses = search.lines[0].values as number[];
  expect(losses).toHaveLength(40);
  expect(losses).toEqual(losses.toSorted((a, b) => b - a));
  expect(losses[39]).toBeLessThan(losses[0]);
});

test("the target is the annualized deviation of the paper's returns", async () => {
  const prices = await somePrices();
  const { actual } = await study('psoqrnn', { prices }, { models: 'no-change', forecasts: true });
  const returns = prices.slice(-252).map((price, i) => (price - prices[547 + i]) / price);
  const centre = returns.reduce((a, b) => a + b) / 252;
  const variance = returns.reduce((total, value) => total + (value - centre) ** 2, 0) / 251;
  expectClose(actual!.causal!.at(-1), Math.sqrt(252 * variance), 1e-10);
});

test("a day's own price moves its published forecasts, and none of the causal ones", async () => {
  const prices = await somePrices();
  const [before, after] = await Promise.all(
    [prices, prices.map((price, i) => (i < 700 ? price : price * (1.1 + (i % 2) / 10)))].map((prices) =>
      study('psoqrnn', { prices }, { models: BRIEF, runs: 3, forecasts: true }),
    ),
  );
  const upToTheChange = (result: StudyResult, model: string, protocol: string) =>
    find(result, model, protocol).forecast!.slice(0, 701 - before.sample.train);
  for (const model of [...BRIEF, 'no-change', 'window-aware'])
    expect(upToTheChange(after, model, 'causal'), model).toEqual(upToTheChange(before, model, 'causal'));
  expect(upToTheChange(after, 'gmdh', 'published')).not.toEqual(upToTheChange(before, 'gmdh', 'published'));
});

test('the command reports both protocols, with training metrics and tests', () => {
  const args = ['study', 'psoqrnn', SP500_FILE, '--to', '2003-12-31', '--split', '2003-01-01', '--runs', '2'];
  const models = ['--model', 'gmdh', '--model', 'pso-qrnn:iterations=50'];
  const result = volcastJson([...args, ...models]);
  expect(Object.keys(result)[0]).toBe('input');
  expect(result).toMatchObject({ study: 'psoqrnn', sample: { test: 252, firstTest: '2003-01-02' } });
  expect(result.results.map(({ model }: { model: string }) => model)).toEqual(
    [0, 1].flatMap(() => [
      'gmdh',
      'pso-qrnn:iterations=50',
      'pso-qrnn:iterations=50,draws=particle',
      'no-change',
      'window-aware',
    ]),
  );
  const metrics = { mse: expect.any(Number), dstat: expect.any(Number), u1: expect.any(Number) };
  expect(find(result, 'gmdh')).toMatchObject({
    metrics,
    training: metrics,
    dm: { against: 'pso-qrnn:iterations=50' },
  });
  expect(find(result, 'window-aware').dmNoChange!.statistic).toBeLessThan(-2);
  expect(volcast([...args, ...models]).stdout).toMatch(
    /Without look-ahead, pso-qrnn.* times the mse of no-change/,
  );
});

test('what a study cannot do is refused before any model runs', async () => {
  const prices = await somePrices();
  await expectRefusal(study('psoqrn' as 'psoqrnn', { prices }), 'INVALID_OPTION', /Did you mean psoqrnn/);
  await expectRefusal(
    study('psoqrnn', { prices }, { models: 'svr' }),
    'UNKNOWN_MODEL',
    /Its models are garch/,
  );
  await expectRefusal(study('psoqrnn', { prices }, { models: 'mlp:units=3' }), 'UNKNOWN_OPTION', /units/);
  await expectRefusal(study('psoqrnn', { prices }, { runs: 1e9 }), 'INVALID_OPTION', /runs/);
  await expectRefusal(study('psoqrnn', { prices }, { split: '2001-01-01' }), 'INVALID_OPTION', /no dates/);
  await expectRefusal(study('psoqrnn', await sp500(), { split: '2030-01-01' }), 'TOO_FEW_ROWS', /`split`/);
  await expectRefusal(
    study('psoqrnn', { prices: prices.slice(0, 300) }),
    'TOO_FEW_ROWS',
    /352 training rows/,
  );
  await expectRefusal(study('psoqrnn', { prices: prices.map(() => 5) }), 'INVALID_DATA', /never changes/);
});
