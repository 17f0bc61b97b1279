/** The built library, and the market data that scripts and benchmarks run it on. */
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ReadOptions, Series } from '../../ts/index.js';
import { stop } from './shell.js';

/** The built package, as users get it. */
export function built<Entry = typeof import('../../ts/index.js')>(
  entry = 'index',
  root = '.',
): Promise<Entry> {
  return import(pathToFileURL(resolve(root, `dist/node/${entry}.js`)).href);
}

export function dataPath(path: string): string {
  const file = join(process.env['VOLCAST_DATA'] ?? '../shared', path);
  return existsSync(file) ? file : stop(`This needs ${path}. Set VOLCAST_DATA to the folder that holds it.`);
}

/** Reads a series of the market data, by its path under data/. */
export async function readData(path: string, options?: ReadOptions): Promise<Series> {
  return (await built()).readSeries(readFileSync(dataPath(`data/${path}`)), options);
}
