import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Page } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { servePlayground } from '../../scripts/lib/playground.js';
import { forecastSeries, renderReport, simulate } from '../../ts/index.js';
import { scratchFolder } from '../support/cli.js';
import { SP500_FILE } from '../support/data.js';
import { button, done, field } from './controls.js';
import { cardOf, useBrowser } from './visit.js';

const visit = useBrowser();
const WIDTHS = [1440, 1280, 1024, 880, 720, 600, 360];

/** At every width, each cell's text lies inside its cell and in sight, and no figure is broken over two lines. */
async function expectWhole(page: Page, lastHeading: string) {
  const card = cardOf(page, 'Step by step');
  expect(await card.locator('th').last().textContent()).toBe(lastHeading);
  for (const width of WIDTHS) {
    await page.setViewportSize({ width, height: 720 });
    const cut = await card.locator('.scroll').evaluate((frame) => {
      const edge = Math.min(innerWidth, frame.getBoundingClientRect().left + frame.clientWidth) + 1;
      const isCut = (cell: Element) => {
        const range = document.createRange();
        range.selectNodeContents(cell);
        const isBroken = /^[\d.]+%$/.test(cell.textContent) && range.getClientRects().length > 1;
        return (
          isBroken || range.getBoundingClientRect().right > edge || cell.scrollWidth > cell.clientWidth + 1
        );
      };
      return [...frame.querySelectorAll('th, td')].filter(isCut).map((cell) => cell.textContent);
    });
    expect(cut, `at ${width} pixels`).toEqual([]);
  }
}

test("the playground's step table shows every column", async () => {
  const served = await servePlayground();
  onTestFinished(() => served.stop());
  const page = await visit(served.url);
  await page.setInputFiles('#file', SP500_FILE);
  await done(page);
  await expectWhole(page, 'Band, annualised');
  await field(page, 'Model').selectOption('ms-garch');
  await button(page, 'Forecast').click();
  await done(page);
  await expectWhole(page, 'Regime 2');
});

test.for([
  ['gjr', 24, 'Band, annualised'],
  ['gjr', 1, 'Band, annualised'],
  ['ms-garch:regimes=3', 24, 'Regime 3'],
  ['random-walk', 24, 'Upper'],
] as const)(
  "a report's step table shows every column of %s, on rows %i hours apart",
  async ([model, hours, last]) => {
    const { prices } = await simulate({ rows: 1000 });
    const series = { prices, time: prices!.map((_, i) => Date.UTC(2020, 0, 1, hours * i)) };
    const path = join(scratchFolder(), 'report.html');
    writeFileSync(path, await renderReport(await forecastSeries(series, { model, horizon: 40 })));
    await expectWhole(await visit(pathToFileURL(path).href), last);
  },
);
