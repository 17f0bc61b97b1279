/** ms-garch, sv and garch-midas against published values and scripts/reference/latent.py. */
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { centred, mean, meanSquare } from '../../ts/base/math.js';
import { fit, forecast, inSample, type ModelSpec, risk } from '../../ts/index.js';
import { dataPath, readData, reference, sp500, testWithData } from '../support/data.js';
import { expectClose } from '../support/expect.js';

const REFERENCE = reference('latent');
const { prices, time } = await sp500();
const percent = {
  returns: Array.from(prices!, (price, i) => 100 * Math.log(price / prices![i - 1])).slice(1),
  time: Array.from(time!).slice(1),
  units: 'percent' as const,
};
const FORMS = {
  'ms-garch': { regimes: 3, recursion: 'gjr' },
  sv: { leverage: true },
  'garch-midas': {},
};
const atReference = (model: keyof typeof FORMS) =>
  fit({ model, ...FORMS[model], dist: 't', fixed: REFERENCE[model].fixed } as ModelSpec, percent);

describe('at given parameters', () => {
  test.for(Object.keys(FORMS) as (keyof typeof FORMS)[])('%s gives the figures of NumPy', async (name) => {
    const [model, expected] = [await atReference(name), REFERENCE[name]];
    expectClose(model.logLikelihood, expected.logLikelihood, 1e-8);
    const steps = await forecast(model, { horizon: 10, bands: 0.9 });
    const [day, days] = await risk(model, { horizons: [1, 10], paths: 400_000 });
    expectClose(steps[0].variance, expected.variance[0], 1e-5);
    expectClose(day.valueAtRisk, expected.valueAtRisk[0], 1e-5);
    expectClose(day.expectedShortfall, expected.expectedShortfall, 1e-5);
    // These come from four million paths.
    expectClose(steps[9].variance, expected.variance[1], 0.004);
    expectClose(days.valueAtRisk, expected.valueAtRisk[1], 0.015);
    const simulated = await forecast(model, { horizon: 10, method: 'simulation', paths: 40_000 });
    expectClose(simulated[9].variance, expected.variance[1], 0.03);
    expect([steps[9].lower! < steps[9].volatility, steps[9].upper! > steps[9].volatility]).toEqual([
      true,
      true,
    ]);
  });

  test('the filtered and smoothed probabilities are those of NumPy', async () => {
    const path = await inSample(await atReference('ms-garch'), percent);
    for (const kind of ['filtered', 'smoothed'] as const)
      path[kind]![2000].forEach((chance, k) =>
        expectClose(chance, REFERENCE['ms-garch'].row2000[kind][k], 1e-9),
      );
  });

  test('a short position has the mirrored tail of a symmetric mixture', async () => {
    const model = await atReference('sv');
    const [[long], [short]] = [await risk(model), await risk(model, { side: 'short' })];
    expectClose(short.expectedShortfall, long.expectedShortfall + 2 * model.parameters['mu'], 1e-8);
  });
});

describe("MSGARCH's benchmarks", () => {
  const zeroMean = { model: 'ms-garch', mean: 'zero' } as const;
  const smi = () => readData('data/benchmarks/smi.csv.gz');

  testWithData('the likelihood, probabilities and forecast at its values for the SMI', async () => {
    const fixed = {
      ...{ omega_1: 0.021631876185, alpha_1: 0.087024443479, beta_1: 0.881493722371 },
      ...{ omega_2: 0.020659831566, alpha_2: 0.005396009353, beta_2: 0.994040728662 },
      ...{ p_12: 1 - 0.97834808674, p_21: 0.998703301894 },
    };
    const model = await fit({ ...zeroMean, fixed }, await smi());
    expectClose(model.logLikelihood, -3389.296243091, 1e-11);
    expectClose((await inSample(model, await smi())).filtered![1999][0], 0.979703177331, 1e-9);
    expectClose((await forecast(model, { horizon: 1 }))[0].volatility, 1.030425721151, 1e-9);
    expect((await fit(zeroMean, await smi())).logLikelihood).toBeGreaterThan(-3389.2963);
  });

  testWithData('its estimates for DEM/GBP, from our own starts', async () => {
    const model = await fit(zeroMean, await readData('data/returns/dem2gbp.csv'));
    const published = [0.0007, 0.0515, 0.9178, 0.2813, 0.4805, 0.3996, 1 - 0.9109, 0.5947];
    Object.values(model.parameters).forEach((value, i) => expect(value).toBeCloseTo(published[i], 3));
    expect(model.logLikelihood).toBeCloseTo(-971.911, 3);
    expect(model.notes.join()).toContain('Regime 2 lasts under 3 periods');
  });

  testWithData('its GJR-t regimes for the SMI', async () => {
    const spec = { ...zeroMean, recursion: 'gjr', dist: 't' } as const;
    const fixed = {
      ...{ omega_1: 0.2071, alpha_1: 0.0005, gamma_1: 0.2137, beta_1: 0.5264 },
      ...{ omega_2: 0.0922, alpha_2: 0.0052, gamma_2: 0.1516, beta_2: 0.8716 },
      ...{ p_12: 0.0023, p_21: 0.0027, nu: 9.2469 },
    };
    expect((await fit({ ...spec, fixed }, await smi())).logLikelihood).toBeCloseTo(-3350.8467, 3);
    const model = await fit(spec, await smi());
    expect(model.logLikelihood).toBeGreaterThan(-3350.8467);
    for (const [name, value] of Object.entries(fixed))
      expect(Math.abs(model.parameters[name] - value), name).toBeLessThan(0.01);
  });
});

