/** A page starts on the lean build of the core, and fetches the full one only for what the lean one lacks. */
import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { afterAll, expect, test } from 'vitest';
import { launchBrowser } from '../../scripts/lib/browser.js';
import { withPage } from '../../scripts/lib/page.js';
import * as volcast from '../../ts/index.js';
import { SP500_FILE } from '../support/data.js';

const csv = readFileSync(SP500_FILE, 'utf8');
const browser = await launchBrowser();
afterAll(() => browser.close());

const LEAN_MODELS = ['garch', 'egarch:dist=skewt', 'aparch:ar=1', 'figarch', 'ewma', 'har'];

/** Runs in both hosts from the same text. The simulation of risk is long enough to go to a worker. */
const WORK = `async ({ readSeries, fit, forecast, risk }, csv, names) => {
  const series = await readSeries(csv, { from: '2017-01-01' });
  const results = [];
  for (const name of names) {
    const model = await fit(name, series);
    results.push(model, await forecast(model), await risk(model, { horizons: [1, 10], paths: 100000 }));
  }
  return JSON.stringify(results);
}`;
const inNode = (names: string[]): Promise<string> => new Function(`return ${WORK}`)()(volcast, csv, names);
const inPage = (page: Page, names: string[]): Promise<string> =>
  page.evaluate(`(${WORK})(window.volcast, ${JSON.stringify(csv)}, ${JSON.stringify(names)})`);

test('GARCH and HAR need only the lean build, auto or a learner adds the full one, and the bits are those of Node', () =>
  withPage(browser, false, async (page) => {
    const builds: string[] = [];
    page.on('request', (request) =>
      builds.push(...(/(?<=\/)(?:lean|single|threads)(?=-)/.exec(request.url()) ?? [])),
    );
    expect(await inPage(page, LEAN_MODELS)).toBe(await inNode(LEAN_MODELS));
    expect(builds).toEqual(['lean']);
    expect(page.workers()).toHaveLength(1);
    expect(await inPage(page, ['auto', 'forest', 'garch'])).toBe(await inNode(['auto', 'forest', 'garch']));
    expect(builds).toEqual(['lean', 'single']);
  }));

test('when the full build cannot be fetched, only the calls that need it fail', () =>
  withPage(browser, false, async (page) => {
    await page.route('**/single-*.js', (route) => route.abort());
    await expect(inPage(page, ['forest'])).rejects.toThrow(/The core could not be loaded/);
    expect(await inPage(page, ['garch'])).toBe(await inNode(['garch']));
  }));
