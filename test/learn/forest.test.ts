import { expect, test } from 'vitest';
import { mean, meanSquare } from '../../ts/base/math.js';
import { predict, train } from '../../ts/learn.js';
import { reference } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { friedman } from '../support/friedman.js';

const [{ X, y }, unseen] = [friedman(2000, 1), friedman(3000, 2)];
const SHAPE = { trees: 100, maxFeatures: 2, minLeaf: 5 };
const expected = reference('learners');

test("error, out-of-bag error and importances match scikit-learn's, over five seeds each", async () => {
  const forests = await Promise.all(
    [1, 2, 3, 4, 5].map((seed) => train({ model: 'forest', ...SHAPE }, X, y, { seed })),
  );
  const predictions = await Promise.all(forests.map((forest) => predict(forest, unseen.X)));
  const errors = predictions.map((values) => meanSquare(values.map((value, i) => value - unseen.y[i])));
  expectClose(mean(errors), expected.forest.error, 0.02);
  expectClose(
    mean(forests.map(({ details }) => details.outOfBagError as number)),
    expected.forest.outOfBagError,
    0.02,
  );
  expected.forest.importances.forEach((share: number, j: number) =>
    expect(mean(forests.map(({ details }) => (details.importances as number[])[j]))).toBeCloseTo(share, 2),
  );
});

test("coverage matches quantile-forest's, and quantiles do not cross", async () => {
  const { levels, coverage } = expected.quantileForest;
  const trained = await train({ model: 'quantile-forest', ...SHAPE }, X, y);
  const rows = await predict(trained, unseen.X, { quantiles: levels as number[] });
  coverage.forEach((share: number, k: number) =>
    expect(Math.abs(mean(rows.map((row, i) => Number(unseen.y[i] <= row[k]))) - share)).toBeLessThan(0.015),
  );
  expect(rows.filter((row) => row.some((value, k) => value < row[k - 1]))).toEqual([]);
  expect(await predict(trained, unseen.X.slice(0, 5))).toEqual(rows.slice(0, 5).map((row) => row[2]));
});

test('with no split, quantiles are the order statistics of the target', async () => {
  const trained = await train('quantile-forest', [[0], [0], [0], [0]], [40, 10, 30, 20]);
  expect(await predict(trained, [[7]], { quantiles: [0.9, 0.25, 0.26, 0.75] })).toEqual([[40, 10, 20, 30]]);
});

test('tied inputs are never split apart, and neighbouring doubles are', async () => {
  const rows = Array.from({ length: 200 }, (_, i) => [1 + (i % 2) * Number.EPSILON]);
  const trained = await train(
    { model: 'forest', minLeaf: 1 },
    rows,
    rows.map((_, i) => 10 * (i % 2) + (i < 100 ? 1 : -1)),
  );
  const [low, high] = await predict(trained, rows.slice(0, 2));
  expect(Math.abs(low) + Math.abs(high - 10)).toBeLessThan(0.1);
});

test('one thread and two give the same forest, and another seed another', async () => {
  const spec = { model: 'quantile-forest', trees: 60 } as const;
  const [one, two, other] = await Promise.all(
    [{ threads: 1 }, { threads: 2 }, { seed: 2 }].map(async (run) =>
      JSON.stringify(await train(spec, X, y, run)),
    ),
  );
  expect([two === one, other === one]).toEqual([true, false]);
});

test('a forest too large to hold, or with more features than columns, is refused', async () => {
  await expectRefusal(
    train({ model: 'forest', trees: 10_000, minLeaf: 1 }, X, y),
    'LIMIT_EXCEEDED',
    /MB.*fewer trees/,
  );
  await expectRefusal(train({ model: 'forest', maxFeatures: 7 }, X, y), 'INVALID_OPTION', /only 6 inputs/);
});
