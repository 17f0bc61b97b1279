import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { mean } from '../../ts/base/math.js';
import { compare, fit, forecast, type ModelSpec, update } from '../../ts/index.js';
import { openModel } from '../../ts/models/api/open.js';
import { trainCombiner, combined } from '../../ts/models/combine/network.js';
import { acf, hodrickPrescott } from '../../ts/stats.js';
import { readData, sp500, testWithData } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { seeded } from '../support/random.js';
import { filesIn } from '../sweep/series.js';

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
const PAPER = 'nne2c:form=paper';

test("in the paper's form, nne2c shows a long component that carries on the trend, and a short one that decays at alpha", async () => {
  const model = await fit(PAPER, { rv });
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
  const model = await update(await fit(PAPER, { rv: rv.slice(0, 2500) }), { rv: rv.slice(2500) });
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
  const [{ variance }] = await forecast(await fit('arnn:form=paper,decay=0', { rv: values.slice(0, end) }), {
    horizon: 1,
  });
  expectClose(variance, values[end], 0.01);
});

test('a forecast that would run away is held, and says from which step', async () => {
  const rising = Array.from({ length: 500 }, (_, i) => 1e-4 * (1 + i / 100));
  const steps = await forecast(await fit(PAPER, { rv: rising }), { horizon: 500 });
  expect(steps[499].bounded).toBe(true);
  expect(Math.max(...steps.map(({ variance }) => variance))).toBeLessThan(1.001 * rising[499]);
});

test('a trend that has left its training range is held there, and does not rebound', async () => {
  const falling = rv.slice(0, 600).map((value, i) => value * (2 - i / 400));
  const model = await update(await fit(PAPER, { rv: falling.slice(0, 400) }), { rv: falling.slice(400) });
  const steps = await forecast(model, { horizon: 100 });
  expect(steps[0].bounded).toBe(true);
  expect(steps[99].long).toBe(steps[0].long);
});

test.each<ModelSpec>(['nne2c', PAPER])('%s bridges gaps in rv, and refuses an rv of zeros', async (spec) => {
  const gapped = rv.map((value, i) => (i % 50 === 0 || i === 2999 ? NaN : value));
  const [{ variance }] = await forecast(await fit(spec, { rv: gapped }), { horizon: 1 });
  expectClose(variance, rv[2998], 0.2);
  await expectRefusal(fit(spec, { rv: rv.map(() => 0) }), 'INVALID_DATA', /zero/);
});

test.each<ModelSpec>(['arnn', 'nne2c'])(
  '%s finds the conditional mean of a log-normal AR(1)',
  async (spec) => {
    const [random, phi, sigma] = [seeded(3), 0.9, 0.3];
    let log = 0;
    const logs = Array.from({ length: 6000 }, () => (log = phi * log + sigma * random.normal()));
    const model = await fit(spec, { rv: logs.map((value) => 1e-4 * Math.exp(value)) });
    for (const last of [-0.6, 0.6]) {
      const moved = await update(model, {
        rv: [0.5, 0.7, 0.9, 1].map((share) => 1e-4 * Math.exp(share * last)),
      });
      const steps = await forecast(moved, { horizon: 22 });
      const expected = steps.map(({ step }) => {
        const spread = (sigma ** 2 * (1 - phi ** (2 * step))) / (1 - phi ** 2);
        return 1e-4 * Math.exp(phi ** step * last + spread / 2);
      });
      for (const horizon of [1, 5, 22]) {
        const found = steps.slice(0, horizon).map(({ variance }) => variance);
        expectClose(mean(found), mean(expected.slice(0, horizon)), 0.1, `${last} at ${horizon}`);
      }
    }
  },
);

test("nne2c's long component is the forecast once the remainder has gone", async () => {
  const model = await fit('nne2c', { rv });
  const [{ variance, long, short }] = await forecast(await update(model, { rv: [1.3 * rv[2999]] }), {
    horizon: 1,
  });
  expectClose(long as number, (await hodrickPrescott(rv, 10_000)).trend[2999], 0.1);
  expect(short).toBeGreaterThan(0.05 * variance);
  expectClose(variance, (long as number) + (short as number), 1e-12);
});

test.each<ModelSpec>(['nne2c', 'arnn'])('%s follows a crash far beyond its training rows', async (spec) => {
  const prices = Array.from((await sp500()).prices!).slice(1000, 1900);
  const crashed = { prices: [...prices, 0.8 * prices[899]] };
  const [ours, ewma] = await Promise.all(
    [spec, 'ewma' as const].map(
      async (model) => (await forecast(await fit(model, crashed), { horizon: 1 }))[0].volatility,
    ),
  );
  expectClose(ours, ewma, 0.4);
});

test("a model that was saved before there were two forms keeps the paper's", async () => {
  const saved = JSON.parse(readFileSync('test/fixtures/models/nne2c.json', 'utf8'));
  expect(saved.options).not.toHaveProperty('form');
  expect(openModel(saved)[1].options.form).toBe('paper');
});

testWithData(
  "over the realized panel, nne2c and arnn are within 10% of log-har's QLIKE at each horizon",
  async () => {
    const totals: Record<string, number> = {};
    for (const file of filesIn('realized/panel')) {
      const design = { horizons: [1, 5, 22], test: 500, refit: 250 };
      const { results } = await compare(['log-har', 'nne2c', 'arnn'], await readData(`data/${file}`), design);
      for (const { model, horizon, losses } of results)
        totals[`${model} ${horizon}`] = (totals[`${model} ${horizon}`] ?? 0) + losses.qlike!;
    }
    expect(Object.keys(totals)).toHaveLength(9);
    for (const [key, total] of Object.entries(totals))
      expect(total, key).toBeLessThan(1.1 * totals[`log-har ${key.split(' ')[1]}`]);
  },
);

test.each<ModelSpec>([
  'mlp',
  'qrnn',
  'pso-qrnn',
  'grnn',
  'gmdh',
  'arnn',
  'nne2c',
  PAPER,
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
