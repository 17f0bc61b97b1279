/** What the tests of an installed command share. */
import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { expect } from 'vitest';
import type { Environment } from '../../scripts/lib/shell.js';
import { scratchFolder } from '../support/cli.js';

export const PRICE_FILE = resolve('node_modules/vega-datasets/data/sp500-2000.csv');

/** A PATH with every program but Rust's. Rust often shares a folder with Node, hence the links. */
export function withoutRust(): Environment {
  const links = scratchFolder();
  const folders = process.env['PATH']!.split(delimiter).filter(
    (folder) => existsSync(folder) && !folder.includes('node_modules'),
  );
  // Reversed, so that the first folder with a name wins.
  const programs = new Map(
    folders
      .reverse()
      .flatMap((folder) => readdirSync(folder).map((name) => [name, join(folder, name)] as const)),
  );
  for (const [name, path] of programs)
    if (!/^(rust|cargo|wasm-)/.test(name)) symlinkSync(path, join(links, name));
  return { PATH: links };
}

/** The file ends on Friday 17 April 2020, so a ten-day forecast covers the next two weeks. */
export function expectForecast(printed: string): void {
  expect(printed).toMatch(/2020-04-20 .*\d%/);
  expect(printed).toMatch(/2020-05-01 .*\d%/);
}
