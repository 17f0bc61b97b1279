import { expect, test } from 'vitest';
import { compare, fit, forecast, inSample, risk, type Series, update } from '../../ts/index.js';
import { volcastJson } from '../support/cli.js';
import { readData, sp500, SP500_FILE, testWithData } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { market, rowsOf } from '../support/market.js';
import { seeded } from '../support/random.js';

const [HOUR, DAY] = [3_600_000, 86_400_000];
const series = market(1500);
const { time, prices, open, high, low, rv } = series;
const bars = { time, prices, open, high, low };
const variances = async (data: Series, horizon = 1) =>
  (await forecast(await fit('auto', data), { horizon })).map(({ variance }) => variance);

test('it is the default of forecast, and reports its members and weights', () => {
  const { fit: report, risk: figures } = volcastJson(['forecast', SP500_FILE]);
  const weights: number[] = report.details.members.map(({ weight }: { weight: number }) => weight);
  expect([report.model, weights.length]).toEqual(['auto', 3]);
  expectClose(
    weights.reduce((sum, weight) => sum + weight),
    1,
    1e-12,
  );
  expect(figures[0].expectedShortfall).toBeGreaterThan(figures[0].valueAtRisk);
});

test('it takes the best measure that the series has, and an update needs the same columns', async () => {
  const measuresOf = async (data: Series) => (await fit('auto', data)).details?.measures;
  expect(await measuresOf({ prices })).toEqual(['returns']);
  expect(await measuresOf({ prices, high, low })).toEqual(['range', 'squares']);
  expect(await measuresOf({ rv })).toEqual(['rv']);
  expect(await measuresOf(series)).toEqual(['rv', 'squares', 'range', 'rk', 'bv', 'medrv', 'rsv_down', 'rq']);
  expect(await measuresOf({ ...bars, rv: rv.map(() => 0), high: prices, low: prices })).toEqual(['returns']);
  await expectRefusal(update(await fit('auto', bars), { prices: [100] }), 'MISSING_COLUMN', /open/);
});

test('on the S&P 500 it beats GARCH-t, with a value at risk that holds', async () => {
  const { results } = await compare(['garch:dist=t', 'auto'], await sp500(), {
    horizons: 1,
    test: 1500,
    refit: 500,
  });
  expect(results[0].losses.qlike! - results[1].losses.qlike!).toBeGreaterThan(0.06);
  expect(results[1].risk![0].kupiec.p).toBeGreaterThan(0.05);
});

testWithData('on the realized panel its loss is at most 0.96 of that of log-HAR', async () => {
  let product = 1;
  for (const name of ['DJI', 'FCHI', 'HSI', 'IXIC', 'N225', 'NSEI', 'SPX', 'SSEC']) {
    const data = await readData(`data/realized/panel/${name}.csv`);
    const { results } = await compare(['log-har', 'auto'], data, {
      horizons: 1,
      test: 750,
      refit: 250,
      levels: [],
    });
    product *= results[1].losses.qlike! / results[0].losses.qlike!;
  }
  expect(product ** (1 / 8)).toBeLessThan(0.96);
});

test('stale opens, rows with high = low and zero rv do no harm', async () => {
  const lossOf = async (data: Series) => {
    const model = await fit('auto', rowsOf(data as typeof bars, 0, 1000));
    const { variance, residuals } = await inSample(model, data);
    return (
      variance
        .slice(1000)
        .reduce((sum, value, i) => sum + Math.log(value) + residuals[1000 + i] ** 2 / value, 0) / 499
    );
  };
  const broken = (i: number) => i % 10 === 3 || (i > 200 && i < 400);
  const damaged = (values: number[], instead: (i: number) => number) =>
    values.map((value, i) => (broken(i) ? instead(i) : value));
  const flat = (values: number[]) => damaged(values, (i) => prices[i]);
  const closes = await lossOf({ time, prices });
  // Damaged columns must still add to what the closes alone give.
  expect(await lossOf({ ...bars, open: prices.map((_, i) => prices[Math.max(0, i - 1)]) })).toBeLessThan(
    closes,
  );
  expect(await lossOf({ ...bars, open: flat(open), high: flat(high), low: flat(low) })).toBeLessThan(closes);
  expect(await lossOf({ time, prices, rv: damaged(rv, () => 0) })).toBeLessThan(closes);
});

