import { describe, expect, test } from 'vitest';
import { type Series, study, type StudyResult } from '../../ts/index.js';
import { volcast } from '../support/cli.js';
import { readData, SP500_FILE, sp500, testWithData } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';

const BRIEF = {
  'fx-networks': [
    'nn-cg:hidden=2+3',
    'nn-ga:hidden=2,generations=30',
    'nn-sa:hidden=2',
    'arma-garch:ar=0+1,ma=0,p=1,q=1',
  ],
  'rbf-ma': [
    'rbf:hidden=3+4,epochs=200,population=200',
    'rbf-ma:hidden=3+4,epochs=200,population=200',
    'arma-garch',
  ],
};
const brief = (name: keyof typeof BRIEF, series: Series) =>
  study(name, series, { models: BRIEF[name], runs: 1, forecasts: true });
const under = ({ results }: StudyResult, protocol: string) =>
  results.filter((score) => score.protocol === protocol);
const rates = (column: string, from: string, to: string) =>
  readData('data/daily/fx-h10.csv', { column, from, to });

describe.each(['fx-networks', 'rbf-ma'] as const)('%s', (name) => {
  test('later prices change the published forecasts, and no bit of the causal ones', async () => {
    const whole = await sp500();
    const [time, prices] = [
      Array.from(whole.time!).slice(1000, 1500),
      Array.from(whole.prices!).slice(1000, 1500),
    ];
    const altered = prices.map((price, t) => (t < 480 ? price : price * (0.9 + 0.05 * (t % 2))));
    const [before, after] = [
      await brief(name, { time, prices }),
      await brief(name, { time, prices: altered }),
    ];
    const early = (result: StudyResult, protocol: string) =>
      under(result, protocol).map(({ forecast }) => forecast!.slice(0, 30));
    expect(early(after, 'causal')).toEqual(early(before, 'causal'));
    expect(early(after, 'published')).not.toEqual(early(before, 'published'));

    for (const { model, over, gain, protocol } of before.claims!) {
      const error = (label: string) =>
        under(before, protocol).find((score) => score.model === label)!.metrics.mse!;
      expectClose(gain, 1 - error(model) / error(over), 1e-12);
    }
    expect(new Set(before.claims!.map(({ protocol }) => protocol)).size).toBe(2);
  });

  test('a flat rate is refused with its cause', () =>
    expectRefusal(study(name, { prices: new Array(600).fill(8.2765) }), 'INVALID_DATA', /never changes/));

  testWithData.each(['USDHKD', 'USDCNY'])(
    'the pegged %s gives a finite error for every model',
    async (column) => {
      const { results } = await brief(name, await rates(column, '2004-01-01', '2006-12-31'));
      expect(results.filter(({ metrics }) => !(metrics.mse! > 0))).toEqual([]);
    },
  );
});

testWithData('rbf-ma tests 128 of 1,005 USDCAD rows, on which no change scores 1.825e-5', async () => {
  const result = await study('rbf-ma', await rates('USDCAD', '2008-10-31', '2012-10-31'), {
    models: ['rbf-ma:hidden=4'],
    runs: 1,
  });
  expect(result.sample).toEqual({ train: 877, test: 128, firstTest: '2012-05-01' });
  const naive = result.results
    .filter(({ model }) => model === 'no-change')
    .map(({ metrics }) => metrics.mse!);
  expect(naive.map((mse) => mse.toPrecision(4))).toEqual(['0.00001825', '0.00001825']);
  for (const { model, metrics } of under(result, 'causal'))
    expect(metrics.mse! / naive[0], model).toBeLessThan(1.3);
});

test('rbf-ma gives every size and GARCH variant, and reports the ones that its protocol picks', async () => {
  const prices = Array.from((await sp500()).prices!).slice(1000, 1500);
  const models = ['rbf:hidden=3+4+5,epochs=100,train=kmeans', 'arma-garch'];
  const result = await study('rbf-ma', { prices }, { models, runs: 4 });
  const table = (protocol: string, title: string) =>
    result.tables!.find((each) => each.protocol === protocol && each.title.includes(title))!;
  const { header, rows } = table('published', 'by hidden units');
  const [{ metrics, details }] = under(result, 'published');
  expect(header).toEqual(['model', '3', '4', '5']);
  expect(metrics.mse).toBe(Math.min(...(rows[0].slice(1) as number[])));
  expect(rows[0][header.indexOf(String(details!.hidden))]).toBe(metrics.mse);

  const variants = table('causal', 'GARCH variants').rows;
  expect(variants).toHaveLength(15);
  const [[, least, , , , mse]] = variants.toSorted((a, b) => Number(a[4]) - Number(b[4]));
  expect(under(result, 'causal')[1]).toMatchObject({
    details: { chosen: `arma-garch:${least}` },
    metrics: { mse },
  });
  expect(under(result, 'published')[1].details!.chosen).toMatch(/egarch,dist=normal/);
});

test('fx-networks fills a holiday as published, and scores only real quotes when causal', async () => {
  const days = Array.from({ length: 420 }, (_, day) => Date.UTC(2001, 0, 1 + day)).filter(
    (time) => new Date(time).getUTCDay() % 6 !== 0,
  );
  const prices = days.map((_, t) => 100 + Math.sin(t * t));
  const isOpen = (_: number, t: number) => t !== 290;
  const series = { time: days.filter(isOpen), prices: prices.filter(isOpen) };
  const { actual, sample, results } = await study('fx-networks', series, {
    models: ['no-change'],
    forecasts: true,
  });
  expect(sample).toMatchObject({ train: 210, validation: 30, test: 60 });
  expect(actual!.published![50]).toBe((prices[289] + prices[291]) / 2);
  expect(actual!.causal).toEqual(prices.filter((_, t) => t >= 240 && t !== 290));
  const changes = prices.slice(1, 210).map((price, t) => price - prices[t]);
  const { mse, mse_scaled, theil_u2 } = results[1].metrics;
  expectClose(mse_scaled!, mse! / (Math.max(...changes) - Math.min(...changes)) ** 2, 1e-12);
  expect(theil_u2).toBe(1);
});

test('the command shows each claimed gain under both protocols', () => {
  const models = BRIEF['rbf-ma'].slice(0, 2).flatMap((model) => ['--model', `${model},train=kmeans`]);
  const { stdout, stderr } = volcast([
    'study',
    'rbf-ma',
    SP500_FILE,
    '--to',
    '2001-06-01',
    '--runs',
    '3',
    ...models,
  ]);
  expect(stdout, stderr).toMatch(/rbf-ma\S* over rbf\S* +18–89% +-?[\d.]+% +<?[\d.]+ +-?[\d.]+% +<?[\d.]+/);
});
