/** The library under examination: the source in a test, or a built package. */
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as main from '../../ts/index.js';
import type * as learn from '../../ts/learn.js';

export const ENTRIES = ['index', 'learn', 'stats'];

export type Library = typeof main & typeof learn;

export async function sourceLibrary(): Promise<Library> {
  return { ...(await import('../../ts/index.js')), ...(await import('../../ts/learn.js')) };
}

export function builtEntry<Exports>(root: string, entry: string): Promise<Exports> {
  return import(pathToFileURL(resolve(root, `dist/node/${entry}.js`)).href);
}

export async function builtLibrary(root: string): Promise<Library> {
  return {
    ...(await builtEntry<typeof main>(root, 'index')),
    ...(await builtEntry<typeof learn>(root, 'learn')),
  };
}
