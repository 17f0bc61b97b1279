/** A model whose state has changed its layout still opens what earlier releases saved. */
import { afterEach, expect, test } from 'vitest';
import { fit, type FittedModel, forecast, update } from '../../ts/index.js';
import { ewma } from '../../ts/models/simple/ewma.js';
import { expectRefusal } from '../support/expect.js';
import { market } from '../support/market.js';

const { prices } = market(300);
afterEach(() => void delete ewma.migrations);

/** As if ewma had once saved a volatility where it now saves a variance. */
function aged(model: FittedModel): FittedModel {
  ewma.migrations = [
    (old) => {
      const { volatility, ...rest } = old as { volatility: number };
      return { ...rest, variance: volatility ** 2 };
    },
  ];
  return JSON.parse(JSON.stringify(model), (_, value) => {
    if (!(value?.shocks && value.variance)) return value;
    const { variance, ...rest } = value;
    return { ...rest, volatility: Math.sqrt(variance) };
  });
}

test.each(['ewma', 'combine:models=ewma+historical'] as const)(
  'an old state of %s is migrated',
  async (spec) => {
    // The jump on the last row makes the model keep an earlier state too.
    const model = await update(await fit(spec, { prices }), { prices: [1.3 * prices[299]] });
    const next = async (from: FittedModel) =>
      (await forecast(await update(from, { prices: [prices[299]] })))[0].variance;
    const expected = await next(model);
    const old = aged(model);
    const text = JSON.stringify(old);
    expect(text).toContain('"volatility"');
    expect((await next(old)) / expected).toBeCloseTo(1, 12);
    expect(JSON.stringify(old)).toBe(text);
    expect(JSON.stringify(await update(old, { prices: [prices[299]] }))).toContain('"stateVersion":2');
  },
);

test('a state from a later release is refused by its version', async () => {
  const model = await fit('ewma', { prices });
  expect(model.stateVersion).toBe(1);
  await expectRefusal(forecast({ ...model, stateVersion: 2 }), 'INVALID_MODEL', /version 2.*Upgrade volcast/);
});
