import { expect, test, vi } from 'vitest';
import { threadCount } from '../../ts/engine/call.js';
import { Pool } from '../../ts/engine/pool.js';
import { compare, type CustomModel, fit, type FittedModel, forecast, risk, update } from '../../ts/index.js';
import { readData, sp500, testWithData } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { market, rowsOf } from '../support/market.js';

const series = market(600);
const returns = series.prices.slice(1).map((price, i) => Math.log(price / series.prices[i]));
const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

/** Forecasts the rows that it was fitted on, plus a thousandth for each update. */
function counter(onFit: (rows: number) => void = () => {}): CustomModel<number> {
  return {
    name: 'counter',
    fit: ({ length }) => (onFit(length), length),
    update: (state) => state + 0.001,
    forecast: (state) => state,
  };
}
const countsOf = async (model: CustomModel<number>, options: object) => {
  const table = await compare(
    [model],
    { returns: returns.slice(0, 100) },
    { horizons: 1, test: 7, refit: 3, ...options },
  );
  return { ...table, counts: table.forecasts.map((row) => Number(row.forecast.toFixed(3))) };
};

test('the first origin is the row before the test span, with refits on schedule and updates between', async () => {
  const { counts, forecasts } = await countsOf(counter(), {});
  expect(counts).toEqual([93, 93.001, 93.002, 96, 96.001, 96.002, 99]);
  expect(forecasts.map(({ origin }) => origin)).toEqual([93, 94, 95, 96, 97, 98, 99]);
  expect((await countsOf(counter(), { window: 50 })).counts).toEqual([
    50, 50.001, 50.002, 50, 50.001, 50.002, 50,
  ]);
});

test('a failed window carries on from the last good fit, and is counted', async () => {
  const failing = counter((rows) => expect(rows).not.toBe(96));
  const { counts, forecasts, results, notes } = await countsOf(failing, {});
  expect(counts).toEqual([93, 93.001, 93.002, 93.003, 93.004, 93.005, 99]);
  expect(forecasts.map(({ status }) => status).slice(2, 7)).toEqual([
    'converged',
    'fallback',
    'fallback',
    'fallback',
    'converged',
  ]);
  expect(results[0]).toMatchObject({ failed: 1, origins: 7 });
  expect(notes.join()).toMatch(/counter failed in 1 of 3 windows/);
});

test('with no good fit to fall back on, a naive forecast stands in and is marked', async () => {
  const { forecasts, notes } = await countsOf(
    counter((rows) => expect(rows).not.toBe(93)),
    {},
  );
  expect(forecasts.map(({ status }) => status).slice(0, 4)).toEqual([
    'stand-in',
    'stand-in',
    'stand-in',
    'converged',
  ]);
  expect(notes.join()).toMatch(/At 3 origins it had no good fit/);
});

test('a model that never gives a forecast is reported and not ranked', async () => {
  const broken = { ...counter(), forecast: () => -1 };
  const { results, errors, against } = await compare([broken, 'ewma', 'har'], series, {
    horizons: 1,
    test: 30,
  });
  expect(results.map(({ model }) => model)).toEqual(['ewma', 'har']);
  expect(errors).toEqual([
    { model: 'counter', message: expect.stringMatching(/is -1, and must be a positive variance/) },
  ]);
  expect(against).toBe('ewma');
  await expectRefusal(compare([broken], series), 'FIT_FAILED', /failed in every window/);
});

test('a forecast is the mean over its steps, scaled to rv, and scored against the mean of rv', async () => {
  const rising: CustomModel = {
    name: 'rising',
    fit: () => 0,
    update: () => 0,
    forecast: () => [1, 2, 3, 4, 5],
  };
  const { forecasts, results, proxy } = await compare(
    [rising, { ...rising, name: 'own', basis: 'rv' }],
    series,
    { horizons: 5, test: 50 },
  );
  const scale = mean(series.rv.slice(1, 550)) / mean(returns.slice(0, 549).map((value) => value ** 2));
  expect([proxy, results[0].origins]).toEqual(['rv', 46]);
  expectClose(forecasts[0].forecast, 3 * scale, 1e-12);
  expectClose(forecasts[0].actual, mean(series.rv.slice(550, 555)), 1e-12);
  expect(forecasts[46].forecast).toBe(3);
  const ratios = forecasts.slice(0, 46).map(({ actual, forecast }) => actual / forecast);
  expectClose(results[0].losses.qlike, mean(ratios.map((ratio) => ratio - Math.log(ratio) - 1)), 1e-12);
});

