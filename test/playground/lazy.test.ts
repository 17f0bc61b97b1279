import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';

/** A class of the chart library, and one of the views. */
const MARKS = ['u-cursor-pt', 'dot-plot'];

/** A built module, and all that it imports before it runs. */
function loadedAtStart(folder: string, name: string, seen = new Map<string, string>()) {
  if (seen.has(name)) return seen;
  const text = readFileSync(join(folder, name), 'utf8');
  seen.set(name, text);
  const imports = /(?:from|import) ?"\.\/([^"]+)"/g;
  for (const [, next] of text.matchAll(imports)) loadedAtStart(folder, next, seen);
  return seen;
}

test.for([
  ['dist/browser', 'index.js'],
  ['dist/playground', 'main.js'],
])('%s/%s starts without the charts', ([folder, entry]) => {
  const eager = loadedAtStart(folder, entry);
  expect(eager.size).toBeGreaterThan(1);
  const scripts = readdirSync(folder).filter((name) => /\.js$/.test(name));
  for (const mark of MARKS) {
    const holders = scripts.filter((name) => readFileSync(join(folder, name), 'utf8').includes(mark));
    expect(holders).not.toEqual([]);
    expect(holders.filter((name) => eager.has(name))).toEqual([]);
  }
});
