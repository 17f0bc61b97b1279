import { expect, test } from 'vitest';
import { study, type StudyScore } from '../../ts/index.js';
import { hodrickPrescott } from '../../ts/stats.js';
import { PROTOCOLS } from '../../ts/studies/paper.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { market } from '../support/market.js';

test('the errors of a window are pooled over its steps and origins, and one out of reach is null', async () => {
  // On a line of slope 1, no change misses step k by k, at 181 − k of the 180 origins.
  const rv = Array.from({ length: 400 }, (_, i) => 1 + i);
  const { results, sample, details } = await study(
    'nne2c',
    { rv },
    { models: 'no-change', protocol: 'causal' },
  );
  expect(sample).toEqual({ train: 220, test: 180 });
  const squares = [1, 2, 3, 4, 5].reduce((total, k) => total + k * k * (181 - k), 0);
  expectClose(results[0].metrics.rmse_1_5!, Math.sqrt(squares / 890), 1e-12);
  expect(results[0].metrics).toMatchObject({
    rmse_1_100: expect.any(Number),
    rmse_100_200: null,
    rmse_400_500: null,
  });
  expect(details).toMatchObject({ mean: 200.5, excessKurtosis: expect.closeTo(-1.2, 3) });
});

test('every model is scored in the unit of rv, and only those with a trend differ between protocols', async () => {
  const { results, tables, figures } = await study('nne2c', market(800));
  const [published, causal] = PROTOCOLS.map((name) => results.filter(({ protocol }) => protocol === name));
  expect(causal.map(({ model }) => model).join(' ')).toBe(
    'nne2c nne2c:lags=2 nne2c:lags=3 nne2c:lags=5 nne2c:hidden=5 nne2c:hidden=15 cgarch egarch ' +
      'arnn arnn:hidden=5 arnn:hidden=15 ar-trend ar no-change historical flat-trend',
  );
  for (const { metrics, model } of results)
    expectClose(metrics.rmse_1_100!, causal.at(-2)!.metrics.rmse_1_100!, 0.75, model);
  causal.forEach(({ model, metrics }, i) =>
    expect(metrics.rmse_1_5 !== published[i].metrics.rmse_1_5, model).toBe(/nne2c|trend/.test(model)),
  );
  expect(tables!.at(-1)!.rows).toHaveLength(8);
  const sizes = figures!.find(({ title }) => title === 'Error by size')!;
  expect(sizes.x.values).toEqual([5, 10, 15]);
  [4, 0, 5].forEach((row, i) =>
    expectClose(sizes.lines[0].values[i]!, published[row].metrics.rmse_1_100!, 1e-5),
  );
});

test('the network sets out from least squares, so in one step it is no worse than a linear autoregression', async () => {
  const { results } = await study('nne2c', market(1500), { models: ['nne2c:hidden=10', 'ar-trend'] });
  const [network, linear] = results.slice(0, 2).map(({ details }) => details!.testError as number);
  expect(network).toBeLessThan(1.05 * linear);
});

test('flat-trend holds the end of the trend, and lets the remainder decay', async () => {
  const { rv } = market(400);
  const { results, figures } = await study(
    'nne2c',
    { rv },
    { models: 'nne2c:lags=4', protocol: 'causal', forecasts: true },
  );
  const { forecast, ahead, details } = results.find(({ model }) => model === 'flat-trend')!;
  const { trend, cycle } = await hodrickPrescott(rv.slice(0, 300), 12_960_000);
  const alpha = details!.alpha as number;
  expectClose(forecast![80], trend[299] + alpha * cycle[299], 1e-6);
  expectClose(ahead![5][80], trend[299] + alpha ** 5 * cycle[299], 1e-6);
  const drawn = (title: string) =>
    figures!.find((figure) => figure.title === title)!.lines.at(-1)!.values[299]!;
  expectClose(drawn('Trend'), trend[299], 1e-5);
  expectClose(drawn('Remainder'), cycle[299], 1e-5);
});

test('later rows change the published forecasts at every step, and no bit of the causal ones', async () => {
  const { rv, prices } = market(600);
  const later = (values: number[], factor: number) =>
    values.map((value, i) => (i < 400 ? value : value * factor ** (1 + (i % 2))));
  const [before, after] = await Promise.all(
    [
      { rv, prices },
      { rv: later(rv, 2), prices: later(prices, 1.02) },
    ].map((series) => study('nne2c', series, { forecasts: true })),
  );
  // The test rows start at 330, so the forecasts made for row 400 and on are the last that have not seen a change.
  const origins = ({ forecast, ahead }: StudyScore, start: number, end: number) =>
    [forecast!, ahead![5], ahead![20], ahead![100], ahead![200]].map((values) => values.slice(start, end));
  before.results.forEach((score, i) => {
    const { model, protocol } = score;
    const [was, is] = [score, after.results[i]].map((each) => origins(each, 0, 71));
    expect(was.map(({ length }) => length)).toEqual([71, 71, 71, 71, 71]);
    if (protocol === 'causal') expect(is, model).toEqual(was);
    else if (model === 'nne2c') is.forEach((values, k) => expect(values).not.toEqual(was[k]));
    if (model !== 'historical')
      expect(origins(after.results[i], 71, 72), model).not.toEqual(origins(score, 71, 72));
  });
});

test('a model that lacks its column costs only its own row, and a series with no rv is refused', async () => {
  const { rv, prices } = market(400);
  const { results } = await study('nne2c', { rv }, { models: 'egarch', protocol: 'causal' });
  expect(results[0]).toMatchObject({ metrics: {}, error: expect.stringMatching(/prices or returns/) });
  expect(results[1].metrics.rmse_1_5).toBeGreaterThan(0);
  await expectRefusal(study('nne2c', { prices }), 'MISSING_COLUMN', /volcast realized/);
});
