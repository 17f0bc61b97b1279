import { expect, test } from 'vitest';
import { fit, forecast, type ModelSpec, simulate, update } from '../../ts/index.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { draw, logLikelihood, type Sample, type Theta } from './plain.js';

const GARCH = { mu: 0.05, omega: 0.05, alpha1: 0.1, beta1: 0.85 };
const CASES: [string, Theta][] = [
  ['igarch', { mu: 0.05, omega: 0.01, alpha1: 0.07, beta1: 0.93 }],
  ['ngarch', { mu: 0.05, omega: 0.03, alpha1: 0.07, theta1: 0.8, beta1: 0.85 }],
  ['harch', { mu: 0.05, omega: 0.2, alpha1: 0.1, alpha5: 0.3, alpha22: 0.4 }],
  ['midas', { mu: 0.05, omega: 0.2, alpha: 0.8, theta: 0.5 }],
  ['fiaparch', { mu: 0.05, omega: 0.05, phi: 0.2, d: 0.4, beta1: 0.5, gamma: 0.4, delta: 1.5 }],
  ['cgarch', { mu: 0.05, omega: 0.005, alpha1: 0.1, beta1: 0.7, rho: 0.995, phi: 0.03 }],
  [
    'realized-garch',
    {
      mu: 0.05,
      omega: 0.1,
      gamma1: 0.4,
      beta1: 0.55,
      xi: -0.3,
      phi: 1,
      tau1: -0.08,
      tau2: 0.07,
      sigma_u: 0.4,
    },
  ],
  ['garch:ar=1,ma=1', { ...GARCH, ar1: 0.6, ma1: -0.3 }],
  ['garch:inMean=volatility', { ...GARCH, kappa: 0.2 }],
  ['garch:regressors=x,meanRegressors=x', { ...GARCH, mean_x: 0.3, variance_x: 0.2 }],
];

/**
 * A fit starts the recursion at the sample's mean square. IGARCH has no level to return to, so that can
 * be hundreds of times its first variance, which biases alpha. This begins where the start is fair.
 */
function fromTypicalRow({ returns, rv, regressors }: Sample): Sample {
  const level = rv.reduce((a, b) => a + b) / rv.length;
  const first = rv.findIndex((variance) => variance > level);
  return { returns: returns.slice(first), rv: rv.slice(first), regressors: { x: regressors.x.slice(first) } };
}

test.for(CASES)('%s recovers its parameters and matches a plain likelihood', async ([spec, truth]) => {
  const name = spec.split(':')[0];
  const drawn = draw(name, truth, 20_000, 1);
  const sample = name === 'igarch' ? fromTypicalRow(drawn) : drawn;
  const model = await fit(spec as ModelSpec, sample);
  expect(model.status).toBe('converged');
  expect(Object.keys(model.parameters).sort()).toEqual(Object.keys(truth).sort());
  for (const [key, value] of Object.entries(truth)) {
    expect(Math.abs(model.parameters[key] - value) / model.standardErrors![key], key).toBeLessThan(3);
  }
  expectClose(model.logLikelihood, logLikelihood(name, model.parameters, sample), 1e-10);
});

test('simulate draws from the model that it names', async () => {
  const truth = { mu: 0, omega: 2e-6, alpha1: 0.03, gamma1: 0.1, beta1: 0.9, nu: 6, skew: -0.2 };
  const series = await simulate({ model: 'gjr:dist=skewt', parameters: truth, rows: 30_000 });
  const model = await fit('gjr:dist=skewt', series);
  for (const [key, value] of Object.entries(truth)) {
    expect(Math.abs(model.parameters[key] - value) / model.standardErrors![key], key).toBeLessThan(3);
  }
  expect(series.time!.slice(4, 6)).toEqual(['2000-01-07', '2000-01-10']);
  expect((await simulate({ rows: 9, seed: 2 })).returns).not.toEqual((await simulate({ rows: 9 })).returns);
});

test('BIC picks the true order and distribution, and lists what it tried', async () => {
  const series = await simulate({ model: 'garch:dist=t', parameters: { nu: 5 }, rows: 5000 });
  const model = await fit({ model: 'garch', p: [1, 2], q: [0, 1], dist: ['normal', 't'] }, series);
  expect(model.details!.chosen).toMatchObject({ p: 1, q: 1, dist: 't' });
  const scores = (model.details!.candidates as { bic: number }[]).map((candidate) => candidate.bic);
  expect(scores).toHaveLength(8);
  expect(model.bic).toBe(Math.min(...scores));
  expect((await fit('arch:select=aic', series)).details!.chosen).toMatchObject({ p: 5, q: 0 });
});

test('a fixed parameter keeps its value and is not counted', async () => {
  const sample = draw('garch', GARCH, 3000, 2);
  const model = await fit({ model: 'garch', fixed: { beta1: 0.8, mu: 0.01 } }, sample);
  expect(model).toMatchObject({ status: 'converged', parameters: { beta1: 0.8, mu: 0.01 } });
  expect(Object.keys(model.standardErrors!)).toEqual(['omega', 'alpha1']);
  expectClose(model.aic, 4 - 2 * logLikelihood('garch', model.parameters, sample), 1e-10);
  await expectRefusal(fit('garch:fixed.gamma1=0', sample), 'INVALID_OPTION', /no parameter gamma1.*beta1/);
  await expectRefusal(fit('garch:fixed.alpha1=0.5,fixed.beta1=0.7', sample), 'INVALID_OPTION', /constraints/);
});

test('a regressor enters one row late, and known future values are used', async () => {
  const fixed = { ...GARCH, variance_x: 0.2 };
  const model = await fit({ model: 'garch', regressors: 'x', fixed }, draw('garch', fixed, 500, 3));
  const after = async (x: number) =>
    forecast(await update(model, { returns: [1], regressors: { x: [x] } }), { horizon: 1 });
  expectClose((await after(1))[0].variance - (await after(0))[0].variance, 0.2, 1e-12);
  const [first, second] = await forecast(model, { horizon: 2, regressors: { x: [3] } });
  expectClose(second.variance, 0.05 + 0.2 * 3 + 0.95 * first.variance, 1e-12);
  await expectRefusal(update(model, { returns: [1] }), 'MISSING_COLUMN', /regressor x/);
});
