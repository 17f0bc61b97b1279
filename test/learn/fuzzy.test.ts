import { expect, test } from 'vitest';
import { meanSquare } from '../../ts/base/math.js';
import { predict, train, type Trained } from '../../ts/learn.js';
import { follow, type FuzzyState } from '../../ts/learn/fuzzy/fuzzy-svr.js';
import { matrixOf } from '../../ts/learn/matrix.js';
import { expectClose } from '../support/expect.js';
import { seeded } from '../support/random.js';

type Rule = { text: string; centres: number[]; spreads: number[]; C: number; epsilon: number; sigma: number };
const rulesOf = ({ details }: Trained) => details.rules as Rule[];

/** A threshold autoregression: a fine wave after a low value and a noisy line after a high one, so no one kernel suits both. */
function twoRegimes(length: number, seed: number) {
  const { normal } = seeded(seed);
  const values = [0.5];
  for (let last = 0.5; values.length <= length; values.push(last))
    last =
      last < 1
        ? 0.8 + 0.6 * Math.sin(25 * last) + 0.05 * normal()
        : 0.7 * last + 0.8 * Math.abs(normal()) - 0.3;
  return { X: values.slice(0, -1).map((value) => [value]), y: values.slice(1) };
}
const { X, y } = twoRegimes(300, 1);
const BRIEF = { population: 20, generations: 4 };
const plainSvr = ({ C, epsilon, sigma }: Rule) =>
  train({ model: 'svr', C, epsilon, gamma: 1 / (sigma * sigma) }, X, y).then((trained) =>
    predict(trained, X),
  );

test('with one rule it is a plain SVR, and ga-svr', async () => {
  const search = { ...BRIEF, ranges: 'paper' } as const;
  const trained = await train({ model: 'fuzzy-svr', rules: 1, ...search }, X, y);
  const predictions = await predict(trained, X);
  expect(predictions).toEqual(await plainSvr(rulesOf(trained)[0]));
  expect(predictions).toEqual(await predict(await train({ model: 'ga-svr', ...search }, X, y), X));
});

test('on a two-regime series, two rules beat one on unseen rows', async () => {
  const errors = [0, 0];
  for (const seed of [1, 2, 3]) {
    const [sample, unseen] = [twoRegimes(300, seed), twoRegimes(2000, 10 + seed)];
    for (const rules of [1, 2]) {
      const trained = await train(
        { model: 'fuzzy-svr', rules, population: 50, generations: 10, validation: 0.4 },
        sample.X,
        sample.y,
      );
      errors[rules - 1] += meanSquare(
        (await predict(trained, unseen.X)).map((value, i) => value - unseen.y[i]),
      );
    }
  }
  expect(errors[1]).toBeLessThan(errors[0]);
});

test('the search gives the same rules on one thread and two, and words them', async () => {
  const [one, two] = await Promise.all(
    [1, 2].map((threads) => train({ model: 'fuzzy-svr', ...BRIEF }, X, y, { threads })),
  );
  expect(two).toEqual(one);
  expect(rulesOf(one).map(({ text }) => /^If column 0 is (\w+) \(near .*SVR with C/.exec(text)?.[1])).toEqual(
    ['low', 'high'],
  );
  expect(one.details.solved).toBeLessThan(2 * 20 * 5);
});

test('the first update follows equations 21 and 22, under both readings', async () => {
  const trained = await train({ model: 'fuzzy-svr', ...BRIEF, ranges: 'paper' }, X, y);
  const rules = rulesOf(trained);
  const outputs = await Promise.all(rules.map(plainSvr));
  const sharesAt = (i: number) => {
    const grades = rules.map(({ centres, spreads }) =>
      Math.exp(-0.5 * ((X[i][0] - centres[0]) / spreads[0]) ** 2),
    );
    return grades.map((grade) => grade / (grades[0] + grades[1]));
  };
  const dot = (a: number[], b: number[]) => a[0] * b[0] + a[1] * b[1];
  for (const raw of [true, false]) {
    const [first, second] = [0, 1].map((i) =>
      outputs.map((values, k) => values[i] * (raw ? 1 : sharesAt(i)[k])),
    );
    const opening = raw ? sharesAt(0) : [1, 1];
    const gain = (0.01 * (y[0] - dot(opening, first))) / (0.99 + 0.01 * dot(first, first));
    const sample = { X: matrixOf(2, 1, (i) => X[i][0]), y: Float64Array.from(y.slice(0, 2)) };
    const { predictions } = await follow(
      trained.state as FuzzyState,
      sample,
      { forgetting: 0.99, raw },
      { seed: 1 },
    );
    expectClose(predictions[0], dot(opening, first), 1e-12);
    expectClose(predictions[1], dot(opening, second) + gain * dot(first, second), 1e-12);
  }
});

test('a search in which every chromosome is degenerate says so, and still predicts', async () => {
  const spec = { model: 'fuzzy-svr', ...BRIEF } as const;
  const [flat, capped] = [
    await train(
      spec,
      X,
      y.map(() => 1),
    ),
    await train({ ...spec, maxIterations: 1 }, X, y),
  ];
  for (const { notes } of [flat, capped]) expect(notes[0]).toMatch(/Every chromosome was degenerate/);
  expectClose((await predict(flat, [[0.5]]))[0], 1, 1e-12);
  expect((await predict(capped, X)).filter(Number.isFinite)).toHaveLength(X.length);
});

test('denfis reproduces a plane anywhere, and follows a bend that one line cannot', async () => {
  const { uniform } = seeded(4);
  const rows = Array.from({ length: 500 }, () => [uniform(), 100 * uniform(), 7]);
  const plane = await train(
    'denfis',
    rows,
    rows.map(([a, b]) => 1 + 2 * a - 0.03 * b),
  );
  (
    await predict(plane, [
      [0.5, 50, 7],
      [3, -100, 7],
    ])
  ).forEach((value, i) => expectClose(value, [0.5, 10][i], 1e-4));
  const bend = await train(
    { model: 'denfis', threshold: 0.05 },
    rows,
    rows.map(([a]) => Math.abs(a - 0.5)),
  );
  (
    await predict(bend, [
      [0.1, 20, 7],
      [0.8, 70, 7],
    ])
  ).forEach((value, i) => expectClose(value, [0.4, 0.3][i], 0.01));
});
