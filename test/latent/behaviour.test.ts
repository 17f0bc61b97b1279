import { describe, expect, test } from 'vitest';
import {
  fit,
  forecast,
  inSample,
  modelGroups,
  type ModelSpec,
  models,
  newsImpact,
  renderReport,
  forecastSeries,
  update,
  withRegressor,
} from '../../ts/index.js';
import { GARCH_FAMILY } from '../../ts/models/garch/family.js';
import { sp500 } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { market } from '../support/market.js';
import { seeded } from '../support/random.js';

const DAY = 86_400_000;

describe('a long simulation gives back its parameters', () => {
  async function expectRecovered(
    spec: ModelSpec,
    series: Parameters<typeof fit>[1],
    truth: Record<string, number>,
  ) {
    const { parameters, standardErrors = {} } = await fit(spec, series);
    for (const [name, value] of Object.entries(truth)) {
      expect(Math.abs(parameters[name] - value), name).toBeLessThan(3.5 * standardErrors[name]);
      expect(standardErrors[name], name).toBeLessThan(0.35 * Math.abs(value));
    }
  }

  test('ms-garch', async () => {
    const [{ normal, uniform }, h] = [seeded(1), [0.3, 4]];
    const truth = {
      omega_1: 0.03,
      alpha_1: 0.04,
      beta_1: 0.8,
      omega_2: 0.6,
      alpha_2: 0.1,
      beta_2: 0.75,
      p_12: 0.01,
      p_21: 0.03,
    };
    let regime = 0;
    const returns = Array.from({ length: 30_000 }, () => {
      const value = Math.sqrt(h[regime]) * normal();
      [h[0], h[1]] = [0.03 + 0.04 * value ** 2 + 0.8 * h[0], 0.6 + 0.1 * value ** 2 + 0.75 * h[1]];
      if (uniform() < [0.01, 0.03][regime]) regime = 1 - regime;
      return value;
    });
    await expectRecovered('ms-garch', { returns }, truth);
  });

  test('sv, with leverage and t errors', async () => {
    const { normal, student } = seeded(2);
    let x = 0;
    const returns = Array.from({ length: 12_000 }, () => {
      const shock = student(8);
      const value = 0.8 * Math.exp(x / 2) * shock;
      x = 0.96 * x + 0.2 * (-0.6 * shock + 0.8 * normal());
      return value;
    });
    await expectRecovered(
      'sv:leverage=true,dist=t',
      { returns },
      { beta: 0.8, phi: 0.96, sigma: 0.2, rho: -0.6, nu: 8 },
    );
  });

  test('garch-midas', async () => {
    const [{ normal }, driver] = [seeded(3), [0]];
    while (driver.length < 1500) driver.push(0.7 * driver.at(-1)! + normal());
    const weights = Array.from({ length: 12 }, (_, k) => (1 - (k + 1) / 13) ** 3);
    const total = weights.reduce((sum, weight) => sum + weight);
    let g = 1;
    const returns = Array.from({ length: 22 * driver.length }, (_, row) => {
      const level = weights.reduce(
        (sum, weight, k) => sum + weight * (driver[Math.floor(row / 22) - k - 1] ?? 0),
        0,
      );
      const shock = Math.sqrt(g) * normal();
      g = 0.06 + (0.04 + 0.1 * Number(shock < 0)) * shock ** 2 + 0.85 * g;
      return Math.exp((0.3 + (0.4 * level) / total) / 2) * shock;
    });
    const regressors = { x: returns.map((_, row) => driver[Math.floor(row / 22)]) };
    const truth = { alpha: 0.04, gamma: 0.1, beta: 0.85, m: 0.3, theta: 0.4, w2: 4 };
    await expectRecovered('garch-midas:regressors=x,period=22', { returns, regressors }, truth);
  });
});

