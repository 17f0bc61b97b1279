import { expect, test } from 'vitest';
import { fit, forecast, risk, update } from '../../ts/index.js';
import { expectClose } from '../support/expect.js';
import { seeded } from '../support/random.js';

const { normal } = seeded(1);
const returns = Array.from({ length: 300 }, () => 0.01 * normal());
const meanSquare = (values: number[]) =>
  values.reduce((sum, value) => sum + value * value, 0) / values.length;

test('ewma is the RiskMetrics recursion, with normal risk that grows as the root of time', async () => {
  const expected = returns.reduce((h, r) => 0.9 * h + 0.1 * r * r, meanSquare(returns));
  const model = await fit({ model: 'ewma', lambda: 0.9 }, { returns });
  for (const step of await forecast(model)) expectClose(step.variance, expected, 1e-13);
  const [day, tenDays] = await risk(model, { horizons: [1, 10] });
  expectClose(day.valueAtRisk, 2.326348 * Math.sqrt(expected), 1e-6);
  expectClose(tenDays.expectedShortfall, 2.665214 * Math.sqrt(10 * expected), 1e-6);
});

test('historical keeps its estimate on update, unless it has a window', async () => {
  const next = async (spec: 'historical' | 'historical:window=50') =>
    (await forecast(await update(await fit(spec, { returns }), { returns: [0.2] })))[0].variance;
  expectClose(await next('historical'), meanSquare(returns), 1e-13);
  expectClose(await next('historical:window=50'), meanSquare([...returns.slice(-49), 0.2]), 1e-13);
});

test('a series of rv alone gets the variance of rv', async () => {
  const model = await fit('historical', { rv: returns.map((value) => value * value) });
  expect(model.basis).toBe('rv');
  expectClose((await forecast(model))[0].variance, meanSquare(returns), 1e-13);
});