test("a user's wrapper of the public functions ties with the model that it wraps", async () => {
  const wrapper: CustomModel<FittedModel> = {
    name: 'mine',
    fit: (rows) => fit('ewma', rows),
    update,
    forecast,
  };
  const { results } = await compare(['ewma', wrapper], { prices: series.prices }, { horizons: 1, test: 40 });
  expect(results[1]).toMatchObject({
    rank: 1,
    dm: { against: 'ewma', tie: true },
    mcs: { p: 1, included: true },
  });
  expect(results[0].mcs?.included).toBe(true);
});

test("a user's model gets copies that hold no later row, and its last fit as a warm start", async () => {
  const seen: unknown[] = [];
  const spy: CustomModel<number> = {
    ...counter(),
    update: (state) => state,
    fit({ returns }, { previous }) {
      seen.push([returns!.buffer.byteLength / 8, previous]);
      return returns!.fill(0).length;
    },
  };
  const { forecasts } = await countsOf(spy, {});
  expect(seen).toEqual([
    [93, undefined],
    [96, 93],
    [99, 96],
  ]);
  expect(forecasts.map(({ actual }) => actual)).toEqual(returns.slice(93, 100).map((value) => value * value));
});

test('origins with a zero or missing rv are scored for no model', async () => {
  const rv = series.rv.map((value, i) => (i === 580 ? 0 : i === 590 ? NaN : value));
  const { results, notes } = await compare(
    ['ewma', 'log-har'],
    { ...series, rv },
    { horizons: [1, 5], test: 50 },
  );
  expect(results.map(({ origins, failed }) => [origins, failed])).toEqual([
    [48, 0],
    [46, 0],
    [48, 0],
    [46, 0],
  ]);
  expect(notes.join()).toMatch(/after 2 origins/);
});

test('the verdict names a clear winner, and does not claim one that is not', async () => {
  const clear = await compare(['historical', 'log-har'], market(1500), {
    horizons: 1,
    test: 1000,
    refit: 250,
  });
  expect(clear.verdict).toMatch(/^log-har forecast best .* too large to be luck/);
  expect(clear.spa[0].p).toBeLessThan(0.01);
  const close = await compare(['ewma', 'ewma:lambda=0.940'], series, { horizons: 1 });
  expect(close.verdict).toMatch(/could be luck/);
});

test('progress rises to 1, and an abort stops the run', async () => {
  const fractions: number[] = [];
  await compare(['ewma', 'har'], series, {
    test: 100,
    onProgress: ({ fraction }) => fractions.push(fraction),
  });
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.at(-1)).toBeCloseTo(1, 12);

  const controller = new AbortController();
  const onFit = vi.fn(() => controller.abort());
  await expectRefusal(compare([counter(onFit)], series, { signal: controller.signal }), 'ABORTED', /aborted/);
  expect(onFit).toHaveBeenCalledTimes(1);
});

test('what the series cannot carry is refused before any model is fitted', async () => {
  const onFit = vi.fn();
  const refused = (models: string[], options: object, code: string, message: RegExp) =>
    expectRefusal(
      compare([counter(onFit), ...(models as 'har'[])], { prices: series.prices }, options),
      code,
      message,
    );
  await refused([], { test: 600 }, 'TOO_FEW_ROWS', /`test` is 600, and the series has 600 rows/);
  await refused([], { window: 700 }, 'TOO_FEW_ROWS', /`window` is 700/);
  await refused([], { window: 550, test: 100 }, 'TOO_FEW_ROWS', /only 500 rows come before/);
  await refused([], { horizons: 30, test: 20 }, 'TOO_FEW_ROWS', /horizon 30/);
  await refused(['ewma'], { test: 590 }, 'TOO_FEW_ROWS', /first training window has 9/);
  await refused(['har'], {}, 'MISSING_COLUMN', /har needs the column rv/);
  await refused(['ewma'], { against: 'historical' }, 'INVALID_OPTION', /not among the models/);
  await refused(['ewma', 'ewma'], {}, 'INVALID_OPTION', /twice/);
  await refused(['ewma'], { target: 'rate' }, 'INVALID_OPTION', /ewma forecasts the variance/);
  await refused([], { refits: 5 }, 'UNKNOWN_OPTION', /refit/);
  expect(onFit).not.toHaveBeenCalled();
});

