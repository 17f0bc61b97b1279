/** Published values, independent programs and identities. */
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as single from '../../ts/index.js';
import {
  compare,
  fit,
  forecast,
  minimumVariance,
  portfolio,
  readPanel,
  risk,
  riskParity,
} from '../../ts/portfolio.js';
import { dataPath, readData, reference, sp500, testWithData } from '../support/data.js';
import { expectClose } from '../support/expect.js';
import { simulated } from './panels.js';

const close = (values: number[], digits: number) => values.map((value) => expect.closeTo(value, digits));
const panelIn = (name: string) => readPanel(readFileSync(dataPath(`data/panels/${name}.csv.gz`)));

describe('DCC on Toyota and Nissan', () => {
  async function cars() {
    const read = async (column: string) => {
      const { returns } = await readData('data/benchmarks/stata-stocks.csv.gz', { column });
      return [column, { returns: Array.from(returns!, (value) => 100 * value!) }];
    };
    return { assets: Object.fromEntries(await Promise.all(['toyota', 'nissan'].map(read))) };
  }

  testWithData("has rmgarch's a and b", async () => {
    const { a, b } = (await fit('dcc', await cars())).parameters;
    expect([a, b]).toEqual(close([0.043275, 0.894212], 4));
  });

  // From NumPy, with volcast's start of the recursions.
  testWithData.for([
    ['dcc', [0.043292, 0.894197], -7258.101, 0.661349],
    ['dcc:corrected=true', [0.044576, 0.883415], -7256.8224, 0.660206],
    ['dcc:dist=t', [0.045515, 0.885161], -7182.7596],
  ] as const)('%s', async ([spec, parameters, logLikelihood, next]) => {
    const model = await fit(spec, await cars());
    const { covariance, correlation } = await forecast(model, { horizon: 1 });
    expect([model.parameters.a, model.parameters.b]).toEqual(close([...parameters], 5));
    expect(model.logLikelihood).toBeCloseTo(logLikelihood, 3);
    expect([covariance[0][0], covariance[1][1]]).toEqual(close([0.931369, 1.26956], 5));
    if (next) expect(correlation[0][1]).toBeCloseTo(next, 5);
    else expect(model.parameters.nu).toBeCloseTo(8.0627, 3);
  });
});

testWithData(
  "on the Dow, the composite likelihood gives multiarch's values, and the full one a far smaller a",
  async () => {
    const dow = await panelIn('dow29');
    const [full, composite] = await Promise.all(
      ['full', 'composite'].map((likelihood) => fit({ model: 'dcc', likelihood }, dow, { screen: false })),
    );
    expect(full.parameters.a).toBeCloseTo(0.0043, 4);
    expect([composite.parameters.a, composite.parameters.b]).toEqual(close([0.03963, 0.90233], 3));
  },
);

describe.for(['long', 'wide'])('a %s panel', (shape) => {
  const expected = reference('portfolio')[shape];
  const panel = { assets: Object.fromEntries(expected.returns.map((returns, i) => [`S${i}`, { returns }])) };

  test.for([
    ['linear', 12],
    ['nonlinear', 6],
  ] as const)('%s shrinkage equals the Python package', async ([method, digits]) => {
    const { covariance } = await forecast(await fit({ model: 'shrinkage', method }, panel));
    expect(covariance.flat()).toEqual(close(expected[method].flat(), digits));
  });

  test("weights equal SciPy's, and risk parity shares the risk equally", async () => {
    expect(await minimumVariance(expected.linear)).toEqual(close(expected.minimumVariance, 10));
    expect(await minimumVariance(expected.linear, { longOnly: true })).toEqual(close(expected.longOnly, 6));
    const weights = await riskParity(expected.linear);
    const shares = weights.map(
      (weight, i) => weight * weights.reduce((sum, other, j) => sum + other * expected.linear[i][j], 0),
    );
    expect(shares.map((share) => share / shares[0])).toEqual(
      close(
        shares.map(() => 1),
        7,
      ),
    );
  });
});

