import { expect, test } from 'vitest';
import { fit, forecast, type RateStep, update } from '../../ts/index.js';
import { sp500 } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';

test('the interval is the last price times exp(±z·σ·√h)', async () => {
  const prices = Array.from({ length: 41 }, (_, t) => 50 * Math.exp(0.02 * (t % 2)));
  const steps = await forecast<RateStep>(await fit('random-walk', { prices }), { horizon: 9 });
  expect(steps.map(({ value }) => value)).toEqual(new Array(9).fill(50));
  expectClose(steps[0].upper, 50 * Math.exp(1.959964 * 0.02), 1e-7);
  expectClose(steps[8].lower, 50 * Math.exp(-1.959964 * 0.06), 1e-7);
});

test('its 95% interval holds the next S&P 500 close about 95% of the time', async () => {
  const prices = Array.from((await sp500()).prices!);
  let model = await fit('random-walk', { prices: prices.slice(0, -2000) });
  let held = 0;
  for (const price of prices.slice(-2000)) {
    const [{ lower, upper }] = await forecast<RateStep>(model, { horizon: 1 });
    held += Number(lower <= price && price <= upper);
    model = await update(model, { prices: [price] });
  }
  expect(Math.abs(held / 2000 - 0.95)).toBeLessThan(0.015);
});

test('a peg gives its level and a note', async () => {
  const model = await fit('random-walk', { prices: new Array(50).fill(8.2765) });
  expect(model.notes).toEqual([expect.stringMatching(/never changes/)]);
  expect(await forecast(model, { horizon: 1 })).toEqual([
    { step: 1, value: 8.2765, lower: 8.2765, upper: 8.2765 },
  ]);
});

test('returns alone are refused', () =>
  expectRefusal(fit('random-walk', { returns: [0.1, 0.2, 0] }), 'MISSING_COLUMN', /prices/));