testWithData("sv on Harvey, Ruiz and Shephard's pound", async () => {
  const given = Array.from((await readData('data/benchmarks/gbpusd.csv.gz', { returns: true })).returns!);
  const returns = given.map((value) => value - mean(given));
  const { parameters, logLikelihood } = await fit('sv:mean=zero', { returns });
  expect(logLikelihood).toBeCloseTo(-918.65263, 4);
  for (const [name, value] of Object.entries({ phi: 0.974126, sigma: 0.171481, beta: 0.631493 }))
    expectClose(parameters[name], value, 1e-4, name);
});

describe('garch-midas on the NFCI', () => {
  const FILE = 'data/benchmarks/sp500-nfci.csv.gz';
  const read = () => readData(FILE, { column: 'return', regressors: 'nfci' });

  /** mfGARCH starts the fast component at the variance of the returns. */
  const initial = (returns: ArrayLike<number>) =>
    (meanSquare(centred(returns)) * returns.length) / (returns.length - 1);

  testWithData("started as mfGARCH starts, it has that program's maximum", async () => {
    const series = await read();
    const model = await fit(
      { model: 'garch-midas', regressors: 'nfci', initial: initial(series.returns!) },
      series,
    );
    expect(model.logLikelihood).toBeCloseTo(-14483.9926, 3);
    const published = [0.031574, 0.017897, 0.115646, 0.900285, -0.06646, 0.23144, 3.0891];
    Object.values(model.parameters).forEach((value, i) => expectClose(value, published[i], 2e-4));
  });

  testWithData('the maximum is that of the reference', async () => {
    const model = await fit('garch-midas:regressors=nfci', await read());
    const { logLikelihood, ...parameters } = REFERENCE.nfci;
    expectClose(model.logLikelihood, logLikelihood, 1e-9);
    for (const name of Object.keys(parameters))
      expectClose(model.parameters[name], parameters[name], 1e-3, name);
    expect(model.notes.join()).toContain('11,053');
  });

  testWithData.for([
    ['lags=1', 30.831],
    ['lags=1,asymmetric=false', 53.462],
    ['lags=52', 54.053],
  ] as const)("with %s, the slow share of the variance is mfGARCH's", async ([options, share]) => {
    const all = await read();
    const first = <Value>(values: ArrayLike<Value>) => Array.from(values).slice(0, 3000);
    const series = {
      returns: first(all.returns!),
      time: first(all.time!),
      regressors: { nfci: first(all.regressors!['nfci']) },
    };
    const path = await inSample(
      await fit(`garch-midas:regressors=nfci,${options},initial=${initial(series.returns)}`, series),
      series,
    );
    const lines = gunzipSync(readFileSync(dataPath(FILE)))
      .toString()
      .split('\n');
    const weeks = lines.slice(3001 - path.variance.length, 3001).map((line) => line.split(',')[3]);
    const spread = (variances: number[]) => {
      const logs = [...new Set(weeks)].map((week) =>
        Math.log(mean(variances.filter((_, i) => weeks[i] === week))),
      );
      return mean(logs.map((log) => log ** 2)) - mean(logs) ** 2;
    };
    expectClose((100 * spread(path.slow!.map((slow) => slow ** 2))) / spread(path.variance), share, 0.01);
  });
});
