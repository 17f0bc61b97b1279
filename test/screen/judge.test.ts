/** Figures far outside a series' history, and the estimates that must not give them. */
import { describe, expect, test } from 'vitest';
import { fit, forecast, forecastSeries, risk, update } from '../../ts/index.js';
import { market, rowsOf } from '../support/market.js';
import { seeded } from '../support/random.js';
import { closes, codesOf, nextVolatility } from './support.js';

/** A GARCH model whose variance settles at `volatility`², on a series that moves about 1% a day. */
const settlingAt = (volatility: number, beta1 = 0) =>
  ({ model: 'garch', fixed: { omega: (1 - beta1) * volatility ** 2, alpha1: 0, beta1 } }) as const;

describe('the judge', () => {
  test('passes a sound model, whose figures then have no warnings field', async () => {
    const report = await forecastSeries(closes, { model: 'gjr:dist=t', levels: [0.05, 0.001] });
    expect(report.warnings).toEqual([]);
    expect([...report.forecast, ...report.risk].filter((figure) => 'warnings' in figure)).toEqual([]);
  });

  test.each([0.2, 0.0005])('warns of a volatility of %d in every place that shows it', async (volatility) => {
    const model = await fit(settlingAt(volatility), closes);
    const [[step], [figure]] = [await forecast(model), await risk(model)];
    for (const warnings of [model.warnings, step.warnings, figure.warnings])
      expect(warnings).toMatchObject([{ code: 'IMPLAUSIBLE', message: expect.stringMatching(/choose/) }]);
    expect(step.warnings![0].time).toBe(step.time);
    const moved = await update(JSON.parse(JSON.stringify(model)), { prices: [1.01 * closes.prices.at(-1)!] });
    expect(codesOf(moved)).toEqual(['IMPLAUSIBLE']);
  });

  test('marks only the steps that have left the history behind', async () => {
    const model = await fit({ model: 'igarch', fixed: { omega: 1e-5, alpha1: 0.3 } }, closes);
    const report = await forecastSeries(closes, { load: model, horizon: 2000 });
    expect(model.warnings).toEqual([]);
    expect([report.forecast[0].warnings, report.forecast[1999].warnings?.length]).toEqual([undefined, 1]);
    expect(codesOf(report)).toEqual(['IMPLAUSIBLE']);
  });
});

test('an egarch that amplifies its errors stays near the recent mean square', async () => {
  const { time, prices } = market(2000, 5);
  const fixed = { mu: 0, omega: -0.09, alpha1: -0.15, gamma1: 0, beta1: 0.99 };
  const first = await fit({ model: 'egarch', fixed }, rowsOf({ time, prices }, 0, 60));
  let [model, recent] = [first, 1e-4];
  for (let row = 60; row < prices.length; row++) {
    model = await update(model, { prices: [prices[row]] });
    recent = 0.94 * recent + 0.06 * Math.log(prices[row] / prices[row - 1]) ** 2;
    if (row > 200)
      expect(Math.abs(Math.log((await nextVolatility(model)) ** 2 / recent))).toBeLessThan(Math.log(3.01));
  }
});

describe('risk', () => {
  const levels = [0.2, 0.1, 0.05, 0.03, 0.025, 0.02, 0.01, 0.005, 0.001, 0.0001];

  test.each([
    ['auto', undefined],
    ['ewma', 'historical'],
    ['garch', 'historical'],
    ['garch:dist=t', 'parametric'],
  ] as const)('of %s never falls as the level gets stricter', async (spec, method) => {
    for (const rows of [40, 60, 120, 300]) {
      for (const seed of [1, 2, 3, 4, 5]) {
        const { normal } = seeded(seed);
        const returns = Array.from({ length: rows }, () => 0.01 * normal() * Math.exp(0.5 * normal()));
        if (rows < 120 && spec.startsWith('garch')) continue;
        const model = await fit(spec, { returns });
        const reachable = levels.filter((level) => method !== 'historical' || level * rows > 1.1);
        for (const horizon of [1, 5]) {
          const figures = await risk(model, { levels: reachable, horizons: [horizon], method });
          for (const field of ['valueAtRisk', 'expectedShortfall'] as const) {
            const values = figures.map((figure) => figure[field]);
            expect(values).toEqual([...values].sort((a, b) => a - b));
          }
        }
      }
    }
  });

  test('is not swamped by one shock of a hundred standard deviations, long ago', async () => {
    const { normal } = seeded(6);
    const calm = Array.from({ length: 1500 }, () => 0.001 * normal());
    const broken = calm.map((value, row) => (row === 500 ? -0.1 : value));
    const [before, after] = await Promise.all(
      [calm, broken].map(async (returns) => {
        const [figure] = await risk(await fit('ewma', { returns }), { method: 'historical' });
        return figure.expectedShortfall;
      }),
    );
    // Among the worst 15 of 1,500, whose mean is 2.67, the one counts as √150.
    expect(after / before).toBeLessThan((14 * 2.67 + Math.sqrt(150)) / (15 * 2.67) + 0.05);
  });
});
