/** Real data for tests: the series that ships with vega-datasets, and the larger set behind VOLCAST_DATA. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { type ReadOptions, readSeries } from '../../ts/index.js';

export const SP500_FILE = 'node_modules/vega-datasets/data/sp500-2000.csv';
export const sp500 = () => readSeries(readFileSync(SP500_FILE));

const root = process.env.VOLCAST_DATA;

/** A test that skips, visibly, when VOLCAST_DATA is not set. */
export const testWithData = test.skipIf(!root);

/** For example `dataPath('data/daily/sp500.csv')`. */
export const dataPath = (path: string) => join(root ?? '', path);
export const readData = (path: string, options?: ReadOptions) =>
  readSeries(readFileSync(dataPath(path)), options);

/** The output of scripts/reference/NAME.py. */
export const reference = (name: string) => JSON.parse(readFileSync(`test/reference/${name}.json`, 'utf8'));
