import { expect, test } from 'vitest';
import { diagnose, fit, forecast, type RateStep } from '../../ts/index.js';
import { upperTail } from '../../ts/engine/numerics.js';
import { expectClose } from '../support/expect.js';
import { seeded } from '../support/random.js';

/** An AR(2) in percent log changes, with GARCH(1,1) errors. */
function simulated(length: number) {
  const { normal } = seeded(7);
  let [price, variance, shock, last, earlier] = [100, 1, 0, 0, 0];
  return Array.from({ length }, () => {
    variance = 0.05 + 0.15 * shock ** 2 + 0.8 * variance;
    shock = Math.sqrt(variance) * normal();
    [last, earlier] = [0.3 * last - 0.4 * earlier + shock, last];
    return (price *= Math.exp(last / 100));
  });
}
const prices = simulated(800);

test.each(['stepwise', 'all'] as const)(
  'the %s search finds the order that made the data',
  async (search) => {
    const model = await fit({ model: 'arma-garch', search, ma: 0, q: 1 }, { prices });
    expect(model.details!.chosen).toMatchObject({ ar: 2, ma: 0, p: 1, q: 1 });
    expect(Math.abs(model.parameters.ar2 + 0.4)).toBeLessThan(3 * model.standardErrors!.ar2);
  },
);

test('with an MA term, the second step carries 1 + θ of the first shock', async () => {
  const [rate, variance] = await Promise.all([
    fit('arma-garch:ar=0,ma=1,p=1,q=1', { prices }),
    fit('garch:ma=1', { prices }),
  ]);
  const [, { value, upper }] = await forecast<RateStep>(rate, { horizon: 2, bands: 0.9 });
  const [first, second] = await forecast(variance, { horizon: 2 });
  const spread = Math.sqrt((1 + variance.parameters.ma1) ** 2 * first.variance + second.variance);
  expectClose(value, prices.at(-1)! * Math.exp(first.mean! + second.mean!), 1e-9);
  expectClose(Math.log(upper / value), 1.644854 * spread, 1e-6);
});

test('diagnose finds nothing left in the residuals of the true model, and subtracts its parameters', async () => {
  const { tests } = await diagnose({ prices }, { model: 'arma-garch:ar=2,ma=0,p=1,q=1' });
  const find = (name: string, subject: string) =>
    tests.find(({ test, on }) => test === name && on === subject)!;
  for (const name of ['ljung-box', 'arch-lm', 'bds']) {
    expect(find(name, 'returns').p, name).toBeLessThan(0.001);
    expect(find(name, 'residuals').p, name).toBeGreaterThan(0.01);
  }
  for (const subject of ['residuals', 'squared-residuals']) {
    const { statistic, p } = find('ljung-box', subject);
    expect(p).toBe(await upperTail({ chiSquared: 10 - 2 }, statistic!));
  }
});