test('among many assets, auto keeps a close hedge', async () => {
  const { time, assets } = simulated(80, 500);
  const twin = { prices: assets.S0.prices.map((price, row) => price * assets.S3.prices[row] ** 0.1) };
  const { covariance: all } = await forecast(await fit('auto', { time, assets: { ...assets, twin } }));
  // The spread is a tenth of S3.
  expectClose(Math.sqrt(all[0][0] + all[80][80] - 2 * all[0][80]), 0.1 * Math.sqrt(all[3][3]), 0.3);
});

describe('a book', () => {
  const { time, assets } = simulated(3, 600);
  const positions = { S0: 5e5, S1: -2e5, S2: 3e5 };

  test('has the normal value at risk of w′Hw, and shares of risk that sum to 1', async () => {
    const report = await portfolio({ time, assets }, { model: 'ewma', positions, horizon: 1 });
    const weights = [0.5, -0.2, 0.3];
    const products = weights.map(
      (weight, i) => weight * weights.reduce((sum, other, j) => sum + other * report.covariance[i][j], 0),
    );
    const variance = products[0] + products[1] + products[2];
    expect(report.holdings.map(({ riskShare }) => riskShare)).toEqual(
      close(
        products.map((each) => each / variance),
        12,
      ),
    );
    expectClose(report.risk[0].valueAtRisk, 2.326347874 * Math.sqrt(variance), 1e-8);
    expectClose(report.risk[0].amount?.valueAtRisk, 1e6 * report.risk[0].valueAtRisk, 0.015);
  });

  test('is replayed on its worst day', async () => {
    const gains = time.map((_, row) =>
      Object.entries(positions).reduce(
        (sum, [name, value]) => sum + value * (assets[name].prices[row] / assets[name].prices[row - 1] - 1),
        0,
      ),
    );
    const worst = Math.min(...gains.slice(1));
    const [day] = (await portfolio({ time, assets }, { positions })).worstDays;
    expect(day.time).toBe(time[gains.indexOf(worst)]);
    expectClose(day.amount, -worst, 1e-9);
  });

  test('in shares is valued at the last prices', async () => {
    const { value } = await portfolio({ time, assets }, { shares: { S0: 10, S1: -20 } });
    expectClose(value, 10 * assets.S0.prices[599] + 20 * assets.S1.prices[599], 1e-12);
  });
});

test.for([
  ['auto', 'auto'],
  ['dcc', 'garch'],
  ['ccc:margins=gjr(dist=t)', 'gjr:dist=t'],
])('one asset by %s gives the figures of %s', async ([spec, own]) => {
  const series = await sp500();
  const [many, one] = [await fit(spec, { assets: { SPX: series } }), await single.fit(own, series)];
  const steps = await single.forecast(one, { horizon: 5 });
  expectClose(
    (await forecast(many, { horizon: 5 })).covariance[0][0],
    steps.reduce((sum, { variance }) => sum + variance! / 5, 0),
    1e-12,
  );
  const losses = (figures) =>
    figures.flatMap(({ valueAtRisk, expectedShortfall }) => [valueAtRisk, expectedShortfall]);
  expect(losses(await risk(many, { horizons: [1, 10] }))).toEqual(
    close(losses(await single.risk(one, { horizons: [1, 10] })), 12),
  );
});

testWithData(
  'out of sample, auto chooses calmer weights than shrinkage, and forecasts risk better than ewma',
  async () => {
    const { results } = await compare(['ewma', 'shrinkage', 'auto'], await panelIn('dow29'), {
      window: 1250,
      test: 1512,
      horizons: [21],
      levels: [],
    });
    const [ewma, shrinkage, auto] = results.map(({ losses }) => losses);
    expect(auto.minVariance).toBeLessThan(shrinkage.minVariance);
    expect(auto.qlike).toBeLessThan(ewma.qlike);
  },
  120_000,
);
