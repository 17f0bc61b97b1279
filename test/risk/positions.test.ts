import { expect, test } from 'vitest';
import {
  catchUp,
  fit,
  forecast,
  forecastSeries,
  inSample,
  readSeries,
  risk,
  update,
} from '../../ts/index.js';
import { volcast, volcastJson } from '../support/cli.js';
import { dataPath, sp500, testWithData } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { market, rowsOf } from '../support/market.js';
import { seeded } from '../support/random.js';

const series = market(1500);
const returns = series.prices.slice(1).map((price, i) => Math.log(price / series.prices[i]));
const Z = 2.3263478740408408;

/** By Simpson's rule. */
function normalTail(from: number, of: (z: number) => number) {
  const step = 12 / 20_000;
  let total = 0;
  for (let i = 0; i <= 20_000; i++) {
    const z = from + i * step;
    total += (i % 20_000 === 0 ? 1 : 2 + 2 * (i % 2)) * of(z) * Math.exp((-z * z) / 2);
  }
  return (total * step) / 3 / Math.sqrt(2 * Math.PI);
}

test.for(['decimal', 'percent'] as const)(
  'amounts are the mean cost in the tail, in %s units',
  async (units) => {
    const model = await fit('ewma', {
      returns: returns.map((value) => value * (units === 'percent' ? 800 : 8)),
      units,
    });
    const deviation = (await forecast(model))[0].volatility / (units === 'percent' ? 100 : 1);
    for (const [side, sign] of [
      ['long', -1],
      ['short', 1],
    ] as const) {
      const cost = (z: number) => 5e5 * sign * Math.expm1(sign * deviation * z);
      const [{ amount }] = await risk(model, { side, value: 5e5 });
      expectClose(amount?.valueAtRisk, cost(Z), 1e-9);
      expectClose(amount?.expectedShortfall, normalTail(Z, cost) / 0.01, 1e-5);
    }
  },
);

test('historical amounts are the mean cost of the worst shocks', async () => {
  const model = await fit('ewma', { returns: returns.slice(0, 1001).map((value) => 5 * value) });
  const [{ volatility }] = await forecast(model);
  const { shocks } = model.state as { shocks: number[] };
  const worst = shocks.toSorted((a, b) => b - a).slice(0, 50);
  const [{ amount }] = await risk(model, {
    method: 'historical',
    side: 'short',
    value: 1,
    levels: 50 / shocks.length,
  });
  expectClose(
    amount?.expectedShortfall,
    worst.reduce((sum, z) => sum + Math.expm1(volatility * z), 0) / 50,
    1e-3,
  );
});

test.for(['garch:dist=skewt', 'garch:dist=t', 'ewma'])(
  '%s: short is long on the returns reversed',
  async (spec) => {
    const [model, mirrored] = await Promise.all(
      [1, -1].map((sign) => fit(spec as 'ewma', { returns: returns.map((r) => sign * r) })),
    );
    for (const method of ['parametric', 'historical'] as const) {
      const options = { method, horizons: [1, 10], levels: [0.01, 0.05] };
      const [short, long] = [await risk(model, { ...options, side: 'short' }), await risk(mirrored, options)];
      short.forEach((figure, i) => {
        const tolerance = figure.horizon === 1 ? 1e-3 : 0.03;
        expectClose(figure.valueAtRisk, long[i].valueAtRisk, tolerance);
        expectClose(figure.expectedShortfall, long[i].expectedShortfall, tolerance);
      });
    }
  },
);

test.for(['auto', 'har', 'log-har'] as const)(
  '%s lets variance move: the tail of ten days is heavier, and most so below',
  async (name) => {
    const model = await fit(name, await sp500());
    const deviation = Math.sqrt((await forecast(model)).reduce((sum, { variance }) => sum + variance, 0));
    const options = { method: 'parametric', horizons: 10 } as const;
    const [[long], [short]] = [await risk(model, options), await risk(model, { ...options, side: 'short' })];
    expect(long.valueAtRisk).toBeGreaterThan(1.04 * Z * deviation);
    expect(long.valueAtRisk).toBeLessThan(1.4 * Z * deviation);
    expect(long.expectedShortfall).toBeGreaterThan(short.expectedShortfall);
  },
);

