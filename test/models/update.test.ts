import { expect, test } from 'vitest';
import { catchUp, fit, forecast, update } from '../../ts/index.js';
import { sp500 } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';

const read = await sp500();
const [prices, time] = [Array.from(read.prices!), Array.from(read.time!)];
const part = (start: number, end: number, factor = 1) => ({
  prices: prices.slice(start, end).map((price) => price * factor),
  time: time.slice(start, end),
});
const model = await fit('gjr:dist=t', part(0, 1000));

test('a saved model updated row by row equals one updated at once', async () => {
  const before = structuredClone(model);
  let stepped = JSON.parse(JSON.stringify(model));
  for (let row = 1000; row < 1100; row++) stepped = await update(stepped, part(row, row + 1));
  expect(stepped).toEqual(await update(model, part(1000, 1100)));
  expect(stepped.parameters).toEqual(model.parameters);
  expect(model).toEqual(before);
});

test('update carries on from the last price, on the calendar', async () => {
  const { mu, omega, alpha1, gamma1, beta1 } = model.parameters;
  const [next, second] = await forecast(model);
  const [moved] = await forecast(await update(model, { prices: [0.97 * prices[999]] }));
  expectClose(
    moved.variance,
    omega + (alpha1 + gamma1) * (Math.log(0.97) - mu) ** 2 + beta1 * next.variance,
    1e-12,
  );
  expect(moved.time).toBe(second.time);
  await expectRefusal(update(model, part(990, 1010)), 'INVALID_DATA', /has seen up to/);
});

test('catchUp takes only the newer rows, even when prices were rebased', async () => {
  const [expected] = await forecast(await update(model, part(1000, 1100)));
  for (const series of [part(0, 1100), part(1000, 1100), part(500, 1100, 0.5)]) {
    const [found] = await forecast(await catchUp(model, series));
    expect(found.time).toBe(expected.time);
    expectClose(found.variance, expected.variance, 1e-12);
  }
});

test('catchUp refuses another series, and one that leaves a gap', async () => {
  const other = { prices: prices.slice(2000, 3100), time: time.slice(0, 1100) };
  await expectRefusal(catchUp(model, other), 'INVALID_DATA', /same series/);
  await expectRefusal(catchUp(model, part(1200, 1300)), 'INVALID_DATA', /rows between/);
});