test('a file of rv alone is compared with the models that suit it', async () => {
  const { results, verdict } = await compare(
    [],
    { rv: rowsOf(series, 0, 400).rv },
    { horizons: 1, test: 40 },
  );
  expect(results.map(({ model }) => model)).toEqual(expect.arrayContaining(['ewma', 'log-har']));
  expect(results.filter(({ risk }) => risk)).toEqual([]);
  expect(verdict).toMatch(/forecast best/);
});

test('rates are tested against the random walk, which is always added', async () => {
  const lastPrice = (factor: number): CustomModel<number> => ({
    name: `last × ${factor}`,
    fit: ({ prices }) => prices!.at(-1)!,
    update: (_, { prices }) => prices![0],
    forecast: (price) => factor * price,
  });
  const idle = await compare([lastPrice(1.02)], series, { target: 'rate', horizons: [1, 5] });
  expect(idle.results.map(({ model }) => model)).toContain('random-walk');
  expect(idle.forecasts.find(({ horizon }) => horizon === 5)).toMatchObject({
    forecast: 1.02 * series.prices[399],
    actual: series.prices[404],
  });
  expect(idle.verdict).toMatch(/^No model beats the random walk/);

  const prices = series.prices.map((price, i) => price * 1.01 ** i);
  const trend = await compare([lastPrice(1.01)], { prices }, { target: 'rate', horizons: 1 });
  expect(trend.results[0].cw).toMatchObject({ against: 'random-walk', p: expect.closeTo(0, 4) });
  expect(trend.verdict).toMatch(/beat the random walk/);
});

test('value at risk is that of `risk` at each origin, and its breaches are counted', async () => {
  const closes = { prices: series.prices };
  const { results, forecasts } = await compare('gjr:dist=t', closes, {
    horizons: 1,
    test: 200,
    refit: 200,
    levels: [0.05],
  });
  const [{ valueAtRisk }] = await risk(await fit('gjr:dist=t', rowsOf(closes, 0, 400)), { levels: 0.05 });
  expectClose(forecasts[0].valueAtRisk?.[0], valueAtRisk, 1e-6);
  const breaches = forecasts.filter((row, i) => -returns[399 + i] > row.valueAtRisk![0]).length;
  expect(results[0].risk).toMatchObject([{ level: 0.05, origins: 200, breaches, expected: 10 }]);
});

test('daily refits with warm starts give the same bits on one thread and on two', async () => {
  const [index, options] = [await sp500(), { horizons: [1, 5], test: 1500, refit: 1, window: 2000 }];
  const one = await compare('garch:dist=t', index, { ...options, threads: 1 });
  const sent = vi.spyOn(Pool.prototype, 'run');
  expect((await compare('garch:dist=t', index, { ...options, threads: 2 })).forecasts).toEqual(one.forecasts);
  if (threadCount({ threads: 2 }) === 2) expect(sent).toHaveBeenCalled();
  sent.mockRestore();
});

testWithData('rolling AR(1)-EGARCH-t over DEM/GBP gives every origin a forecast and a status', async () => {
  const options = { horizons: 1, window: 500, test: 1474, refit: 100 };
  const { forecasts } = await compare(
    'egarch:ar=1,dist=t',
    await readData('data/returns/dem2gbp.csv'),
    options,
  );
  const known = ['converged', 'boundary', 'fallback', 'stand-in'];
  expect(
    forecasts.filter(({ status, forecast }) => known.includes(status) && forecast > 0 && forecast < Infinity),
  ).toHaveLength(1474);
});
