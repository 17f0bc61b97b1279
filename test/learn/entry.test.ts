import { expect, test } from 'vitest';
import { type LearnerName, LIMITS, predict, train } from '../../ts/learn.js';
import { expectRefusal } from '../support/expect.js';
import { friedman } from '../support/friedman.js';

const { X, y } = friedman(80, 1);
const LEARNERS: LearnerName[] = ['svr', 'forest', 'quantile-forest', 'denfis', 'ga-svr', 'fuzzy-svr'];
const withRow = (row: unknown) => X.with(17, row as number[]);

test.each([
  ['a short row', withRow([1, 2]), y, /Row 17 of X has 2 values, and row 0 has 6/],
  ['a missing row', withRow(undefined), y, /Row 17 of X is not an array/],
  ['NaN', withRow([1, 2, NaN, 4, 5, 6]), y, /row 17, column 2 is NaN/],
  ['text', withRow([1, 2, 3, '4', 5, 6]), y, /row 17, column 3 is of type string/],
  ['an infinite target', X, y.with(5, Infinity), /y at index 5 is Infinity/],
  ['a short target', X, y.slice(1), /80 rows and y has 79 values/],
  ['a flat list', y, y, /array of rows/],
  ['no rows', [], [], /X is empty/],
])('train refuses %s, and says where', (_, rows, target, message) =>
  expectRefusal(train('svr', rows as number[][], target), 'INVALID_DATA', message),
);

test('sizes past a limit are refused', async () => {
  const block = (rows: number, columns: number) => new Array(rows).fill(new Float64Array(columns));
  await expectRefusal(
    train('forest', block(LIMITS.matrixRows + 1, 1), y),
    'LIMIT_EXCEEDED',
    /1,000,001 rows/,
  );
  await expectRefusal(train('forest', block(2, 1001), y), 'LIMIT_EXCEEDED', /1,001 columns/);
  await expectRefusal(train('forest', block(1e6, 1000), y), 'LIMIT_EXCEEDED', /1,000,000,000 values/);
  await expectRefusal(train('svr', block(100_001, 1), y), 'LIMIT_EXCEEDED', /limit of svr is 100,000/);
});

test('wrong names, options and widths are refused', async () => {
  await expectRefusal(train('forrest' as 'forest', X, y), 'UNKNOWN_MODEL', /Did you mean forest/);
  await expectRefusal(train({ model: 'svr', trees: 5 } as never, X, y), 'UNKNOWN_OPTION', /trees/);
  await expectRefusal(train({ model: 'svr', C: 0 }, X, y), 'INVALID_OPTION', /C of svr is 0/);
  const trained = await train('svr', X, y);
  await expectRefusal(predict(trained, [[1]]), 'INVALID_DATA', /training rows had 6/);
  await expectRefusal(predict(trained, X, { quantiles: [0.5] }), 'INVALID_OPTION', /no quantiles/);
  await expectRefusal(predict(undefined as never, X), 'INVALID_MODEL', /what train returned/);
  expect(await predict(trained, [])).toEqual([]);
});

test.each(LEARNERS)('%s survives JSON, takes typed rows, and is refused once damaged', async (name) => {
  const trained = await train(name, X, y);
  const saved = JSON.parse(JSON.stringify(trained));
  const predictions = await predict(trained, X);
  expect(
    await predict(
      saved,
      X.map((row) => Float64Array.from(row)),
    ),
  ).toEqual(predictions);
  expect(await predict(saved, [X[9]])).toEqual([predictions[9]]);
  await expectRefusal(predict({ ...saved, state: {} }, X), 'INVALID_MODEL', /state\./);
  await expectRefusal(predict({ ...saved, columns: 1 }, [[1]]), 'INVALID_MODEL', /damaged/);
});

test.each([
  { model: 'svr', C: 1e6, gamma: 3, maxIterations: 2e9 },
  { model: 'forest', trees: 10_000 },
  { model: 'fuzzy-svr', generations: 10_000, population: 10, searchRows: 200 },
] as const)('abort stops a long training of $model', async (spec) => {
  const controller = new AbortController();
  const large = friedman(2000, 1);
  const run = { signal: controller.signal, onProgress: () => controller.abort() };
  await expectRefusal(train(spec, large.X, large.y, run), 'ABORTED', /aborted/);
});
