/**
 * `npm run fixtures` saves each model and learner that has no saved file yet, with the figures that it gives.
 * `npm run fixtures -- --release FOLDER` records the built package in that folder: the same, and also each model
 * that it saves differently from those on record, and the names of its interface.
 * It never overwrites: these files stand for what users have, and every later release is held to them.
 */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { PORTFOLIOS, simulated, SPECS } from '../test/portfolio/panels.js';
import { type Case, CASES, expectedFile, savedFiles } from '../test/released/cases.js';
import { rounded } from '../test/released/figures.js';
import { INTERFACE_FOLDER, INTERFACE_PARTS } from '../test/released/interface.js';
import { builtLibrary, sourceLibrary } from '../test/released/library.js';
import { formatLists, readJson } from '../test/released/records.js';
import * as portfolio from '../ts/portfolio.js';

const { release } = parseArgs({ options: { release: { type: 'string' } } }).values;
const version = release && readJson<{ version: string }>(join(release, 'package.json')).version;
const library = await (release ? builtLibrary(release) : sourceLibrary());

function add(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { flag: 'wx' });
  console.log(`Added ${path}`);
}

async function addSavedFile(each: Case): Promise<void> {
  const earlier = savedFiles(each);
  if (earlier.length > 0 && !release) return;
  const path = `test/fixtures/${each.name}${earlier.length > 0 ? `@${version}` : ''}.json`;
  if (existsSync(path)) return;
  const text = `${JSON.stringify(await each.fit(library))}\n`;
  if (earlier.every((file) => readFileSync(file, 'utf8') !== text)) add(path, text);
}

for (const each of CASES) {
  await addSavedFile(each);
  for (const file of savedFiles(each)) {
    const path = expectedFile(file);
    if (!existsSync(path)) add(path, formatLists(rounded(await each.figures(library, file))));
  }
}

const portfolios = existsSync(PORTFOLIOS) ? readJson<Record<string, unknown>>(PORTFOLIOS) : {};
for (const spec of SPECS) {
  const model = await portfolio.fit(spec, simulated(3, 120));
  const [{ covariance }, [{ valueAtRisk }]] = [
    await portfolio.forecast(model, { horizon: 5 }),
    await portfolio.risk(model),
  ];
  portfolios[spec] ??= { model, covariance: covariance.flat(), valueAtRisk };
}
writeFileSync(PORTFOLIOS, `${JSON.stringify(portfolios)}\n`);

if (release) {
  for (const [part, namesIn] of Object.entries(INTERFACE_PARTS)) {
    const path = `${INTERFACE_FOLDER}/${version}/${part}.json`;
    if (!existsSync(path)) add(path, formatLists(await namesIn(release)));
  }
}
