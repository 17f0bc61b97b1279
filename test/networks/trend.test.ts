import { expect, test } from 'vitest';
import { hodrickPrescott } from '../../ts/stats.js';
import { reference } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';

const expected = reference('trend');

/** The series of scripts/reference/trend.py. */
function series(length: number) {
  let state = 1;
  return Array.from({ length }, (_, i) => {
    state = (state * 48271) % 2147483647;
    return ((1 + Math.abs((i % 3000) - 1500) / 500) * 1e-3) / (1 + (state % 1000));
  });
}

test('at λ = 1,600 both filters match statsmodels', async () => {
  const values = series(120);
  const { trend, cycle } = await hodrickPrescott(values);
  trend.forEach((value, i) => expectClose(value, expected.twoSided[i], 1e-9));
  cycle.forEach((value, i) => expectClose(value + trend[i], values[i], 1e-12));
  const causal = await hodrickPrescott(values, { lambda: 1600, oneSided: true });
  for (const [row, value] of expected.oneSided) expectClose(causal.trend[row], value, 1e-9);
});

test('at λ = 829,440,000 on 20,000 rows both match a 50-digit solution', async () => {
  const [values, lambda] = [series(20_000), 829_440_000];
  const { trend } = await hodrickPrescott(values, lambda);
  for (const [row, value] of expected.exact) expectClose(trend[row], value, 1e-10);
  const causal = await hodrickPrescott(values, { lambda, oneSided: true });
  for (const [row, value] of expected.exactOneSided) expectClose(causal.trend[row], value, 1e-10);
});

test('a line, one or two values, and anything at λ = 0 are their own trend', async () => {
  for (const [values, lambda] of [
    [[1, 3, 5, 7, 9], 1e12],
    [[4], 1600],
    [[4, 1], 1600],
    [[4, 1, 9, 2], 0],
  ] as const) {
    const { trend } = await hodrickPrescott(values, lambda);
    expect(trend).toHaveLength(values.length);
    trend.forEach((value, i) => expectClose(value, values[i], 1e-9));
  }
});

test('a gap or a negative λ is refused', async () => {
  await expectRefusal(hodrickPrescott([1, NaN, 3]), 'INVALID_DATA', /index 1/);
  await expectRefusal(hodrickPrescott([1, 2, 3], -1), 'INVALID_OPTION', /lambda/);
});
