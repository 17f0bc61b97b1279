/** Pages on loopback, for tests and benchmarks. */
import { readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import type { Browser, Page } from 'playwright-core';

const BLANK_PAGE = {
  '/index.html':
    '<!doctype html><link rel="icon" href="data:,"><script type="module" src="page.js"></script>',
  '/page.js': "import * as volcast from './index.js'; window.volcast = volcast;",
};
const TYPES: Record<string, string> = {
  '.js': 'text/javascript',
  '.html': 'text/html',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

export const ISOLATION = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

export interface Site {
  folder: string;
  /** Sent with every response. */
  headers?: Record<string, string>;
  /** Files to serve besides the folder's, by path. */
  extra?: Record<string, string>;
  /** Is given what a page posts to `/answer`. */
  onAnswer?: (answer: string) => void;
}

/** Serves a folder for the length of `use`. */
export async function withSite<Result>(
  { folder, headers, extra, onAnswer }: Site,
  use: (url: string) => Promise<Result>,
): Promise<Result> {
  const server = createServer((request, response) => {
    const { url = '/', method } = request;
    if (onAnswer && method === 'POST' && url === '/answer')
      return void text(request)
        .then(onAnswer)
        .then(() => response.end());
    const path = new URL(url, 'http://localhost').pathname.replace(/\/$/, '/index.html');
    const file = join(folder, path);
    const stored = statSync(file, { throwIfNoEntry: false })?.isFile() ? readFileSync(file) : undefined;
    const body = extra?.[path] ?? stored;
    response.writeHead(body ? 200 : 404, {
      'Content-Type': TYPES[extname(path)] ?? 'text/plain',
      ...headers,
    });
    response.end(body);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  try {
    return await use(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  } finally {
    server.close();
  }
}

/** Opens a blank page with the browser build at `window.volcast`, cross-origin isolated or not. */
export function withPage<Result>(
  browser: Browser,
  isolated: boolean,
  use: (page: Page) => Promise<Result>,
  headers: Site['headers'] = {},
): Promise<Result> {
  const site = {
    folder: 'dist/browser',
    headers: { ...(isolated && ISOLATION), ...headers },
    extra: BLANK_PAGE,
  };
  return withSite(site, async (url) => {
    const page = await browser.newPage();
    try {
      // The load event comes after the page's modules have run.
      await page.goto(url);
      return await use(page);
    } finally {
      await page.close();
    }
  });
}
