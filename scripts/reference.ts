/**
 * `npm run reference -- NAME…` runs scripts/reference/NAME.py, an independent program, and keeps what it
 * prints as test/reference/NAME.json. With no name it runs them all.
 */
import { execFileSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { python } from './lib/python.js';

const all = readdirSync('scripts/reference').flatMap((file) => /^([a-z].*)\.py$/.exec(file)?.[1] ?? []);
const chosen = process.argv.slice(2);

for (const name of chosen.length > 0 ? chosen : all) {
  const printed = execFileSync(python(), [`scripts/reference/${name}.py`], {
    stdio: ['ignore', 'pipe', 'inherit'],
    maxBuffer: Infinity,
  });
  writeFileSync(`test/reference/${name}.json`, printed);
}
