import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { launchBrowser } from '../../scripts/lib/browser.js';
import { withPage } from '../../scripts/lib/page.js';
import { realized, simulateTicks } from '../../ts/index.js';

const browser = await launchBrowser();
afterAll(() => browser.close());
const [SIMULATION, OPTIONS] = [
  { ticks: 800_000, interval: '1s' },
  { tz: 'America/New_York', dayEnd: '17:00' },
];
const { periods } = await realized(simulateTicks(SIMULATION), OPTIONS);

test.each([true, false])(
  'a page gets the rows of Node from a Blob and a gzip stream (isolated: %s)',
  async (isolated) => {
    const script = `(async () => {
    const chunks = [];
    for await (const chunk of volcast.simulateTicks(${JSON.stringify(SIMULATION)})) chunks.push(chunk);
    const packed = new Blob(chunks.slice(0, 3)).stream().pipeThrough(new CompressionStream('gzip'));
    const rest = new File([chunks[0], ...chunks.slice(3)], 'rest.csv');
    return (await volcast.realized([rest, packed], ${JSON.stringify(OPTIONS)})).periods;
  })()`;
    expect(await withPage(browser, isolated, (page) => page.evaluate(script))).toEqual(periods);
  },
);

test.each([true, false])(
  'a page reads Parquet and zstd, of every symbol (isolated: %s)',
  async (isolated) => {
    const options = { covariance: true, period: '6h' };
    const { periods, covariance } = await realized('test/fixtures/parquet/quotes.csv', options);
    const files = [
      'parquet/polars.zstd.parquet',
      'parquet/pyarrow-dictionary.snappy.parquet',
      'zstd/frames.csv.zst',
    ];
    const script = `Promise.all(${JSON.stringify(files.map((file) => readFileSync(`test/fixtures/${file}`, 'base64')))}.map(
    async (text) => {
      const file = new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]);
      const { periods, covariance } = await volcast.realized(file, ${JSON.stringify(options)});
      return { periods, covariance };
    }))`;
    expect(await withPage(browser, isolated, (page) => page.evaluate(script))).toEqual(
      files.map(() => ({ periods, covariance })),
    );
  },
);
