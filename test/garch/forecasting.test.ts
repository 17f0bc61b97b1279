import { expect, test } from 'vitest';
import { fit, forecast, inSample, type ModelSpec, risk, simulate, update } from '../../ts/index.js';
import { sp500 } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { seeded } from '../support/random.js';

const series = await sp500();
const alternating = (size: number) => Array.from({ length: 400 }, (_, i) => (i % 2 ? size : -size));
const quantile = (values: Float64Array, level: number) =>
  values.toSorted()[Math.floor(level * values.length)];

/** GARCH with omega 0.1, alpha 0.1 and beta 0.8, times `scale`, whose next variance is 2·scale. */
async function textbook(scale: number) {
  const fixed = { omega: 0.1 * scale, alpha1: 0.1, beta1: 0.8 };
  const model = await fit(
    { model: 'garch', mean: 'zero', fixed },
    { returns: alternating(Math.sqrt(scale)) },
  );
  return update(model, { returns: [Math.sqrt(11 * scale)] });
}

test.for([1, 0.01, 100])('GARCH forecasts decay as 1 + 0.9^(k − 1), at variance %d', async (scale) => {
  for (const { step, variance, volatility, annualized } of await forecast(await textbook(scale), {
    horizon: 30,
  })) {
    expectClose(variance, scale * (1 + 0.9 ** (step - 1)), 1e-12);
    expect([volatility, annualized]).toEqual([Math.sqrt(variance), Math.sqrt(252 * variance)]);
  }
});

test.for([0.01, 100])('the band of step 2 is that of a chi-squared shock, at variance %d', async (scale) => {
  const [first, second] = await forecast(await textbook(scale), { horizon: 2, bands: 0.9, paths: 200_000 });
  expectClose(first.upper, Math.sqrt(2 * scale), 1e-12);
  // h = 0.1 + 0.8·2 + 0.1·2·z², with the 5% and 95% points of z².
  expectClose(second.lower, Math.sqrt(scale * (1.7 + 0.2 * 0.003932)), 1e-4);
  expectClose(second.upper, Math.sqrt(scale * (1.7 + 0.2 * 3.841459)), 3e-3);
});

test.for([1, 0.01, 100])(
  'one-step risk is the quantile of the distribution, at variance %d',
  async (omega) => {
    const constant = (dist: 't' | 'normal', shape = {}) =>
      fit(
        { model: 'arch', mean: 'zero', dist, fixed: { omega, alpha1: 0, ...shape } },
        { returns: alternating(1) },
      );
    const [student] = await risk(await constant('t', { nu: 5 }));
    expectClose(student.valueAtRisk, 2.6065 * Math.sqrt(omega), 2e-5);
    // f(t)·(ν + t²)/((ν − 1)·0.01) at t = 3.36493, times √(3/5).
    const density = (8 / (3 * Math.PI * Math.sqrt(5))) * (1 + 3.36493 ** 2 / 5) ** -3;
    expectClose(
      student.expectedShortfall,
      ((density * (5 + 3.36493 ** 2)) / 0.04) * Math.sqrt(0.6 * omega),
      1e-5,
    );
    const [normal, tenDays] = await risk(await constant('normal'), { levels: 0.025, horizons: [1, 10] });
    expectClose(normal.valueAtRisk, 1.959964 * Math.sqrt(omega), 1e-6);
    expectClose(normal.expectedShortfall, 2.337803 * Math.sqrt(omega), 1e-6);
    expectClose(tenDays.valueAtRisk, 1.959964 * Math.sqrt(10 * omega), 0.015);
  },
);

test.for(['normal', 't'] as const)('EGARCH with %s errors matches a large simulation', async (dist) => {
  const fixed = { omega: -0.4, alpha1: 0.3, gamma1: -0.2, beta1: 0.95, ...(dist === 't' && { nu: 6 }) };
  const model = await fit({ model: 'egarch', mean: 'zero', dist, fixed }, series);
  const steps = await forecast(model);
  const { normal, student } = seeded(5);
  const totals = new Float64Array(300_000);
  const last = totals.map((_, path) => {
    let h = steps[0].variance;
    for (let step = 1; step <= 10; step++) {
      const z = dist === 't' ? student(6) : normal();
      totals[path] += Math.sqrt(h) * z;
      // Under t errors the expectation exists only because a shock counts as at most ten deviations.
      const capped = Math.max(-10, Math.min(10, z));
      if (step < 10)
        h = Math.exp(
          -0.4 + 0.3 * (Math.abs(capped) - Math.sqrt(2 / Math.PI)) - 0.2 * capped + 0.95 * Math.log(h),
        );
    }
    return h;
  });
  const expected = last.reduce((a, b) => a + b) / last.length;
  expectClose(steps[9].variance, expected, 0.01);
  expect(Math.exp(last.reduce((sum, h) => sum + Math.log(h), 0) / last.length)).toBeLessThan(0.85 * expected);
  const [tenDays] = await risk(model, { horizons: 10, paths: 300_000 });
  expectClose(tenDays.valueAtRisk, -quantile(totals, 0.01), 0.02);
  expect(model.notes.some((note) => /infinite/.test(note))).toBe(dist === 't');
});

