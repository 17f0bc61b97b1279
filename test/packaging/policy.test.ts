/** The browser build under a content security policy. */
import { readFileSync } from 'node:fs';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchBrowser } from '../../scripts/lib/browser.js';
import { withPage } from '../../scripts/lib/page.js';

const DOCUMENTED = /^Content-Security-Policy: (.*)$/m.exec(readFileSync('docs/hosts.md', 'utf8'))![1];

/** A short call, a long one and a short one again: 'done', or the error. */
const CALLS = `(async () => {
  const outcome = (call) => call.then(() => 'done', ({ code, message }) => code + ': ' + message);
  const fitted = () => volcast.simulate({ rows: 500 }).then((series) => volcast.fit('garch', series));
  const long = () => fitted().then((model) => volcast.risk(model, { horizons: [10], paths: 500000 }));
  return [await outcome(fitted()), await outcome(long()), await outcome(fitted())];
})()`;

let browser: Browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

const under = (policy: string, isolated: boolean): Promise<string[]> =>
  withPage(browser, isolated, (page) => page.evaluate<string[]>(CALLS), {
    'Content-Security-Policy': policy,
  });

test.each([false, true])('the documented policy is enough (isolated: %s)', async (isolated) => {
  expect(await under(DOCUMENTED, isolated)).toEqual(['done', 'done', 'done']);
});

test.each([false, true])('a worker that cannot start rejects the call (isolated: %s)', async (isolated) => {
  const outcomes = await under(DOCUMENTED.replace('blob:', "'none'"), isolated);
  expect(outcomes).toEqual(['done', expect.stringMatching(/^ENGINE_FAILED: .*worker-src blob:/), 'done']);
});

test('a policy that forbids WebAssembly gets an error that names the remedy', async () => {
  const [first] = await under(DOCUMENTED.replace(" 'wasm-unsafe-eval'", ''), false);
  expect(first).toMatch(/^ENGINE_FAILED: .*'wasm-unsafe-eval'/);
});