describe('the slow component', async () => {
  const { prices, time } = await sp500();
  const series = { prices, time };
  const months = Array.from({ length: 256 }, (_, i) => Date.UTC(1999, 9 + i));
  const { normal } = seeded(4);
  const values = months.map(normal);
  const fixed = { mu: 0, alpha: 0.1, gamma: 0, beta: 0.85, m: -9, theta: 1 };

  // Vendors stamp a period with any of its days, and only some of those are trading days.
  const rowsIn = (start: number, end: number) =>
    Array.from(time!, Number).filter((day) => day >= start && day < end);
  const STAMPS = {
    'first day': (start: number) => start,
    'last day': (_: number, end: number) => end - DAY,
    'last trading day': (start: number, end: number) => rowsIn(start, end).at(-1) ?? end - DAY,
    middle: (start: number, end: number) => start + DAY * Math.floor((end - start) / DAY / 2),
  };
  const cases = Object.keys(STAMPS).flatMap(
    (stamp) =>
      [
        [stamp, 1, 0],
        [stamp, 3, 0],
        [stamp, 1, 2],
      ] as const,
  );

  test.for(cases)(
    'stamped with its %s, a period of %d months enters after one more, and %d',
    async ([stamp, length, publicationLag]) => {
      const starts = months.filter((_, i) => i % length === 0);
      const stamps = starts
        .slice(0, -1)
        .map((start, i) => STAMPS[stamp as keyof typeof STAMPS](start, starts[i + 1]));
      const joined = withRegressor(series, 'x', { returns: values.slice(0, stamps.length), time: stamps });
      const model = await fit(
        { model: 'garch-midas', regressors: 'x', lags: 1, publicationLag, fixed },
        joined,
      );
      const path = await inSample(model, joined);
      const expected = path.time!.map(
        (day) => values[starts.findLastIndex((start) => start <= Date.parse(day)) - 2 - publicationLag],
      );
      expect(
        Math.max(...path.slow!.map((slow, i) => Math.abs(2 * Math.log(slow) + 9 - expected[i]))),
      ).toBeLessThan(1e-9);
    },
  );

  test('a saved model takes its driver under another name', async () => {
    const driver = { returns: values, time: months };
    const { model, forecast: steps } = await forecastSeries(withRegressor(series, 'old', driver), {
      model: 'garch-midas',
      regressor: 'old',
    });
    const moved = withRegressor(series, 'new', driver);
    expect((await forecastSeries(moved, { load: model, regressor: 'new' })).forecast).toEqual(steps);
    await expectRefusal(
      forecastSeries(moved, { load: model, regressor: ['new', 'x'] }),
      'INVALID_OPTION',
      /has 1 regressor/,
    );
  });

  test('past variance never lowers the slow level', async () => {
    const returns = Array.from({ length: 2200 }, (_, row) => (Math.floor(row / 22) % 2 ? 3 : 1) * normal());
    const { parameters, notes } = await fit('garch-midas:lags=1', { returns });
    expect([parameters['theta'], notes.join()]).toEqual([0, expect.stringContaining('held at 0')]);
  });

  test("a forecast on a month's last row has the next month's level", async () => {
    const end = Array.from(time!).findIndex((day) => new Date(day).toISOString().startsWith('2019-09-03'));
    const part = (to: number) => ({
      prices: Array.from(prices!).slice(0, to),
      time: Array.from(time!).slice(0, to),
    });
    const model = await fit('garch-midas', part(end));
    const { variance, slow } = await inSample(model, part(end + 1));
    expectClose((await forecast(model, { horizon: 1 }))[0].variance, variance.at(-1)!, 1e-12);
    expectClose(model.longRun?.volatility, slow!.at(-1)!, 1e-12);
    expect(slow!.at(-1)).not.toBe(slow!.at(-2));
  });

  test('what it cannot use is refused, with the cause', async () => {
    const flat = { ...series, regressors: { x: Array.from(prices!, () => 1) } };
    await expectRefusal(
      fit('garch-midas:regressors=x', flat),
      'INVALID_DATA',
      /x is the same in every month/,
    );
    await expectRefusal(fit('garch-midas:lags=300', series), 'TOO_FEW_ROWS', /more than 300 months/);
    await expectRefusal(fit('garch-midas:period=week', { prices }), 'MISSING_COLUMN', /no dates/);
    await expectRefusal(
      fit('sv:fixed.rho=0.1', series),
      'INVALID_OPTION',
      /no parameter rho. It has mu, beta/,
    );
  });
});

