import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { compare, fit, risk } from '../../ts/index.js';
import { acerbiSzekely, fz0, mcneilFrey, noldeZiegel, trafficLight } from '../../ts/stats.js';
import { dataPath, testWithData } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { market } from '../support/market.js';
import { seeded } from '../support/random.js';

testWithData(
  'the tests of shortfall give the NumPy values on the S&P 500 of Bayer and Dimitriadis',
  async () => {
    const lines = String(gunzipSync(readFileSync(dataPath('data/benchmarks/shortfall.csv.gz'))))
      .trim()
      .split('\n');
    const [returns, q, e, volatility] = [0, 1, 2, 3].map((at) =>
      lines.slice(1).map((line) => Number(line.split(',')[at])),
    );
    const record = {
      returns,
      valueAtRisk: q.map((value) => -value),
      expectedShortfall: e.map((value) => -value),
    };
    const [z, both] = [await acerbiSzekely(record, 0.025), await noldeZiegel(record, 0.025)];
    expect(z.z1).toBeCloseTo(-0.04804, 6);
    expect(z.statistic).toBeCloseTo(-0.435354, 6);
    expect((await mcneilFrey(record, volatility)).statistic).toBeCloseTo(-1.340727, 6);
    expect((await mcneilFrey(record)).statistic).toBeCloseTo(-1.117305, 6);
    expect(both.statistic).toBeCloseTo(14.0305, 4);
    expect(both.p).toBeCloseTo(0.000898, 6);
    expect(fz0(record, 0.025)).toBeCloseTo(1.141533, 6);
  },
);

test("Basel's zones for 250 days", () => {
  expect([0, 4, 5, 9, 10].map((breaches) => trafficLight(breaches, 250))).toEqual([
    'green',
    'green',
    'yellow',
    'yellow',
    'red',
  ]);
  expect(trafficLight(0, 3)).toBe('green');
});

test('Z₂ rejects a true normal forecast at its level, and a forecast that is too low far more often', async () => {
  const { normal } = seeded(1);
  const constant = (value: number) => new Array<number>(250).fill(value);
  const rejected = async (deviation: number) => {
    let count = 0;
    for (let run = 0; run < 1000; run++) {
      const returns = constant(0).map(() => deviation * normal());
      const record = { returns, valueAtRisk: constant(1.959964), expectedShortfall: constant(2.337803) };
      count += Number((await acerbiSzekely(record, 0.025)).p < 0.05);
    }
    return count / 1000;
  };
  expectClose(await rejected(1), 0.05, 0.4);
  expect(await rejected(1.3)).toBeGreaterThan(0.85);
  const gains = { returns: [1], valueAtRisk: [-1], expectedShortfall: [-2] };
  await expectRefusal(acerbiSzekely(gains, 0.025), 'INVALID_DATA', /positive loss/);
});

test.for(['long', 'short'] as const)('compare tests %s risk on windows that do not overlap', async (side) => {
  const { prices } = market(705);
  const options = { horizons: 5, test: 205, refit: 1, levels: [0.2], riskHorizons: [1, 10], side };
  const { results } = await compare(['ewma', 'garch'], { prices }, options);
  const record = { returns: [] as number[], valueAtRisk: [] as number[], expectedShortfall: [] as number[] };
  for (let origin = 499; origin + 10 < 705; origin += 10) {
    const [figure] = await risk(await fit('ewma', { prices: prices.slice(0, origin + 1) }), {
      levels: 0.2,
      horizons: 10,
    });
    record.returns.push((side === 'long' ? 1 : -1) * Math.log(prices[origin + 10] / prices[origin]));
    record.valueAtRisk.push(figure.valueAtRisk);
    record.expectedShortfall.push(figure.expectedShortfall);
  }
  const breaches = record.returns.filter((gain, i) => gain < -record.valueAtRisk[i]).length;
  for (const { risk: entries } of results)
    expect(entries).toMatchObject([
      { horizon: 1, origins: 205 },
      { horizon: 10, origins: 20 },
    ]);
  const found = results[0].risk![1];
  expect(found).toMatchObject({ breaches, trafficLight: trafficLight(breaches, 20, 0.2) });
  expectClose(found.fz0, fz0(record, 0.2), 1e-9);
  expectClose(found.shortfall?.statistic, (await acerbiSzekely(record, 0.2)).statistic, 1e-9);
});
