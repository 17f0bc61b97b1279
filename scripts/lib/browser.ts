/** Finds, installs and starts the Chromium that tests and benchmarks drive. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';
import { findOnPath, installSystemPackages, stop } from './shell.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const ADVICE = 'Install Chromium or Chrome, and set CHROMIUM to its path if it is not on PATH.';

/** Where the installers of macOS and Windows put a browser. Neither adds it to PATH. */
export function installedBrowsers(environment = process.env): string[] {
  const windows = ['PROGRAMFILES', 'PROGRAMFILES(X86)', 'LOCALAPPDATA'].flatMap(
    (name) => environment[name] ?? [],
  );
  return [
    ...['Google Chrome', 'Chromium'].map((name) => `/Applications/${name}.app/Contents/MacOS/${name}`),
    ...windows.map((folder) => join(folder, 'Google', 'Chrome', 'Application', 'chrome.exe')),
  ];
}

export function ensureBrowser(): string {
  const find = (): string | undefined =>
    process.env['CHROMIUM'] ??
    NAMES.map((name) => findOnPath(name)).find(Boolean) ??
    installedBrowsers().find(existsSync);
  if (!find()) installSystemPackages(['chromium'], ADVICE);
  return find() ?? stop(ADVICE);
}

export function launchBrowser(): Promise<Browser> {
  return chromium.launch({ executablePath: ensureBrowser(), args: ['--disable-gpu', '--disable-quic'] });
}
