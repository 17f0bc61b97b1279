import { readdirSync, readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../../scripts/lib/browser.js';
import { withPage } from '../../scripts/lib/page.js';
import { readSeries } from '../../ts/index.js';
import { BARS } from './samples.js';
import { sheetOf, workbook } from './workbook.js';

test('Chromium reads every format and encoding as Node does', async () => {
  const folder = 'test/fixtures/read';
  const files = [
    ...readdirSync(folder).map((name) => readFileSync(`${folder}/${name}`)),
    workbook({ A: sheetOf(BARS) }),
  ];
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const inPage = await withPage(browser, false, (page) =>
    page.evaluate(`Promise.all(${JSON.stringify(files.map((bytes) => [...bytes]))}.map(
      async (bytes) => (await volcast.readSeries(new Blob([new Uint8Array(bytes)]))).input))`),
  );
  expect(inPage).toEqual(await Promise.all(files.map(async (bytes) => (await readSeries(bytes)).input)));
});
