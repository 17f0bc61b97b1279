/** What a built package offers to whoever installs it: entry points, values, models and limits. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { builtEntry, builtLibrary, ENTRIES } from './library.js';
import { addName, type Names } from './names.js';
import { readJson } from './records.js';

const MANIFEST_FIELDS = ['bin', 'main', 'types', 'typesVersions', 'exports'];

/** The keys that lead to a file which is there. The file's own name may change. */
function targetsOf(root: string, value: unknown): string[][] {
  if (typeof value === 'string') return existsSync(join(root, value)) ? [[]] : [];
  return Object.entries(value ?? {}).flatMap(([key, inner]) =>
    targetsOf(root, inner).map((keys) => [key, ...keys]),
  );
}

export async function exportedNames(root: string): Promise<Names> {
  const names: Names = {};
  const manifest = readJson<Record<string, unknown>>(join(root, 'package.json'));
  for (const field of MANIFEST_FIELDS) {
    for (const keys of targetsOf(root, manifest[field])) {
      const path = ['package.json', field, ...keys];
      addName(names, path.slice(0, -1).join(' '), path[path.length - 1]);
    }
  }
  for (const entry of ENTRIES) names[`${entry} values`] = Object.keys(await builtEntry<object>(root, entry));
  const { LIMITS, STUDY_NAMES, models } = await builtLibrary(root);
  names['LIMITS'] = Object.keys(LIMITS);
  names['STUDY_NAMES'] = STUDY_NAMES;
  for (const { name, target, options } of models()) {
    addName(names, `models of the ${target}`, name);
    for (const option of options) addName(names, `options of ${name}`, option.name);
  }
  return names;
}
