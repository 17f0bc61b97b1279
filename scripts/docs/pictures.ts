/** The manual's pictures, taken in Chromium from the built package. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Page } from 'playwright-core';
import { launchBrowser } from '../lib/browser.js';
import { printed } from '../lib/command.js';
import { servePlayground } from '../lib/playground.js';

const PRICES = 'node_modules/vega-datasets/data/sp500-2000.csv';
const REPORT_WINDOW = { width: 960, height: 900 };
const PLAYGROUND_WINDOW = { width: 1280, height: 760 };

/** The commands of docs/tutorial.md, each with the titles of the charts that it shows, by file. */
const REPORTS: { args: string[]; charts: Record<string, string> }[] = [
  {
    args: ['forecast', PRICES, '--horizon', '22'],
    charts: { 'docs/pictures/forecast.png': 'Volatility forecast' },
  },
  {
    args: ['compare', PRICES, '--horizons', '1', '--test', '500', '--refit', '250'],
    charts: {
      'docs/pictures/compare.png': 'Cumulative loss difference',
      'docs/pictures/breaches.png': 'Breaches of value at risk',
    },
  },
];

async function pictureReports(page: Page): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'volcast-pictures-'));
  try {
    await page.setViewportSize(REPORT_WINDOW);
    for (const { args, charts } of REPORTS) {
      const report = join(folder, `${args[0]}.html`);
      printed([...args, '--report', report]);
      await page.goto(pathToFileURL(report).href);
      for (const [path, title] of Object.entries(charts)) {
        const card = page.locator(`.card:has(> h2:has-text("${title}"))`);
        await card.scrollIntoViewIfNeeded();
        await card.locator('canvas').waitFor();
        await card.screenshot({ path });
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function picturePlayground(page: Page): Promise<void> {
  const served = await servePlayground();
  try {
    await page.setViewportSize(PLAYGROUND_WINDOW);
    await page.goto(served.url);
    await page.setInputFiles('#file', PRICES);
    await page.getByRole('tabpanel').locator('canvas').first().waitFor();
    await page.screenshot({ path: 'docs/playground.png' });
  } finally {
    served.stop();
  }
}

export async function takePictures(): Promise<void> {
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage({ colorScheme: 'light' });
    await pictureReports(page);
    await picturePlayground(page);
  } finally {
    await browser.close();
  }
}
