/** Finds, installs and starts Firefox. Playwright drives only its own build, so a page here posts its answer back. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Site, withSite } from './page.js';
import { findOnPath, installSystemPackages, stop } from './shell.js';

const NAMES = ['firefox-esr', 'firefox'];
const ADVICE = 'Install Firefox, and set FIREFOX to its path if it is not on PATH.';
/** Where the installers of macOS and Windows put it. Neither adds it to PATH. */
const INSTALLED = [
  '/Applications/Firefox.app/Contents/MacOS/firefox',
  join(process.env['PROGRAMFILES'] ?? '/', 'Mozilla Firefox', 'firefox.exe'),
];
/** No test depends on timing: this only ends a hang. */
const PATIENCE = 600_000;

function ensureFirefox(): string {
  const find = (): string | undefined =>
    process.env['FIREFOX'] ??
    NAMES.map((name) => findOnPath(name)).find(Boolean) ??
    INSTALLED.find(existsSync);
  if (!find()) installSystemPackages(['firefox-esr'], ADVICE);
  return find() ?? stop(ADVICE);
}

/** A new profile calls its makers at once. With the site as its proxy, no request leaves this machine. */
function preferences({ hostname, port }: URL): string {
  const values = {
    'network.proxy.type': 1,
    'network.proxy.http': hostname,
    'network.proxy.http_port': Number(port),
    'network.proxy.ssl': hostname,
    'network.proxy.ssl_port': Number(port),
    'network.proxy.allow_bypass': false,
    'network.proxy.failover_direct': false,
    'network.dns.disablePrefetch': true,
    'network.trr.mode': 5,
    'network.captive-portal-service.enabled': false,
    'network.connectivity-service.enabled': false,
    'browser.newtabpage.enabled': false,
    'browser.aboutwelcome.enabled': false,
    'browser.preonboarding.enabled': false,
    'datareporting.policy.dataSubmissionEnabled': false,
    'dom.max_script_run_time': 0,
  };
  return Object.entries(values)
    .map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`)
    .join('');
}

/** Keeps `url` open in a headless Firefox with a new profile until `answer` comes. */
async function openUntil(url: string, answer: Promise<string>): Promise<string> {
  const program = ensureFirefox();
  const profile = mkdtempSync(join(tmpdir(), 'volcast-firefox-'));
  writeFileSync(join(profile, 'user.js'), preferences(new URL(url)));
  const child = spawn(program, ['--headless', '--no-remote', '--profile', profile, url], {
    env: { ...process.env, HOME: profile, MOZ_CRASHREPORTER_DISABLE: '1' },
    timeout: PATIENCE,
  });
  let log = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (log += text));
  const ended = once(child, 'close');
  const failure = ended.then(() => Promise.reject(new Error(`Firefox ended with no answer:\n${log}`)));
  try {
    return await Promise.race([answer, failure]);
  } finally {
    child.kill();
    await ended.catch(() => undefined);
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** Serves a site, opens its front page in Firefox, and gives the first text that the page posts to `/answer`. */
export function answerInFirefox(site: Site): Promise<string> {
  let onAnswer: Site['onAnswer'];
  const answer = new Promise<string>((resolve) => (onAnswer = resolve));
  return withSite({ ...site, onAnswer }, (url) => openUntil(url, answer));
}
