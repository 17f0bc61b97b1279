/** What a page downloads to fit one GARCH: every response that Chromium asks for, gzipped, with no bundler's help. */
import { gzipSync } from 'node:zlib';
import { launchBrowser } from '../../scripts/lib/browser.js';
import { ISOLATION, withSite } from '../../scripts/lib/page.js';
import type { Measurement } from '../harness.js';
import { SP500 } from '../samples.js';

const LIMIT_KB = 350;
const PAGE = `<!doctype html><link rel="icon" href="data:,"><input type="file"><output></output><script type="module">
import { fit, forecast, readSeries } from './index.js';
document.querySelector('input').onchange = async ({ target }) => {
  const model = await fit('garch', await readSeries(target.files[0]));
  document.querySelector('output').value = (await forecast(model))[0].annualized;
};
</script>`;

export default async function download(): Promise<Measurement[]> {
  const browser = await launchBrowser();
  const measure = async (url: string): Promise<Pick<Measurement, 'ours' | 'note'>> => {
    const page = await browser.newPage();
    const requested: string[] = [];
    page.on('request', (request) => requested.push(request.url()));
    await page.goto(url);
    await page.setInputFiles('input', SP500);
    await page.waitForSelector('output:not(:empty)');
    const files = requested.filter((address) => address.startsWith(url));
    // zlib's default level, as a web server would use.
    const sizes = await Promise.all(
      files.map(async (file) => gzipSync(await (await fetch(file)).arrayBuffer()).length / 1000),
    );
    const note = `${files.length} files; the largest is ${Math.round(Math.max(...sizes))} KB`;
    return { ours: sizes.reduce((total, size) => total + size), note };
  };
  try {
    const measurements: Measurement[] = [];
    for (const [kind, headers] of Object.entries({ plain: {}, isolated: ISOLATION })) {
      const size = await withSite(
        { folder: 'dist/browser', headers, extra: { '/index.html': PAGE } },
        measure,
      );
      measurements.push({
        workload: `Download to fit one GARCH, ${kind} page`,
        unit: 'KB',
        limit: LIMIT_KB,
        ...size,
      });
    }
    return measurements;
  } finally {
    await browser.close();
  }
}
