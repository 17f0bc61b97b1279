/** What is kept of a release: named lists, one to a line, so that a change to one is a change to one line. */
import { readFileSync } from 'node:fs';

export type Lists<Item> = Record<string, Item[]>;

export function readJson<Value>(path: string): Value {
  return JSON.parse(readFileSync(path, 'utf8'));
}

export function formatLists(lists: Lists<unknown>): string {
  const lines = Object.entries(lists).map(
    ([name, items]) => `  ${JSON.stringify(name)}: [${items.map((item) => JSON.stringify(item)).join(', ')}]`,
  );
  return `{\n${lines.join(',\n')}\n}\n`;
}
