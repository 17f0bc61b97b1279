/** Fails when the committed core was not built from the Rust sources beside it. */
import { readFileSync } from 'node:fs';
import { coreHash, HASH_FILE } from './lib/core-hash.js';
import { stop } from './lib/shell.js';

if (readFileSync(HASH_FILE, 'utf8').trim() !== coreHash()) {
  stop('The built core is stale. Run `npm run build:core` and commit ts/engine/core.');
}
console.log('The built core matches its sources.');
