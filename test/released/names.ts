/** Names by their owner: the flags of a command, the options of a function, the fields at a path of a result. */
import type { Lists } from './records.js';

export type Names = Lists<string>;

export function addName(names: Names, owner: string, name: string): void {
  const list = (names[owner] ??= []);
  if (!list.includes(name)) list.push(name);
}

/** Adds the fields at every path of a value. The items of a list share the path `[]`. */
export function addFields(names: Names, path: string, value: unknown): void {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return;
  if (Array.isArray(value)) return value.forEach((item) => addFields(names, `${path}[]`, item));
  for (const [key, field] of Object.entries(value)) {
    if (field === undefined) continue;
    addName(names, path, key);
    // A model's working state is its own affair, as long as saved ones load.
    if (key !== 'state') addFields(names, `${path}.${key}`, field);
  }
}

/** Each recorded name that is gone, with its owner. New names are no loss. */
export function lostNames(found: Names, recorded: Names): string[] {
  return Object.entries(recorded).flatMap(([owner, names]) =>
    names.filter((name) => !found[owner]?.includes(name)).map((name) => `${owner}: ${name}`),
  );
}
