/** Fails when the committed core was not built from the Rust sources beside it. */
import { isCoreStale } from './lib/core-hash.js';
import { stop } from './lib/shell.js';

if (isCoreStale()) stop('The built core is stale. Run `npm run build:core` and commit ts/engine/core.');
console.log('The built core matches its sources.');
