import { expect, test } from 'vitest';
import { fit, forecast, inSample, type ModelSpec } from '../../ts/index.js';
import { readData, sp500, testWithData } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { seeded } from '../support/random.js';

const prices = Array.from((await sp500()).prices!);
const returns = prices.slice(1).map((price, i) => Math.log(price / prices[i]));
const MODELS = [
  'garch',
  'gjr:dist=t',
  'egarch:dist=t',
  'tarch:dist=ged',
  'aparch:dist=skewt',
  'cgarch',
  'figarch',
  'garch:p=2,ar=1',
];

test.for(MODELS as ModelSpec[])('%s does not depend on the units of the returns', async (spec) => {
  const base = await fit(spec, { returns });
  const [next] = await forecast(base, { horizon: 1 });
  for (const factor of [100, 0.01]) {
    const scaled = await fit(spec, { returns: returns.map((value) => value * factor) });
    for (const name of Object.keys(base.parameters).filter((name) => name !== 'mu' && name !== 'omega')) {
      expect(Math.abs(scaled.parameters[name] - base.parameters[name]), name).toBeLessThan(1e-6);
    }
    expectClose((await forecast(scaled, { horizon: 1 }))[0].variance, next.variance * factor ** 2, 1e-6);
    expectClose(scaled.logLikelihood, base.logLikelihood! - returns.length * Math.log(factor), 1e-9);
  }
});

test.for(['garch', 'gjr', 'egarch', 'gjr:dist=t'] as ModelSpec[])(
  '%s is never less likely than constant variance on noise',
  async (spec) => {
    const statuses = await Promise.all(
      Array.from({ length: 200 }, async (_, seed) => {
        const { student } = seeded(seed);
        const noise = Array.from({ length: 800 }, () => student(4));
        const centre = noise.reduce((a, b) => a + b) / 800;
        const variance = noise.reduce((sum, value) => sum + (value - centre) ** 2, 0) / 800;
        const model = await fit(spec, { returns: noise });
        if (model.status !== 'failed')
          expect(model.logLikelihood).toBeGreaterThan(-400 * (Math.log(2 * Math.PI * variance) + 1) - 1e-6);
        return model.status;
      }),
    );
    expect(statuses.filter((status) => status === 'failed')).toEqual([]);
  },
);

testWithData('every window of a rolled AR(1)-EGARCH-t has a status, and none fails', async () => {
  const all = Array.from((await readData('data/returns/dem2gbp.csv')).returns!);
  const starts = Array.from({ length: 148 }, (_, i) => 10 * i);
  const fits = await Promise.all(
    starts.map((start) => fit('egarch:ar=1,dist=t', { returns: all.slice(start, start + 500) })),
  );
  for (const { status } of fits) expect(['converged', 'boundary']).toContain(status);
});

test.for(['garch', 'gjr:dist=t', 'egarch:dist=t'] as ModelSpec[])(
  '%s warns of 60% zeros, and still estimates',
  async (spec) => {
    const { uniform } = seeded(1);
    const model = await fit(spec, { returns: returns.map((value) => (uniform() < 0.6 ? 0 : value)) });
    expect(model.notes.join()).toMatch(/(59|60|61)% of the returns are zero/);
    expect(model.parameters.beta1).toBeGreaterThanOrEqual(0);
    expect(JSON.parse(JSON.stringify(model))).toEqual(model);
  },
);

test('an unusable series is refused with its cause', async () => {
  await expectRefusal(fit('garch', { prices: Array(500).fill(7) }), 'INVALID_DATA', /never changes/);
  await expectRefusal(
    fit('garch', { returns: returns.slice(0, 13) }),
    'TOO_FEW_ROWS',
    /at least 50 returns.* 13/,
  );
  await expectRefusal(fit('garch', { returns: returns.with(17, NaN) }), 'INVALID_DATA', /index 17 is NaN/);
  await expectRefusal(fit('garch', returns as never), 'INVALID_DATA', /bare array/);
  await expectRefusal(fit('realized-garch', { returns }), 'MISSING_COLUMN', /rv/);
});

test('an impossible order or an unknown option is refused', async () => {
  for (const spec of [
    'garch:p=0',
    'garch:p=-1',
    'garch:q=1.5',
    'garch:p=51',
    'figarch:p=2',
    'cgarch:q=2',
    'igarch:q=0',
  ]) {
    await expectRefusal(fit(spec as ModelSpec, { returns }), 'INVALID_OPTION', /\b[pq]\b/);
  }
  await expectRefusal(fit('arch:q=1', { returns }), 'UNKNOWN_OPTION', /no option "q"/);
  await expectRefusal(
    fit('garch', { returns }, { thread: 1 } as never),
    'UNKNOWN_OPTION',
    /Did you mean threads/,
  );
});

test('a search that hits its cap says so, and nothing is forecast from it', async () => {
  const model = await fit('gjr:dist=t,maxIterations=1', { returns });
  expect(model.status).toBe('failed');
  await expectRefusal(forecast(model), 'FIT_FAILED', /cap of 1 iterations/);
});

test('persistence, half-life and the long run follow from the parameters', async () => {
  const { parameters: p, persistence, halfLife, longRun } = await fit('gjr', { returns });
  const expected = p.alpha1 + p.gamma1 / 2 + p.beta1;
  expectClose(persistence, expected, 1e-12);
  expectClose(halfLife, Math.log(0.5) / Math.log(expected), 1e-10);
  expectClose(longRun!.annualized, Math.sqrt((252 * p.omega) / (1 - expected)), 1e-10);
});

test('in-sample volatility follows the recursion, and its residuals give the likelihood', async () => {
  const series = await sp500();
  const model = await fit('garch', series);
  const { time, variance, residuals, standardizedResiduals } = await inSample(model, series);
  const { mu, omega, alpha1, beta1 } = model.parameters;
  expect([time![0], time!.length]).toEqual(['2000-01-04', returns.length]);
  expectClose(residuals[99], returns[99] - mu, 1e-12);
  expectClose(variance[100], omega + alpha1 * residuals[99] ** 2 + beta1 * variance[99], 1e-12);
  const total = variance.reduce(
    (sum, h, i) => sum - 0.5 * (Math.log(2 * Math.PI * h) + standardizedResiduals[i] ** 2),
    0,
  );
  expectClose(model.logLikelihood, total, 1e-12);
});
