/** Working the playground's open tab, and reading what it gives. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { CLI, scratchFolder } from '../support/cli.js';

export const panelOf = (page: Page) => page.getByRole('tabpanel');
export const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
export const field = (page: Page, name: string) => panelOf(page).getByLabel(name, { exact: true });
export const pick = (page: Page, name: string, text: string) =>
  page.setInputFiles('#file', { name, mimeType: 'text/csv', buffer: Buffer.from(text) });

/** Waits for the open tab's result, and fails on its message if it has one instead. */
export async function done(page: Page) {
  const outcome = panelOf(page)
    .locator('.status:has-text("Done"), .error')
    .or(page.locator('#reading .error'));
  expect(await outcome.first().textContent()).toMatch(/^Done/);
}

export async function save(page: Page, label: string, path = join(scratchFolder(), 'saved')) {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    button(page, `Download ${label}`).click(),
  ]);
  await download.saveAs(path);
  return readFileSync(path, 'utf8');
}

export function columnOf(csv: string, name: string) {
  const [header, ...rows] = csv
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((row) => Number(row[header.indexOf(name)]));
}

export const variances = (result: { forecast: { variance: number }[] }) =>
  result.forecast.map(({ variance }) => variance);

/** The results of the command and of the program that the tab shows, each run in `folder`. */
export async function runShown(page: Page, folder: string) {
  const inFolder = (args: string[]) =>
    JSON.parse(execFileSync(process.execPath, args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' }));
  const shown = async (name: string) => (await panelOf(page).locator(name).textContent())!;
  const words = (await shown('.command')).replaceAll("'", '').split(' ');
  const program = (await shown('.program')).replace("'volcast'", `'${pathToFileURL('dist/node/index.js')}'`);
  return [
    inFolder([CLI, ...words.slice(1), '--json']),
    inFolder(['--input-type=module', '-e', `${program}\nconsole.log(JSON.stringify(result));`]),
  ];
}
