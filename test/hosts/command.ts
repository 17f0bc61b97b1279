/** What the tests of an installed command share. */
import { symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect } from 'vitest';
import { type Environment, findOnPath } from '../../scripts/lib/shell.js';
import { scratchFolder } from '../support/cli.js';

export const PRICE_FILE = resolve('node_modules/vega-datasets/data/sp500-2000.csv');

/** A PATH with only what installing a package needs. Rust often shares a folder with Node, hence the links. */
export function withoutRust(): Environment {
  const folder = scratchFolder();
  for (const name of ['node', 'npm', 'git', 'sh']) symlinkSync(findOnPath(name)!, join(folder, name));
  return { PATH: folder };
}

/** The file ends on Friday 17 April 2020, so a ten-day forecast covers the next two weeks. */
export function expectForecast(printed: string): void {
  expect(printed).toMatch(/2020-04-20 .*\d%/);
  expect(printed).toMatch(/2020-05-01 .*\d%/);
}
