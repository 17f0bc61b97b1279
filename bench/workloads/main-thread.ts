/** The longest time for which the playground's main thread is blocked, from the start of a job until its charts are drawn. */
import { statSync } from 'node:fs';
import type { Browser, Page } from 'playwright-core';
import { launchBrowser } from '../../scripts/lib/browser.js';
import { servePlayground } from '../../scripts/lib/playground.js';
import { stop } from '../../scripts/lib/shell.js';
import { count } from '../../ts/base/text.js';
import { printed } from '../../scripts/lib/command.js';
import { type Measurement, type Measurements, scratchPath, WATCH_MAIN_THREAD } from '../harness.js';
import { SP500 } from '../samples.js';

const LIMIT = 100;
/** At 30 bytes a quote, a little over 1 GB. */
const TICKS = 34_000_000;
const TIMEOUT = 600_000;

/** Waits with a selector, which costs the page less than a search by role would. */
async function finished(page: Page, task: string): Promise<string> {
  const text = await page.locator(`#panel-${task} :is(.status:not(:empty), .error)`).first().textContent();
  return text?.startsWith('Done') ? text : stop(`The playground could not ${task}: ${text}`);
}

async function blocked(
  page: Page,
  workload: string,
  task: string,
  start: () => Promise<void>,
): Promise<Measurement> {
  await page.evaluate(WATCH_MAIN_THREAD);
  await start();
  const status = await finished(page, task);
  // The last chart is painted in the frame after the status.
  await page.waitForTimeout(2 * LIMIT);
  const ours = await page.evaluate<number>('longestWait');
  return { workload, ours, limit: LIMIT, note: `longest block. ${status}` };
}

/** Without its headers the page is not isolated, as on a plain static host. */
async function openPage(browser: Browser, url: string, isolated: boolean): Promise<Page> {
  const page = await browser.newPage();
  page.setDefaultTimeout(TIMEOUT);
  if (!isolated) await page.route(url, (route) => route.fulfill({ path: 'dist/playground/index.html' }));
  await page.goto(url);
  if ((await page.evaluate('crossOriginIsolated')) !== isolated) stop('The page has the wrong isolation.');
  return page;
}

async function* measure(browser: Browser, url: string, ticks: string, isolated: boolean): Measurements {
  const host = isolated ? 'threads' : 'static host';
  const pricePage = await openPage(browser, url, isolated);
  await pricePage.setInputFiles('#file', SP500);
  await finished(pricePage, 'forecast');
  await pricePage.click('#tab-compare');
  yield await blocked(pricePage, `Page, comparing 7 models, ${host}`, 'compare', () =>
    pricePage.click('#panel-compare .run'),
  );
  await pricePage.close();

  const tickPage = await openPage(browser, url, isolated);
  const size = `${(statSync(ticks).size / 1e9).toFixed(2)} GB`;
  yield await blocked(tickPage, `Page, ${size} of ticks, ${host}`, 'realized', () =>
    tickPage.setInputFiles('#file', ticks),
  );
  const read = await tickPage.locator('#panel-realized .tiles strong').first().textContent();
  if (read !== count(TICKS)) stop(`The page read ${read} of ${count(TICKS)} ticks.`);
  await tickPage.close();
}

export default async function* mainThread(): Measurements {
  const ticks = scratchPath('ticks.csv');
  const [served, browser] = await Promise.all([servePlayground(), launchBrowser()]);
  try {
    printed(['simulate', '--ticks', String(TICKS), '--out', ticks]);
    for (const isolated of [true, false]) yield* measure(browser, served.url, ticks, isolated);
  } finally {
    await browser.close();
    served.stop();
  }
}