test('one wild price is forgotten within a year', async () => {
  const [[clean], [wild]] = [
    await variances({ prices }),
    await variances({ prices: prices.with(1250, 3 * prices[1250]) }),
  ];
  expectClose(Math.sqrt(wild), Math.sqrt(clean), 0.25);
});

test('forecasts scale with the square of the returns, and do not depend on the year', async () => {
  const returns = prices.slice(1).map((price, i) => Math.log(price / prices[i]));
  const decimal = await variances({ returns, time: time.slice(1) }, 30);
  const percent = await variances(
    {
      returns: returns.map((value) => 100 * value),
      time: time.slice(1).map((stamp) => stamp + 700 * 7 * DAY),
    },
    30,
  );
  percent.forEach((value, i) => expectClose(value, 1e4 * decimal[i], 1e-5));
});

test('it finds a quiet weekend, and forecasts it on the right days', async () => {
  const { normal } = seeded(4);
  // The last row is a Thursday.
  const days = Array.from({ length: 2101 }, (_, i) => i * DAY);
  const returns = days.map((stamp) => (new Date(stamp).getUTCDay() % 6 === 0 ? 0.01 : 0.02) * normal());
  const [friday, saturday, sunday, monday] = await variances({ time: days, returns }, 4);
  expectClose((saturday + sunday) / (friday + monday), 0.25, 0.25);
});

test("it forecasts the opening bar's variance, across a change of the clocks", async () => {
  const { normal } = seeded(5);
  const session = { time: [] as number[], returns: [] as number[] };
  for (let day = 0; day < 280; day++) {
    const opening = Date.UTC(2021, 0, 4) + day * DAY + (day < 272 ? 14.5 : 13.5) * HOUR;
    for (let bar = 0; bar < 13 && day % 7 < 5; bar++) {
      session.time.push(opening + (bar * HOUR) / 2);
      session.returns.push((bar === 0 ? 0.005 : 0.001) * normal());
    }
  }
  const model = await update(await fit('auto', rowsOf(session, 0, -70)), rowsOf(session, -70, -2));
  const path = (await forecast(model, { horizon: 16 })).map(({ variance }) => variance);
  expect(path.flatMap((value, i) => (value > 5e-6 ? [i] : []))).toEqual([2, 15]);
  expectClose(path[2] / path[3], 25, 0.35);
});

test('with a short series it falls back, and says so', async () => {
  const few = rowsOf({ prices }, 0, 60);
  const model = await fit('auto', few);
  expect(model.notes.join()).toMatch(/falls back on ewma/);
  expect(await forecast(model)).toEqual(await forecast(await fit('ewma', few)));
  const [[own], [normal]] = [await risk(model), await risk(model, { method: 'parametric' })];
  expect(own.valueAtRisk).toBeGreaterThanOrEqual(normal.valueAtRisk);
  expect((await fit('auto', rowsOf(bars, 0, 150))).notes.join()).toMatch(/fewer than 250 rows/);
  await expectRefusal(fit('auto', rowsOf({ prices }, 0, 14)), 'TOO_FEW_ROWS', /at least 20/);
});

test('a pegged rate, whose returns are mostly zero, gets forecasts of the right size', async () => {
  const { normal, uniform } = seeded(6);
  const returns = Array.from({ length: 3000 }, () => (uniform() < 0.1 ? 0.001 * normal() : 0));
  const { variance } = await inSample(await fit('auto', { returns }), { returns });
  expectClose(variance.reduce((sum, value) => sum + value) / 3000, 1e-7, 0.4);
});

test('bands open after the first step, around the forecast', async () => {
  const [first, ...later] = await forecast(await fit('auto', bars), { horizon: 40, bands: 0.9 });
  expect([first.lower, first.upper]).toEqual([first.volatility, first.volatility]);
  expect(
    later.filter(({ lower, volatility, upper }) => lower! < volatility && volatility < upper!),
  ).toHaveLength(39);
});

test('a saved model that has lost a coefficient is refused', async () => {
  const model = await fit('auto', { prices });
  (model.state as { regressions: { coefficients: number[] }[][] }).regressions[0][0].coefficients.pop();
  await expectRefusal(forecast(model), 'INVALID_MODEL', /damaged/);
});