test('beyond the sample a fitted tail goes on rising, near the truth', async () => {
  const { uniform } = seeded(3);
  // Laplace returns, whose quantile at p is ln(2p).
  const laplace = Array.from({ length: 2500 }, () => 0.01 * Math.log(uniform() / uniform()));
  const model = await fit('historical', { returns: laplace });
  const levels = [1e-3, 4.1e-4, 3.9e-4, 1e-4, 1e-5];
  const figures = await risk(model, { method: 'historical', levels });
  expect(figures.map(({ extrapolated }) => !!extrapolated)).toEqual([false, false, true, true, true]);
  figures.slice(1).forEach(({ valueAtRisk, expectedShortfall }, i) => {
    expect(valueAtRisk).toBeGreaterThan(figures[i].valueAtRisk);
    expect(expectedShortfall).toBeGreaterThan(Math.max(valueAtRisk, figures[i].expectedShortfall));
  });
  expectClose(figures[3].valueAtRisk, -0.01 * Math.log(2e-4), 0.25);
  const [one, two] = await risk(model, { method: 'historical', levels: 1e-5, horizons: [1, 2] });
  expect(two.valueAtRisk).toBeGreaterThan(one.valueAtRisk);
});

test('changes give the same figures at any level of the series, in its own units', async () => {
  const levels = (offset: number) => series.prices.map((price) => 30 * Math.log(price / 100) + offset);
  const yields = { time: series.time, prices: levels(0) };
  const model = await fit('garch', rowsOf(yields, 0, -5), { changes: true });
  const percent = await fit('garch', {
    returns: returns.slice(0, -5).map((value) => 30 * value),
    units: 'percent',
  });
  expect([model.units, model.warnings]).toEqual(['changes', []]);
  expectClose((await forecast(model))[0].variance, (await forecast(percent))[0].variance, 1e-6);
  const moved = await update(model, rowsOf(yields, -5));
  const shifted = await catchUp(JSON.parse(JSON.stringify(model)), { ...yields, prices: levels(-50) });
  expectClose((await forecast(shifted))[0].variance, (await forecast(moved))[0].variance, 1e-9);
  const [{ valueAtRisk, amount }] = await risk(moved, { value: 200 });
  expectClose(amount?.valueAtRisk, 200 * valueAtRisk, 1e-12);
  expect((await inSample(model, yields)).volatility).toHaveLength(1499);
  await expectRefusal(fit('garch', yields), 'INVALID_DATA', /`changes`/);
  await expectRefusal(
    fit('random-walk', yields, { changes: true }),
    'INVALID_OPTION',
    /cannot model changes/,
  );
  await expectRefusal(update(percent, { returns: [1], changes: true }), 'INVALID_OPTION', /log returns/);
});

test('with changes, a zero in a file is a value', async () => {
  const rows = series.time
    .slice(0, 200)
    .map((time, i) => `${new Date(time).toISOString().slice(0, 10)},${((i * i) % 7) - 1}`);
  const read = await readSeries(['date,spread', ...rows].join('\n'), { changes: true });
  expect((await forecastSeries(read, { model: 'ewma' })).fit).toMatchObject({
    observations: 200,
    units: 'changes',
  });
});

testWithData('yields and oil need changes, and say so', () => {
  for (const path of ['cases/series/yield-zero.csv', 'cases/series/yield-neg.csv', 'data/daily/wti.csv']) {
    const { stdout, stderr } = volcast(['forecast', dataPath(path)]);
    expect(stdout + stderr, path).toContain('--changes');
    expect(volcast(['forecast', dataPath(path), '--changes']).stdout, path).toContain(
      "in the column's units",
    );
  }
  const { forecast: steps } = volcastJson(['forecast', dataPath('cases/series/yield-zero.csv'), '--changes']);
  expectClose(steps[0].volatility, 0.012, 0.4);
});

testWithData('the peso is riskier short than long', () => {
  const run = (side: string) =>
    volcastJson(['forecast', dataPath('cases/series/mxn.csv'), '--risk-horizons', '10', '--side', side])
      .risk[0].valueAtRisk;
  expectClose(run('short'), 0.055, 0.15);
  expectClose(run('long'), 0.043, 0.15);
});
