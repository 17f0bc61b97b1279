/** The stocks of the market data, and which of them are kept from `auto`'s tuning. The split was fixed before any trial. */
import { readdirSync } from 'node:fs';
import { dataPath } from '../lib/package.js';

/** Stocks are tested from this day on, and no row from then on is pooled. */
export const FIRST_TESTED = '2017-01-01';

/** Every third stock of a folder, in alphabetical order, is in the test set. */
export function stocksIn(folder: 'bars' | 'realized', set: 'tuning' | 'test'): string[] {
  return readdirSync(dataPath(`data/stocks/${folder}`))
    .map((file) => file.replace('.csv.gz', ''))
    .sort()
    .filter((_, i) => (i % 3 === 2) === (set === 'test'));
}
