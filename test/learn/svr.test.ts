import { describe, expect, test } from 'vitest';
import { predict, train } from '../../ts/learn.js';
import type { SvrState } from '../../ts/learn/svr.js';
import { reference } from '../support/data.js';
import { expectRefusal } from '../support/expect.js';
import { friedman } from '../support/friedman.js';

const { X, y } = friedman(400, 1);
const asked = friedman(12, 2).X;
const cases: { options: { C?: number; epsilon?: number }; supportVectors: number; predictions: number[] }[] =
  reference('learners').svr;
const furthest = (a: number[], b: number[]) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));

describe.each(cases)('with $options', ({ options, supportVectors, predictions }) => {
  test("predictions match scikit-learn's, more closely as the tolerance tightens", async () => {
    const usual = await train({ model: 'svr', ...options }, X, y);
    // At this tolerance, scikit-learn's own linear machine is 8e-3 from its reference.
    expect(furthest(await predict(usual, asked), predictions)).toBeLessThan(8e-3);
    const tight = await train({ model: 'svr', ...options, tolerance: 1e-6 }, X, y);
    expect(furthest(await predict(tight, asked), predictions)).toBeLessThan(5e-4);
    expect(tight.details).toMatchObject({ supportVectors, converged: true });
  });

  test('the KKT conditions hold', async () => {
    const { C = 1, epsilon = 0.1 } = options;
    const trained = await train({ model: 'svr', ...options }, X, y);
    const { vectors, weights } = trained.state as SvrState;
    const byRow = new Map(weights.map((weight, k) => [vectors[k * X[0].length], weight]));
    expect(Math.abs(weights.reduce((sum, weight) => sum + weight))).toBeLessThan(1e-9);
    (await predict(trained, X)).forEach((fitted, i) => {
      const [weight, error] = [byRow.get(X[i][0]) ?? 0, y[i] - fitted];
      expect(Math.abs(weight)).toBeLessThanOrEqual(C);
      if (Math.abs(weight) < C) expect(Math.abs(error)).toBeLessThan(epsilon + 1.2e-3);
      if (weight !== 0) expect(error * Math.sign(weight)).toBeGreaterThan(epsilon - 1.2e-3);
    });
  });
});

test('inputs far from zero and a target far from zero lose no accuracy', async () => {
  const spec = { model: 'svr', C: 30, epsilon: 0.5, gamma: 2, tolerance: 1e-6 } as const;
  const moved = (rows: number[][]) => rows.map((row) => row.map((value) => value + 1e6));
  const trained = await train(
    spec,
    moved(X),
    y.map((value) => value + 1e7),
  );
  const found = (await predict(trained, moved(asked))).map((value) => value - 1e7);
  expect(furthest(found, cases[1].predictions)).toBeLessThan(5e-4);
});

test('a constant target, one row and repeated rows all train', async () => {
  expect(
    await predict(
      await train(
        'svr',
        X,
        y.map(() => 3),
      ),
      [X[0]],
    ),
  ).toEqual([3]);
  expect(await predict(await train('svr', [[1]], [5]), [[2]])).toEqual([5]);
  const repeated = await train({ model: 'svr', epsilon: 0 }, [[1], [1], [1]], [0, 2, 9]);
  expect((await predict(repeated, [[1]]))[0]).toBeCloseTo(2, 6);
});

test('a solver that meets its cap says so, and a kernel that overflows is refused', async () => {
  const capped = await train({ model: 'svr', maxIterations: 10 }, X, y);
  expect(capped.details).toMatchObject({ iterations: 10, converged: false });
  expect(capped.notes[0]).toMatch(/stopped after 10 steps/);
  await expectRefusal(
    train({ model: 'svr', kernel: 'linear' }, [[1e20], [0]], [0, 1]),
    'INVALID_DATA',
    /overflows/,
  );
});
