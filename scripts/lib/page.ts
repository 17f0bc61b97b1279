/** A blank page on loopback with the browser build at `window.volcast`, for tests and benchmarks. */
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, join } from 'node:path';
import type { Browser, Page } from 'playwright-core';

const HTML = `<!doctype html><link rel="icon" href="data:,"><script type="module">
import * as volcast from './index.js';
window.volcast = volcast;
</script>`;
const ISOLATION = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

/** Opens the page, with cross-origin isolation or without, for the length of `use`. */
export async function withPage<Result>(
  browser: Browser,
  isolated: boolean,
  use: (page: Page) => Promise<Result>,
): Promise<Result> {
  const server = createServer(({ url = '/' }, response) => {
    const file = join('dist/browser', basename(url));
    const isScript = url.endsWith('.js') && existsSync(file);
    response.writeHead(200, {
      'Content-Type': isScript ? 'text/javascript' : 'text/html',
      ...(isolated && ISOLATION),
    });
    response.end(isScript ? readFileSync(file) : HTML);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const page = await browser.newPage();
  try {
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    await page.waitForFunction('window.volcast');
    return await use(page);
  } finally {
    await page.close();
    server.close();
  }
}