test('regimes come calmest first, and their probabilities follow an update', async () => {
  const series = await sp500();
  const model = await fit('ms-garch:regimes=3,dist=t', series);
  const calm = await update(model, { returns: Array.from({ length: 3 }, (_, i) => (i % 2 ? 1e-3 : -1e-3)) });
  const [before, after] = [model, calm].map(({ details }) => details!['regimes'] as Record<string, number>[]);
  expect(after[0]['probability']).not.toBe(before[0]['probability']);
  expectClose(
    after.reduce((sum, { probability }) => sum + probability, 0),
    1,
    1e-12,
  );
  const { parameters: p } = model;
  expectClose(before[1]['duration'], 1 / (p['p_21'] + p['p_23']), 1e-9);
  const { residuals } = await inSample(model, series);
  const levels = [1, 2, 3].map((k) => {
    const [omega, alpha, beta] = ['omega', 'alpha', 'beta'].map((name) => p[`${name}_${k}`]);
    let h = omega / (1 - alpha - beta);
    return residuals.reduce((sum, e) => sum + (h = omega + alpha * e * e + beta * h), 0);
  });
  expect(levels).toEqual([...levels].sort((a, b) => a - b));
});

describe('the news impact curve', () => {
  const series = market(600);
  const names = [...GARCH_FAMILY.map(({ name }) => name), 'ms-garch', 'sv', 'garch-midas'] as const;

  test.for(names.filter((name) => name !== 'realized-garch'))(
    'of %s is what an update gives',
    async (name) => {
      const model = await fit(name, { prices: series.prices }, { screen: false });
      for (const point of (await newsImpact(model)).filter(({ shock }) => [-3, 2].includes(shock))) {
        const [next] = await forecast(await update(model, { returns: [point.return] }), { horizon: 1 });
        expectClose(point.variance, next.variance, 1e-10);
      }
    },
  );

  test('of realized-garch goes through the expected rv', async () => {
    const model = await fit('realized-garch', series);
    const { gamma1, tau1 } = model.parameters;
    const at = Object.fromEntries((await newsImpact(model)).map(({ shock, variance }) => [shock, variance]));
    expectClose(Math.log(at[2] / at[-2]), 4 * gamma1 * tau1, 1e-8);
  });

  test('is refused for a model with none', async () => {
    await expectRefusal(newsImpact(await fit('ewma', series)), 'INVALID_OPTION', /no news impact curve/);
  });
});

test.for([
  ['ms-garch', 'Probability of regime 2'],
  ['garch-midas', 'Slow component'],
  ['egarch', 'News impact curve'],
] as const)('the report of %s shows "%s"', async ([model, shown]) => {
  const series = await sp500();
  expect(await renderReport(await forecastSeries(series, { model }), { series })).toContain(shown);
});

test('every model is in one group, with others of its target', () => {
  const targets = Object.fromEntries(models().map(({ name, target }) => [name, target]));
  expect(
    modelGroups()
      .flatMap((group) => group.models)
      .sort(),
  ).toEqual(Object.keys(targets).sort());
  for (const group of modelGroups()) expect(new Set(group.models.map((name) => targets[name])).size).toBe(1);
});

test.for(['ms-garch', 'sv'] as const)('%s warns when it has shrunk onto unchanged prices', async (name) => {
  const { normal, uniform } = seeded(5);
  const returns = Array.from({ length: 1500 }, () => (uniform() < 0.3 ? 0 : normal()));
  const model = await fit(`${name}:mean=zero`, { returns });
  for (const { warnings } of [model, await update(model, { returns: [0.5] })])
    expect(warnings.map(({ message }) => message).join()).toContain('shrunk onto the unchanged prices');
});

test('sv with t errors warns after a crash that it took for a tail', async () => {
  const model = await fit('sv:dist=t', {
    returns: Array.from(
      { length: 1000 },
      (
        (random) => () =>
          random.student(4)
      )(seeded(6)),
    ),
  });
  const codes = async (move: number) =>
    (await update(model, { returns: [move] })).warnings.map(({ code }) => code);
  expect(await codes(-20)).toContain('IMPLAUSIBLE');
  expect(await codes(-3)).not.toContain('IMPLAUSIBLE');
});
