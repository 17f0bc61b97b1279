/** What holds for every model of covariance. */
import { readFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { launchBrowser } from '../../scripts/lib/browser.js';
import { withPage } from '../../scripts/lib/page.js';
import * as library from '../../ts/portfolio.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { changed, OF_PRICES, PORTFOLIOS, rowsOf, simulated, SPECS } from './panels.js';

const { compare, fit, forecast, minimumVariance, portfolio, risk, update } = library;
const PANEL = simulated(4, 520);

describe.for(SPECS)('%s', (spec) => {
  test('no forecast changes with the rows after its origin', async () => {
    const other = simulated(4, 520, 2);
    const assets = Object.fromEntries(
      Object.entries(PANEL.assets).map(([name, { prices }]) => {
        const later = other.assets[name].prices;
        return [
          name,
          {
            prices: prices.map((price, row) => (row < 500 ? price : (later[row] * prices[499]) / later[499])),
          },
        ];
      }),
    );
    const periods = [...PANEL.covariance.periods.slice(0, 500), ...other.covariance.periods.slice(500)];
    const [first, second] = await Promise.all(
      [PANEL, { ...PANEL, assets, covariance: { ...PANEL.covariance, periods } }].map(async (panel) =>
        (await compare(spec, panel, { test: 40, refit: 15, horizons: [1] })).forecasts.map(
          ({ forecast }) => forecast,
        ),
      ),
    );
    expect(second.slice(0, 21)).toEqual(first.slice(0, 21));
    expect(second.at(-1)).not.toBe(first.at(-1));
  });

  test('saved, it moves over new rows one by one as over all at once', async () => {
    const fitted = await fit(spec, rowsOf(PANEL, 0, 515));
    let model = fitted;
    for (let row = 515; row < 520; row++)
      model = await update(JSON.parse(JSON.stringify(model)), rowsOf(PANEL, row, row + 1));
    const [stepped, whole, before] = await Promise.all(
      [model, await update(fitted, PANEL), fitted].map((each) => forecast(each)),
    );
    stepped.covariance.flat().forEach((entry, i) => expectClose(entry, whole.covariance.flat()[i], 1e-9));
    if (!/^s/.test(spec)) expect(stepped.covariance).not.toEqual(before.covariance);
    await expectRefusal(update(fitted, rowsOf(simulated(4, 540), 535)), 'INVALID_DATA', /rows between/);
  });

  test('is positive definite with more assets than rows', async () => {
    const { covariance } = await forecast(await fit(spec, simulated(130, 120)), { horizon: 5 });
    // It factors the matrix, and refuses one that it cannot.
    expect((await minimumVariance(covariance)).reduce((sum, weight) => sum + weight)).toBeCloseTo(1, 8);
  });

  test('as saved by the release that brought it, it opens and gives the same figures', async () => {
    const { model, covariance, valueAtRisk } = JSON.parse(readFileSync(PORTFOLIOS, 'utf8'))[spec];
    (await forecast(model, { horizon: 5 })).covariance
      .flat()
      .forEach((entry, i) => expectClose(entry, covariance[i], 1e-9));
    expectClose((await risk(model))[0].valueAtRisk, valueAtRisk, 1e-9);
    await expectRefusal(forecast({ ...model, state: {} }), 'INVALID_MODEL', /damaged/);
    await expectRefusal(forecast({ ...model, formatVersion: 9 }), 'INVALID_MODEL', /Upgrade/);
  });
});

const FAULTS: Record<string, Parameters<typeof changed>[2]> = {
  'a late listing': (price, row) => (row < 300 ? NaN : price),
  'other holidays': (price, row) => (row % 37 === 5 ? NaN : price),
  'a halt': (price, row, all) => (row > 200 && row < 260 ? all[200] : price),
  'a filled-in start': (price, row, all) => (row < 150 ? all[150] : price),
  'a price a hundred times too large': (price, row) => (row === 510 ? 100 * price : price),
  'a split': (price, row) => (row >= 505 ? price / 4 : price),
};

describe.for(OF_PRICES)('%s on awkward data', (spec) => {
  test.for(Object.keys(FAULTS))('%s moves the figures little, and is told', async (fault) => {
    const { time, assets } = PANEL;
    const [clean, faulty] = await Promise.all(
      [{ time, assets }, changed(PANEL, 'S1', FAULTS[fault])].map((panel) =>
        portfolio(panel, { model: spec }),
      ),
    );
    expectClose(faulty.forecast[0].annualized, clean.forecast[0].annualized, 0.12);
    expectClose(faulty.holdings[1].annualized, clean.holdings[1].annualized, 0.25);
    expectClose(faulty.risk[0].valueAtRisk, clean.risk[0].valueAtRisk, 0.2);
    expect([...faulty.fit.notes, ...faulty.warnings.map(({ message }) => message)].join()).toContain('S1');
  });

  test('a duplicated column is named', async () => {
    const panel = changed(PANEL, 'S1', (_, row) => 3 * PANEL.assets.S2.prices[row]);
    const told = await portfolio(panel, { model: spec }).then(
      ({ warnings }) => warnings[0],
      (error) => error,
    );
    expect(told.message).toContain('S2 repeats S1');
  });
});

describe('the same bits', async () => {
  const browser = await launchBrowser();
  afterAll(() => browser.close());
  const WORK = `async ({ portfolio }, panel, specs, threads) => JSON.stringify(
    await Promise.all(specs.map((model) => portfolio(panel, { model, weights: 'min-variance', paths: 2000, threads }))))`;
  const panel = simulated(24, 400);
  const inNode = (threads: number) => new Function(`return ${WORK}`)()(library, panel, SPECS, threads);
  const expected = await inNode(1);

  test('on three threads', async () => expect((await inNode(3)) === expected).toBe(true));
  test('in Chromium', () =>
    withPage(browser, true, async (page) => {
      const found = await page.evaluate(
        `import('./portfolio.js').then((library) => (${WORK})(library, ${JSON.stringify(panel)}, ${JSON.stringify(SPECS)}, 2))`,
      );
      expect(found === expected).toBe(true);
    }));
});
