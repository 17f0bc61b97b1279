import { expect, test } from 'vitest';
import { christoffersen, clarkWest, dieboldMariano, kupiec, squaredErrors } from '../../ts/stats.js';
import { expectRefusal } from '../support/expect.js';
import { seeded } from '../support/random.js';

const breaches = (hits: number, days: number) => Array.from({ length: days }, (_, i) => i < hits);

test('loss gaps alternating 1.1 and −0.9 at horizon 2 give a finite statistic', async () => {
  const gaps = Array.from({ length: 100 }, (_, i) => (i % 2 === 0 ? 1.1 : -0.9));
  const { statistic } = await dieboldMariano(gaps, new Float64Array(100), { horizon: 2 });
  // γ₀ = 1 and γ₁ = −0.99, so the Bartlett variance is 0.01 where the unweighted one is negative.
  expect(statistic).toBeCloseTo((0.1 / Math.sqrt(0.01 / 100)) * Math.sqrt(97.02 / 100), 9);
});

test('identical forecasts are a stated tie', async () => {
  const tie = { statistic: 0, p: 1, tie: true };
  expect(await dieboldMariano([1, 2, 3], [1, 2, 3])).toEqual(tie);
  expect(await clarkWest([1, 2, 3], [2, 2, 2], [2, 2, 2])).toEqual(tie);
});

test('under the null, Diebold–Mariano rejects about 5% of the time', async () => {
  const { normal } = seeded(7);
  const [trials, zeros] = [2000, new Float64Array(200)];
  let rejected = 0;
  for (let trial = 0; trial < trials; trial++) {
    const [a, b] = [0, 1].map(() => squaredErrors(zeros, zeros.map(normal)));
    if ((await dieboldMariano(a, b)).p < 0.05) rejected++;
  }
  // Three binomial standard errors.
  expect(Math.abs(rejected / trials - 0.05)).toBeLessThan(0.015);
});

test('no breach in 250 days at 1% gives Kupiec 5.025, and no information on independence', async () => {
  expect((await kupiec(breaches(0, 250), 0.01)).statistic).toBeCloseTo(5.025, 3);
  expect(await christoffersen(breaches(0, 250), 0.01)).toMatchObject({
    independence: null,
    note: expect.stringContaining('no information'),
  });
});

test('216 breaches in 4,000 days at 5% give Kupiec 1.315', async () => {
  expect((await kupiec(breaches(216, 4000), 0.05)).statistic).toBeCloseTo(1.315, 3);
});

test('lists that cannot be tested are refused with their place', async () => {
  await expectRefusal(dieboldMariano([1, 2, 3], [1, 2]), 'INVALID_DATA', /3 values in losses and 2/);
  await expectRefusal(dieboldMariano([1, NaN], [1, 2]), 'INVALID_DATA', /losses at index 1 is NaN/);
  await expectRefusal(dieboldMariano([1, 2], [2, 1], { horizon: 5 }), 'TOO_FEW_ROWS', /at least 6/);
  await expectRefusal(kupiec([0, 0.5], 0.01), 'INVALID_DATA', /0.5 at index 1/);
});
