import { expect, test } from 'vitest';
import { diagnose } from '../../ts/index.js';
import {
  adf,
  archLm,
  bds,
  dfgls,
  kpss,
  ljungBox,
  moments,
  phillipsPerron,
  signBias,
} from '../../ts/stats.js';
import { volcast, volcastJson } from '../support/cli.js';
import { SP500_FILE } from '../support/data.js';
import { expectRefusal } from '../support/expect.js';
import { seeded } from '../support/random.js';

const noise = (length: number, seed = 1) => Array.from({ length }, seeded(seed).normal);
const line = Array.from({ length: 200 }, (_, t) => 100 + 0.1 * t);

test.each([adf, phillipsPerron, dfgls])('a straight line is a degenerate regression for %o', async (run) => {
  for (const trend of ['constant', 'linear'] as const) {
    const result = await run(line, { trend });
    expect(result).toMatchObject({ degenerate: true, statistic: null, p: null });
    expect(result.reading).toMatch(/regression is degenerate/);
  }
});

test('a p-value from the edge of a table is marked as a bound', async () => {
  expect(await kpss(line)).toMatchObject({ p: 0.01, bound: 'at-most' });
  expect(
    await kpss(
      noise(500).map((value, t) => value + 5 * (t % 2)),
      { lags: 1 },
    ),
  ).toMatchObject({ p: 0.1, bound: 'at-least' });
  expect(await adf(noise(2000), { lags: 0 })).toMatchObject({ bound: 'at-most' });
  expect(await adf(noise(100), { lags: 0 })).not.toHaveProperty('bound');
});

test('Ljung–Box subtracts the fitted parameters: Q = 6.0465 on 10 lags and 5 parameters has p = 0.3017', async () => {
  // With sum zero and spikes more than 10 rows apart, only ρ₁ = a / (1 + a²) is not zero.
  const n = 100;
  const rho = Math.sqrt((6.0465 * (n - 1)) / (n * (n + 2)));
  const a = (1 - Math.sqrt(1 - 4 * rho * rho)) / (2 * rho);
  const values = Object.assign(new Array<number>(n).fill(0), { 20: 1, 21: a, 60: -1, 61: -a });
  const { statistic, p } = await ljungBox(values, { lags: 10, parameters: 5 });
  expect(statistic).toBeCloseTo(6.0465, 10);
  expect(p).toBeCloseTo(0.3017, 4);
});

test('a flat series gives degenerate tests and no NaN', async () => {
  const result = await diagnose({ prices: new Array(100).fill(8.2765) });
  expect(result.tests.filter(({ degenerate }) => degenerate)).toHaveLength(14);
  expect(JSON.parse(JSON.stringify(result))).toEqual(result);
});

test.each([0, 1, 50, 98])('a peg that moves once, after row %i, gives no NaN', async (row) => {
  const result = await diagnose({ prices: Array.from({ length: 100 }, (_, t) => (t > row ? 8.11 : 8.2765)) });
  expect(JSON.stringify(result, (_, value) => (Number.isNaN(value) ? 'NaN' : value))).not.toMatch(/NaN/);
});

test('statistics do not depend on the units', async () => {
  const returns = noise(400).map((value) => value / 100);
  const [small, large] = await Promise.all(
    [1, 1e4].map((factor) => diagnose({ returns: returns.map((r) => r * factor) })),
  );
  small.tests.forEach(({ statistic }, i) => expect(large.tests[i].statistic).toBeCloseTo(statistic!, 8));
});

test('a series of rv alone is tested as it is', async () => {
  const { tests, summary } = await diagnose({ rv: noise(100).map((z) => 1e-4 * z * z) });
  expect(Object.keys(summary)).toEqual(['rv']);
  expect(tests.map(({ test }) => test)).toEqual(['adf', 'pp', 'kpss', 'dfgls', 'ljung-box', 'jarque-bera']);
});

test('bad input is refused with its cause', async () => {
  await expectRefusal(
    diagnose({ prices: line.slice(0, 14) }),
    'TOO_FEW_ROWS',
    /at least 20 prices, and there are 14/,
  );
  await expectRefusal(adf([...line.slice(0, 17), NaN]), 'INVALID_DATA', /index 17/);
  await expectRefusal(archLm(noise(30), { lags: 20 }), 'TOO_FEW_ROWS', /20 lags, and 30 values allow 14/);
  await expectRefusal(ljungBox(noise(30), { lags: 2, parameters: 2 }), 'INVALID_OPTION', /more than 2 lags/);
  await expectRefusal(bds(noise(30), { dimension: 1 }), 'INVALID_OPTION', /dimension/);
  await expectRefusal(
    signBias(noise(9), { variance: new Array(9).fill(0) }),
    'INVALID_DATA',
    /positive variances/,
  );
  expect(() => moments([1])).toThrow(/at least 2 values/);
});

test('the command gives each test its null and reading on one line', () => {
  const { stdout, status } = volcast(['diagnose', SP500_FILE]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/ARCH-LM +10 +\d+ +<0\.001 +no ARCH effects +rejected: volatility clusters/);
  expect(stdout).toMatch(/KPSS +\d+ +[\d.]+ +≤0\.010 +stationary +rejected: not stationary/);
});

test('the JSON starts with what was read, and follows the flags', () => {
  const result = volcastJson(['diagnose', SP500_FILE, '--lags', '5', '--dimension', '3', '--model', 'ewma']);
  expect(Object.keys(result).slice(0, 3)).toEqual(['input', 'summary', 'tests']);
  const on = (test: string) => result.tests.filter((row: { test: string }) => row.test === test);
  expect(on('bds')).toMatchObject([2, 3, 2, 3].map((dimension) => ({ dimension })));
  expect(on('arch-lm')).toMatchObject([
    { on: 'returns', lags: 5 },
    { on: 'residuals', lags: 5 },
  ]);
});
