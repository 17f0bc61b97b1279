/** Against statsmodels, arch and SciPy: see scripts/reference/diagnose.py. */
import { expect, test } from 'vitest';
import { diagnose, type Series } from '../../ts/index.js';
import { logReturns } from '../../ts/series/rows.js';
import { acf, bds, pacf, type SeriesTest, significantLags } from '../../ts/stats.js';
import { readData, reference, sp500, testWithData } from '../support/data.js';
import { expectClose } from '../support/expect.js';

const RELATIVE = 1e-8;
const P_ABSOLUTE = 1e-9;

function expectSame(found: SeriesTest | undefined, [lags, statistic, p]: number[], label: string) {
  expect(found?.lags, label).toBe(lags);
  expectClose(found!.statistic!, statistic, RELATIVE, label);
  // Past the end of a response surface Python says 0 or 1, where we give the bound.
  if (found!.bound === 'at-least' && p === 1) expect(found!.p, label).toBeGreaterThan(0.99);
  else expect(Math.abs(found!.p! - p), label).toBeLessThan(P_ABSOLUTE);
}

async function expectAgreement(name: string, series: Series) {
  const expected = reference('diagnose')[name];
  const { tests, summary } = await diagnose(series);
  expect(tests).toHaveLength(14);
  for (const found of tests)
    expectSame(found, expected.tests[found.on][found.test], `${found.test} on ${found.on}`);

  const trending = (await diagnose(series, { trend: 'linear' })).tests.filter(({ on }) => on === 'prices');
  expect(trending).toHaveLength(4);
  for (const found of trending)
    expectSame(found, expected.withTrend[found.test], `${found.test} with a trend`);

  const terms = tests.find(({ test }) => test === 'sign-bias')!.terms!;
  for (const i of [0, 1, 2]) {
    expectClose(terms[i].statistic, expected.biasTerms[0][i], RELATIVE);
    expect(Math.abs(terms[i].p - expected.biasTerms[1][i])).toBeLessThan(P_ABSOLUTE);
  }
  for (const [key, value] of Object.entries<number>(expected.moments))
    expectClose(summary.returns![key as 'mean'], value, RELATIVE, key);

  const returns = logReturns(series.prices!).subarray(1);
  expectSame(await bds(returns, { dimension: 4 }), expected.bds4, 'bds in four dimensions');
  const [plain, partial] = [await acf(returns, { lags: 8 }), await pacf(returns, { lags: 8 })];
  for (let lag = 0; lag <= 8; lag++) {
    expectClose(plain[lag], expected.acf[lag], RELATIVE);
    expectClose(partial[lag], expected.pacf[lag], RELATIVE);
  }
  expect(await significantLags(returns, { maxLag: 40 })).toEqual(expected.significantLags);
}

test('every statistic agrees with Python on the S&P 500', async () => {
  await expectAgreement('sp500', await sp500());
});

test('every statistic agrees with Python on 60 prices', async () => {
  await expectAgreement('sp500-short', { prices: Array.from((await sp500()).prices!).slice(0, 60) });
});

testWithData.each(['USDCAD', 'USDHKD', 'USDCNY'])(
  'every statistic agrees with Python on %s',
  async (column) => {
    await expectAgreement(
      column,
      await readData('data/daily/fx-h10.csv', { column, from: '2008-10-31', to: '2012-10-31' }),
    );
  },
);
