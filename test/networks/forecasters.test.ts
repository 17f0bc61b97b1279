import { expect, test } from 'vitest';
import { fit, forecast, type ModelSpec, update } from '../../ts/index.js';
import { trainCombiner, combined } from '../../ts/models/combine/network.js';
import { acf, hodrickPrescott } from '../../ts/stats.js';
import { sp500 } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { seeded } from '../support/random.js';

/** A slow wave plus an AR(1) with coefficient 0.6, around 1e-4. */
function twoComponents(length: number) {
  const random = seeded(1);
  let short = 0;
  return Array.from(
    { length },
    (_, i) => 1e-4 * (1 + 0.4 * Math.sin(i / 300) + (short = 0.6 * short + 0.05 * random.normal())),
  );
}
const rv = twoComponents(3000);

test('nne2c shows a long component that carries on the trend, and a short one that decays at alpha', async () => {
  const model = await fit('nne2c', { rv });
  const { trend, cycle } = await hodrickPrescott(rv, 12_960_000);
  const { alpha } = model.parameters;
  expectClose(alpha, (await acf(cycle, { lags: 1 }))[1], 1e-5);
  expectClose(alpha, 0.6, 0.1);
  const steps = await forecast(model, { horizon: 3 });
  steps.forEach(({ variance, long, short }, i) => {
    expectClose(long as number, trend[2999], 0.02);
    expectClose(short as number, cycle[2999] * alpha ** (i + 1), 1e-3);
    expectClose(variance, (long as number) + (short as number), 1e-12);
  });
});

test('an update filters again, as if the whole series were new', async () => {
  const model = await update(await fit('nne2c', { rv: rv.slice(0, 2500) }), { rv: rv.slice(2500) });
  const [{ short }] = await forecast(model, { horizon: 1 });
  expectClose(
    short as number,
    (await hodrickPrescott(rv, 12_960_000)).cycle[2999] * model.parameters.alpha,
    1e-3,
  );
});

test('arnn learns the logistic map, which no linear autoregression can', async () => {
  const values = [0.3];
  while (values.length < 1002) values.push(3.9 * values.at(-1)! * (1 - values.at(-1)!));
  const end = values.findLastIndex((value, i) => i > 900 && value > 0.8);
  const [{ variance }] = await forecast(await fit('arnn:decay=0', { rv: values.slice(0, end) }), {
    horizon: 1,
  });
  expectClose(variance, values[end], 0.01);
});

test('a forecast that would run away is held, and says from which step', async () => {
  const rising = Array.from({ length: 500 }, (_, i) => 1e-4 * (1 + i / 100));
  const steps = await forecast(await fit('nne2c', { rv: rising }), { horizon: 500 });
  expect(steps[499].bounded).toBe(true);
  expect(Math.max(...steps.map(({ variance }) => variance))).toBeLessThan(1.001 * rising[499]);
});

test('gaps in rv are bridged, and an rv of zeros is refused', async () => {
  const gapped = rv.map((value, i) => (i % 50 === 0 || i === 2999 ? NaN : value));
  const [{ variance }] = await forecast(await fit('nne2c', { rv: gapped }), { horizon: 1 });
  expectClose(variance, rv[2998], 0.2);
  await expectRefusal(fit('nne2c', { rv: rv.map(() => 0) }), 'INVALID_DATA', /zero/);
});

test.each<ModelSpec>([
  'mlp',
  'qrnn',
  'pso-qrnn',
  'grnn',
  'gmdh',
  'arnn',
  'nne2c',
  'combine:method=mlp,models=ewma+historical',
])('%s does not depend on the units of returns', async (spec) => {
  const prices = Array.from((await sp500()).prices!).slice(0, 600);
  const returns = prices.slice(1).map((price, i) => Math.log(price / prices[i]));
  const [plain, ...others] = await Promise.all(
    [1, 100, 0.01].map(async (factor) => {
      const steps = await forecast(await fit(spec, { returns: returns.map((value) => factor * value) }));
      return steps[9].variance / factor ** 2;
    }),
  );
  others.forEach((variance) => expectClose(variance, plain, 1e-6));
});

test('the combining network learns to follow the member that is right', async () => {
  const random = seeded(2);
  const draw = () => Array.from({ length: 1000 }, () => Math.exp(0.5 * random.normal()));
  const [right, wrong] = [draw(), draw()];
  const actual = right.map((value) => value * (1 + 0.2 * random.normal()));
  const combiner = await trainCombiner({ forecasts: [right, wrong], actual }, { seed: 1 });
  const members = [{ variance: [1.5, 0.6] }, { variance: [0.6, 1.5] }];
  const { variance } = await combined(combiner, members, { variance: [1.05, 1.05] }, { seed: 1 });
  expectClose(variance[0], 1.5, 0.1);
  expectClose(variance[1], 0.6, 0.1);
});
