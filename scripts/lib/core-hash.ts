/** The fingerprint of everything that the committed WebAssembly is built from, and of its generated types. */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';

export const CORE_FOLDER = 'ts/engine/core';
export const NOTICES_FILE = `${CORE_FOLDER}/NOTICES.txt`;
export const HASH_FILE = `${CORE_FOLDER}/sources.sha256`;
export const TYPES_FILE = `${CORE_FOLDER}/operations.ts`;

export function coreHash(): string {
  const crates = readdirSync('crates', { recursive: true, encoding: 'utf8' })
    .map((path) => `crates/${path.replaceAll('\\', '/')}`)
    .filter((path) => /\/src\/.*\.rs$|Cargo\.toml$/.test(path) && !path.endsWith('/tests.rs'));
  const hash = createHash('sha256');
  for (const path of ['Cargo.toml', 'Cargo.lock', 'scripts/build-core.ts', TYPES_FILE, ...crates.sort()]) {
    hash.update(`${path}\0`).update(readFileSync(path));
  }
  return hash.digest('hex');
}

/** Whether the committed core was built from other sources than those beside it. */
export function isCoreStale(): boolean {
  return readFileSync(HASH_FILE, 'utf8').trim() !== coreHash();
}
