import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { launchBrowser } from '../../scripts/lib/browser.js';
import { withPage } from '../../scripts/lib/page.js';
import * as volcast from '../../ts/index.js';
import { SP500_FILE } from '../support/data.js';

const csv = readFileSync(SP500_FILE, 'utf8');
const browser = await launchBrowser();
afterAll(() => browser.close());

/** Runs in both hosts from the same text. It fits every model, in place and on workers. */
const WORK = `async (volcast, csv, threads) => {
  const { readSeries, fit, forecast, risk, models, compare } = volcast;
  const read = await readSeries(csv, { from: '2018-06-01' });
  const rv = Array.from(read.high, (high, i) => (high / read.low[i] - 1) * (high / read.low[i] - 1) / 3);
  const series = { ...read, rv, rq: rv.map((x) => x * x), rsv_down: rv.map((x, i) => x * (0.3 + (i % 5) / 10)) };
  const results = await Promise.all(models().map(async ({ name }) => {
    const model = await fit(name, series, { threads });
    return [model, await forecast(model, { threads })];
  }));
  const long = await fit('gjr:dist=t', await readSeries(csv), { threads });
  results.push(long, await risk(long, { horizons: [1, 10], threads }), await forecast(long, { bands: 0.9, horizon: 100, threads }));
  const { results: league } = await compare(['garch', 'egarch:dist=t', 'har'], series, { test: 60, threads });
  return JSON.stringify([results, league.map((row) => ({ ...row, seconds: 0 }))]);
}`;
const inNode = (threads: number): Promise<string> => new Function(`return ${WORK}`)()(volcast, csv, threads);
const expected = JSON.parse(await inNode(1));

test('two threads give the bits of one, in Node', async () => {
  expect(JSON.parse(await inNode(2))).toEqual(expected);
});

test.for([
  [true, 1],
  [true, 2],
  [false, 2],
] as const)('Chromium gives the bits of Node, isolated: %s, threads: %d', async ([isolated, threads]) => {
  await withPage(browser, isolated, async (page) => {
    expect(await page.evaluate('crossOriginIsolated')).toBe(isolated);
    const found = await page.evaluate(`(${WORK})(window.volcast, ${JSON.stringify(csv)}, ${threads})`);
    expect(JSON.parse(found as string)).toEqual(expected);
    // A pool is its threads and a coordinator; otherwise one worker takes the long jobs.
    expect(page.workers()).toHaveLength(isolated && threads === 2 ? 3 : 1);
  });
});
