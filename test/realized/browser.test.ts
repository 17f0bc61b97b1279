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
