import { describe, expect, test } from 'vitest';
import {
  compare,
  fit,
  forecast,
  type ModelSpec,
  type RateStep,
  type Series,
  update,
} from '../../ts/index.js';
import { predict, train } from '../../ts/learn.js';
import { averageBefore, bestWindow } from '../../ts/models/rate/lagged/error-average.js';
import { readData, sp500, testWithData } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { seeded } from '../support/random.js';

const NETWORKS: ModelSpec[] = ['nn-cg', 'nn-ga', 'nn-sa', 'rbf', 'rbf-ma'];
const VARIANTS: ModelSpec[] = ['nn-ga:start=cg', 'nn-sa:start=cg', 'rbf:train=backprop', 'rbf:train=ga'];

function autoregression(length: number, step: (last: number) => number, noise: number, seed = 1) {
  const { normal } = seeded(seed);
  let last = 0;
  return Array.from({ length }, () => (last = step(last) + noise * normal()));
}

function pricesFrom(percentChanges: number[]) {
  let price = 100;
  return percentChanges.map((change) => (price *= Math.exp(change / 100)));
}

/** Each model's one-step MSE over the random walk's, from one fit, with its Clark–West p-value. */
async function againstRandomWalk(models: ModelSpec[], series: Series, test: number) {
  const { results } = await compare(models, series, { target: 'rate', horizons: [1], test, refit: test });
  const naive = results.find(({ model }) => model === 'random-walk')!.losses.mse!;
  const rest = results.filter(({ model }) => model !== 'random-walk');
  expect(rest).toHaveLength(models.length);
  return rest.map((row) => ({ ...row, ratio: row.losses.mse! / naive }));
}

describe('on a nonlinear autoregression, every network clearly beats the random walk', () => {
  // An even map: a linear model gains little, and the best possible ratio is about 0.2.
  const values = autoregression(900, (last) => 2 * Math.exp(-2 * last * last) - 1, 0.3);
  test.each([
    ['changes', pricesFrom(values)],
    ['levels', values.map((value) => 50 + value)],
  ])('of the %s', async (_, prices) => {
    for (const { model, ratio, cw } of await againstRandomWalk([...NETWORKS, ...VARIANTS], { prices }, 200)) {
      expect(ratio, model).toBeLessThan(0.5);
      expect(cw!.p, model).toBeLessThan(0.001);
    }
  });
});

test('on the S&P 500, each is within a factor of 1.3 of the random walk', async () => {
  const prices = Array.from((await sp500()).prices!).slice(1000, 2400);
  for (const { model, ratio } of await againstRandomWalk(NETWORKS, { prices }, 300))
    expect(Math.abs(Math.log(ratio)), model).toBeLessThan(Math.log(1.3));
});

testWithData.each(['USDCAD', 'USDHKD', 'USDCNY'])(
  'on %s, each is within a factor of 1.3 of the random walk',
  async (column) => {
    const series = await readData('data/daily/fx-h10.csv', { column, from: '2004-01-01', to: '2009-12-31' });
    for (const { model, ratio, failed } of await againstRandomWalk(
      [...NETWORKS, 'arma-garch:ar=0+1,ma=0,p=1,q=1'],
      series,
      300,
    )) {
      expect(failed, model).toBe(0);
      expect(Math.abs(Math.log(ratio)), model).toBeLessThan(Math.log(1.3));
    }
  },
);

test.each<ModelSpec>(['nn-cg:lags=1,lambda=1', 'arma-garch:ar=1,ma=0,p=1,q=1'])(
  '%s follows an AR(1) in changes, and its intervals widen as theory says',
  async (spec) => {
    const changes = [...autoregression(6000, (last) => 0.5 * last, 1), 1.5];
    const prices = pricesFrom(changes);
    const steps = await forecast<RateStep>(await fit(spec, { prices }), { horizon: 3 });
    const widths = steps.map(({ lower, upper }) => (100 * Math.log(upper / lower)) / (2 * 1.96));
    // One shock moves the log price by 1, 1.5 and 1.75 over three steps.
    [1, 3.25, 6.3125].forEach((variance, i) => expectClose(widths[i], Math.sqrt(variance), 0.08));
    [0.75, 1.125, 1.3125].forEach((move, i) =>
      expectClose(100 * Math.log(steps[i].value / prices.at(-1)!), move, 0.2),
    );
  },
);

test.each(NETWORKS)('%s forecasts in price units, whatever those are', async (spec) => {
  const prices = pricesFrom(autoregression(300, (last) => -0.6 * last, 1));
  const [small, large] = await Promise.all(
    [1, 100].map(async (factor) =>
      forecast<RateStep>(await fit(spec, { prices: prices.map((price) => factor * price) })),
    ),
  );
  small.forEach(({ value, lower, upper }, i) => {
    expect(lower < value && value < upper).toBe(true);
    expectClose(large[i].value, 100 * value, 1e-6);
  });
});

test('the hybrid adds the mean of the last q errors to the network', async () => {
  const prices = pricesFrom(autoregression(300, (last) => -0.6 * last, 1));
  const next = async (model: Parameters<typeof forecast>[0]) =>
    (await forecast<RateStep>(model, { horizon: 1 }))[0].value;
  let plain = await fit('rbf:shrink=false', { prices });
  const added = [1.01, 1.03].map((factor) => factor * prices.at(-1)!);
  const hybrid = await update(await fit('rbf-ma:shrink=false,q=2', { prices }), { prices: added });
  let errors = 0;
  for (const price of added) {
    errors += Math.log(price / (await next(plain)));
    plain = await update(plain, { prices: [price] });
  }
  expectClose(await next(hybrid), (await next(plain)) * Math.exp(errors / 2), 1e-12);
});

test('the best window for errors that repeat every seven rows is the one that a direct search finds', () => {
  const errors = Float64Array.from({ length: 300 }, (_, t) => 1 + ((3 * t) % 7));
  const loss = (q: number) =>
    errors.reduce((sum, error, t) => sum + (t >= 200 ? (error - averageBefore(errors, t, q)) ** 2 : 0), 0);
  const least = Math.min(...Array.from({ length: 100 }, (_, i) => loss(i + 1)));
  expectClose(loss(bestWindow(errors, 200)), least, 1e-12);
});

test.each<ModelSpec>([...NETWORKS, 'arma-garch'])('%s names a flat rate as the cause', (spec) =>
  expectRefusal(
    fit(spec, { prices: new Array(500).fill(8.2765) }),
    'INVALID_DATA',
    /never changes.*random-walk/,
  ),
);

test.each(NETWORKS)('%s forecasts a peg that moved once', async (spec) => {
  const prices = Array.from({ length: 300 }, (_, t) => (t < 100 ? 8.2765 : 8.11));
  for (const { value, lower, upper } of await forecast<RateStep>(await fit(spec, { prices }))) {
    expectClose(value, 8.11, 1e-3);
    expect(lower <= value && value <= upper).toBe(true);
  }
});

test.each(['backprop', 'kmeans', 'ga'] as const)(
  'the RBF learner, trained by %s, learns a bump',
  async (method) => {
    const bump = (x: number) => 100 + 10 * Math.exp(-(((x - 500) / 200) ** 2));
    const X = Array.from({ length: 200 }, (_, i) => [5 * i]);
    const trained = await train(
      { model: 'rbf', train: method, hidden: 4 },
      X,
      X.map(([x]) => bump(x)),
    );
    const found = await predict(trained, [[102], [333], [501], [777]]);
    [102, 333, 501, 777].forEach((x, i) => expect(Math.abs(found[i] - bump(x))).toBeLessThan(0.5));
  },
);
