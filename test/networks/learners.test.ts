import { expect, test } from 'vitest';
import { type LearnerSpec, predict, train } from '../../ts/learn.js';
import { mse } from '../../ts/stats.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { seeded } from '../support/random.js';

const NETWORKS = ['mlp', 'qrnn', 'pso-qrnn', 'grnn', 'gmdh'] as const;

/** Rows on [−2, 2]², with the noiseless value of `surface` and a noisy one. */
function sample(
  rows: number,
  seed: number,
  surface: (a: number, b: number) => number,
  noise: (a: number) => number = () => 0.1,
) {
  const random = seeded(seed);
  const X = Array.from({ length: rows }, () => [4 * random.uniform() - 2, 4 * random.uniform() - 2]);
  const truth = X.map(([a, b]) => surface(a, b));
  return { X, truth, y: truth.map((value, i) => value + noise(X[i][0]) * random.normal()) };
}

/** Its variance is 1.9, of which a plane explains only 0.5. */
const bowl = (a: number, b: number) => a * a + Math.sin(b);
const [training, unseen] = [sample(400, 1, bowl), sample(400, 2, bowl)];

test.each<LearnerSpec>([
  ...NETWORKS,
  { model: 'mlp', activation: 'logistic', skip: false },
  ...(['cg', 'momentum', 'pso', 'ga', 'sa'] as const).map((optimizer) => ({
    model: 'mlp' as const,
    optimizer,
    hidden: 4,
  })),
])('%j learns a curved surface, and survives JSON', async (spec) => {
  const trained = await train(spec, training.X, training.y);
  const forecasts = await predict(trained, unseen.X);
  expect(mse(unseen.truth, forecasts)).toBeLessThan(0.15);
  expect(await predict(JSON.parse(JSON.stringify(trained)), unseen.X.slice(7, 8))).toEqual([forecasts[7]]);
});

test.each(NETWORKS)('%s gives the same bits on one thread and two', async (model) => {
  const [one, two] = await Promise.all(
    [1, 2].map((threads) => train(model, training.X, training.y, { threads })),
  );
  expect(one).toEqual(two);
});

test.each(NETWORKS)('%s copes with one row, a constant column and a constant target', async (model) => {
  const flat = await train(
    model,
    [1, 2, 3, 4, 5, 6].map((x) => [x, 7]),
    [3, 3, 3, 3, 3, 3],
  );
  expectClose((await predict(flat, [[2.5, 7]]))[0], 3, 0.02);
  expectClose((await predict(await train(model, [[1]], [5]), [[1]]))[0], 5, 0.02);
});

test('held-out rows stop a large network before it learns the noise', async () => {
  const [noisy, later] = [3, 4].map((seed) =>
    sample(
      100,
      seed,
      (a) => a,
      () => 1,
    ),
  );
  const error = async (validation: number) =>
    mse(
      later.truth,
      await predict(await train({ model: 'mlp', hidden: 20, validation }, noisy.X, noisy.y), later.X),
    );
  expect(await error(0.2)).toBeLessThan(0.25 * (await error(0)));
});

test.each(['qrnn', 'pso-qrnn'] as const)(
  '%s covers what its levels promise, and they never cross',
  async (model) => {
    const [seen, later] = [5, 6].map((seed) =>
      sample(
        2000,
        seed,
        (_, b) => b,
        (a) => 1 + 0.4 * a,
      ),
    );
    const levels = [0.01, 0.05, 0.25, 0.5, 0.95];
    const trained = await train({ model, hidden: 2 }, seen.X, seen.y);
    const quantiles = await predict(trained, [...later.X, [-50, 0], [50, 0]], { quantiles: levels });
    levels.forEach((level, k) => {
      const covered = later.y.filter((value, i) => value <= quantiles[i][k]).length / 2000;
      // Three standard errors, from the 1,600 rows that train and the 2,000 that judge.
      expect(Math.abs(covered - level)).toBeLessThan(
        3 * Math.sqrt(level * (1 - level) * (1 / 1600 + 1 / 2000)),
      );
    });
    for (const row of quantiles) expect(row).toEqual([...row].sort((a, b) => a - b));
  },
);

test("grnn is Specht's weighted mean, and far from its rows the nearest one's target", async () => {
  // The inputs −1 and 1 are already standard, so at 0.5 the weights are e^−1.125 and e^−0.125.
  const trained = await train({ model: 'grnn', sigma: 1 }, [[-1], [1]], [0, 10]);
  const [near, far] = await predict(trained, [[0.5], [1e6]]);
  expectClose(near, 10 / (1 + Math.exp(-1)), 1e-12);
  expectClose(far, 10, 1e-12);
});

test('gmdh finds the two inputs of a quadratic among five', async () => {
  const random = seeded(7);
  const X = Array.from({ length: 200 }, () => Array.from({ length: 5 }, random.normal));
  const trained = await train(
    'gmdh',
    X,
    X.map((x) => 1 + x[1] - 2 * x[1] * x[3]),
  );
  expectClose((await predict(trained, [[9, 1, 9, -0.5, 9]]))[0], 3, 1e-3);
});

test('an abort stops a training that would take minutes', async () => {
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort() };
  const spec = { model: 'pso-qrnn', iterations: 100_000, population: 200 } as const;
  await expectRefusal(train(spec, training.X, training.y, options), 'ABORTED', /aborted/);
});

test('oversized and damaged networks are refused', async () => {
  await expectRefusal(
    train({ model: 'mlp', hidden: 1000 }, training.X, training.y),
    'INVALID_OPTION',
    /at most 1000/,
  );
  const trained = await train({ model: 'mlp', iterations: 1 }, training.X, training.y);
  const state = { ...(trained.state as object), weights: [1, 2] };
  await expectRefusal(predict({ ...trained, state }, unseen.X), 'INVALID_MODEL', /2 weights/);
  const median = await train({ model: 'qrnn', quantiles: 0.5, iterations: 1 }, training.X, training.y);
  await expectRefusal(predict(median, unseen.X, { quantiles: [0.9] }), 'INVALID_OPTION', /quantiles/);
});