const CLOSED_FORMS = [
  'gjr:p=2,q=2,dist=skewt,fixed.gamma1=0.08,fixed.gamma2=0.06,fixed.skew=-0.4',
  'tarch:dist=ged',
  'egarch:p=2,dist=skewt',
  'igarch',
  'cgarch',
  'figarch',
  'realized-garch',
];

test.for(CLOSED_FORMS as ModelSpec[])('the closed form of %s equals its simulation', async (spec) => {
  const model = await fit(spec, spec === 'realized-garch' ? await simulate({ model: spec }) : series);
  const [exact, simulated] = await Promise.all([
    forecast(model),
    forecast(model, { method: 'simulation', paths: 100_000 }),
  ]);
  expect(simulated[9].variance).not.toBe(exact[9].variance);
  exact.forEach((step, i) => expectClose(simulated[i].variance, step.variance, 0.01));
});

test.for(['gjr:ar=1', 'egarch:dist=t', 'tarch', 'cgarch'] as ModelSpec[])(
  '%s tends to its long run',
  async (spec) => {
    const model = await fit(spec, series);
    expectClose((await forecast(model, { horizon: 5000 }))[4999].variance, model.longRun!.variance, 1e-4);
  },
);

test('an AR mean carries variance from step to step', async () => {
  const model = await fit(
    { model: 'arch', ar: 1, fixed: { mu: 1, ar1: 0.5, omega: 4, alpha1: 0 } },
    { returns: alternating(2) },
  );
  const steps = await forecast(model, { horizon: 3 });
  expect(steps.map((step) => [step.mean, step.variance])).toEqual([
    [2, 4],
    [2, 5],
    [2, 5.25],
  ]);
});

test('filtered historical simulation and the bootstrap use the standardised residuals', async () => {
  const model = await fit('garch', series);
  const shocks = Float64Array.from((await inSample(model, series)).standardizedResiduals.slice(-2500)).sort();
  const [next, second] = await forecast(model, { horizon: 2, method: 'bootstrap', paths: 400_000 });
  const { mu, omega, alpha1, beta1 } = model.parameters;
  const meanSquare = shocks.reduce((sum, z) => sum + z * z, 0) / 2500;
  expectClose(second.variance, omega + (alpha1 * meanSquare + beta1) * next.variance, 1.5e-3);
  const [{ valueAtRisk, expectedShortfall }] = await risk(model, { method: 'historical' });
  expectClose(valueAtRisk, -mu - next.volatility * (0.01 * shocks[24] + 0.99 * shocks[25]), 1e-9);
  expectClose(
    expectedShortfall,
    -mu - (next.volatility * shocks.slice(0, 25).reduce((a, b) => a + b)) / 25,
    1e-9,
  );
});

test('impossible levels, horizons and path counts are refused, and the next call works', async () => {
  const model = await fit('garch', series);
  for (const level of [0, 0.99, -0.1, NaN])
    await expectRefusal(risk(model, { levels: [level] }), 'INVALID_OPTION', /levels.*0\.01/);
  for (const horizon of [0, 2.5, 1e9])
    await expectRefusal(forecast(model, { horizon }), 'INVALID_OPTION', /horizon/);
  await expectRefusal(risk(model, { paths: 1e10 }), 'INVALID_OPTION', /paths/);
  await expectRefusal(risk(model, { paths: 1e7, horizons: 1000 }), 'LIMIT_EXCEEDED', /fewer paths/);
  await expectRefusal(risk(model, { levels: 1e-6, horizons: 2 }), 'INVALID_OPTION', /1,000,000 paths/);
  expect(await risk(model)).toHaveLength(1);
});
