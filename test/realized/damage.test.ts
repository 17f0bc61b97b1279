/**
 * Sound Parquet and zstd files, damaged at random, through the core that ships. The cases are seeded.
 * `VOLCAST_FUZZ=600` goes on for that many seconds with each format.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { realized, VolcastError } from '../../ts/index.js';
import { seeded } from '../support/random.js';

const SECONDS = Number(process.env.VOLCAST_FUZZ ?? 0);
const MOST_GROWTH = 400e6;

/** A third of the changes fall in the footer, where the sizes are. */
function damaged(sound: Uint8Array, uniform: () => number): Uint8Array {
  const below = (most: number) => Math.floor(uniform() * most);
  const bytes = new Uint8Array(sound);
  for (let changes = 1 + below(3); changes > 0; changes--) {
    const at = bytes.length - 1 - below(uniform() < 1 / 3 ? Math.min(2500, bytes.length) : bytes.length);
    const kind = below(4);
    if (kind < 2) bytes[at] ^= 1 << below(8);
    else if (kind === 2) bytes[at] = below(256);
    else bytes.fill([0, 0x7f, 0x80, 0xff][below(4)], at, at + 1 + below(8));
  }
  return uniform() < 0.03 ? bytes.subarray(0, below(bytes.length)) : bytes;
}

test.each([
  ['parquet', /(?<!brotli)\.parquet$/, 2500],
  ['zstd', /\.csv\.zst$/, 600],
])(
  'a damaged %s file gives rows or a clear error, in little memory',
  { timeout: 0 },
  async (folder, pattern, cases) => {
    const names = readdirSync(`test/fixtures/${folder}`).filter((name) => pattern.test(name));
    const files = names.map((name) => readFileSync(`test/fixtures/${folder}/${name}`));
    const [before, end] = [process.resourceUsage().maxRSS, performance.now() + 1000 * SECONDS];
    const [unclear, outcomes] = [[] as string[], { read: 0, refused: 0 }];
    for (let seed = 0; seed < cases || performance.now() < end; seed++) {
      const content = damaged(files[seed % files.length], seeded(seed).uniform);
      const error = await realized({ name: 'damaged', content }, { symbol: 'all', threads: 1 }).then(
        () => undefined,
        (cause) => cause,
      );
      outcomes[error ? 'refused' : 'read']++;
      const isClear =
        error instanceof VolcastError &&
        !/^(?:ENGINE_FAILED|INTERNAL)/.test(error.code) &&
        /damaged|input/.test(error.message);
      if (error && !isClear)
        unclear.push(`${seed}, ${names[seed % files.length]}: ${error.stack.slice(0, 300)}`);
    }
    if (SECONDS) console.log(folder, outcomes);
    expect(unclear.slice(0, 20)).toEqual([]);
    expect(outcomes.refused).toBeGreaterThan(cases / 5);
    expect(1024 * (process.resourceUsage().maxRSS - before)).toBeLessThan(MOST_GROWTH);
  },
);
