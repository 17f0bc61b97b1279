import { expect, test } from 'vitest';
import { compare, fit, forecast } from '../../ts/index.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { market } from '../support/market.js';

const series = market(800);

test("the forecast is the mean of the members' forecasts", async () => {
  const paths = await Promise.all(
    (['combine:models=ewma(lambda=0.9)+log-har', 'ewma:lambda=0.9', 'log-har'] as const).map(async (spec) =>
      forecast(await fit(spec, series), { horizon: 30 }),
    ),
  );
  paths[0].forEach(({ variance }, i) =>
    expectClose(variance, (paths[1][i].variance + paths[2][i].variance) / 2, 1e-14),
  );
});

test('learned weights follow the QLIKE of the members on the last rows', async () => {
  const models = ['historical', 'ewma'] as const;
  const closes = { prices: series.prices };
  const { parameters, details } = await fit(
    { model: 'combine', models, method: 'losses', validation: 225 },
    closes,
  );
  const { results } = await compare(models, closes, { horizons: 1, test: 225, refit: 225 });
  const odds = Math.exp(15 * (results[0].losses.qlike! - results[1].losses.qlike!));
  expectClose(parameters.weight2, odds / (1 + odds), 1e-10);
  expect(details?.members).toMatchObject([
    { model: 'historical' },
    { model: 'ewma', weight: parameters.weight2 },
  ]);
});

test("a member's needs and a member's damaged state are the combination's", async () => {
  await expectRefusal(fit('combine:models=ewma+harq', { rv: series.rv }), 'MISSING_COLUMN', /rq/);
  await expectRefusal(fit('combine:models=ewma+ewna', series), 'UNKNOWN_MODEL', /ewna/);
  const model = await fit('combine:models=ewma+har', series);
  (model.state as { members: { state: object }[] }).members[1].state = {};
  await expectRefusal(forecast(model), 'INVALID_MODEL', /damaged/);
});
