/** Finds, installs and starts the Chromium that tests and benchmarks drive. */
import { type Browser, chromium } from 'playwright-core';
import { findOnPath, installSystemPackages, stop } from './shell.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const ADVICE = 'Install Chromium or Chrome, and set CHROMIUM to its path if it is not on PATH.';

export function ensureBrowser(): string {
  const find = (): string | undefined => process.env['CHROMIUM'] ?? NAMES.map(findOnPath).find(Boolean);
  if (!find()) installSystemPackages(['chromium'], ADVICE);
  return find() ?? stop(ADVICE);
}

export function launchBrowser(): Promise<Browser> {
  return chromium.launch({ executablePath: ensureBrowser(), args: ['--disable-gpu', '--disable-quic'] });
}
