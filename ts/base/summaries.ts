/** The warnings and notes of many series, with one line for each kind. */
import { count, plural } from './text.js';
import { type Warning, warningOf } from './warnings.js';

const NAMED = 8;

/** What was said of each series, by its name. */
export type ByName<Item> = [name: string, items: readonly Item[]][];

/** The first few names, and how many more there are. */
export function someNames(names: readonly string[]): string {
  return (
    names.slice(0, NAMED).join(', ') +
    (names.length > NAMED ? ` and ${count(names.length - NAMED)} more` : '')
  );
}

/** Groups the items of every series by kind. A group names each of its series once. */
function groupByKind<Item>(
  all: ByName<Item>,
  kindOf: (item: Item) => string,
): { names: string[]; items: Item[] }[] {
  const groups = new Map<string, { names: string[]; items: Item[]; last: number }>();
  for (const [at, [name, items]] of all.entries()) {
    for (const item of items) {
      const group = groups.get(kindOf(item)) ?? { names: [], items: [], last: -1 };
      if (group.last !== at) group.names.push(name);
      group.items.push(item);
      groups.set(kindOf(item), { ...group, last: at });
    }
  }
  return [...groups.values()];
}

function summary(names: string[], messages: string[], noun: string): string {
  if (names.length === 1) return `${names[0]}: ${messages.join(' ')}`;
  if (messages.every((message) => message === messages[0])) return `${someNames(names)}: ${messages[0]}`;
  return `${plural(names.length, noun)} (${someNames(names)}), such as ${names[0]}: ${messages[0]}`;
}

/** One warning for each code, which names its series. `noun` says what they are. */
export function summedWarnings(all: ByName<Warning>, noun: string): Warning[] {
  return groupByKind(all, ({ code }) => code).map(({ names, items }) => {
    const messages = items.map(({ message }) => message);
    return warningOf(items[0].code, summary(names, messages, noun));
  });
}

/** One line for all notes that differ only in their numbers and quoted names. */
export function summedNotes(all: ByName<string>, noun: string): string[] {
  const kindOf = (note: string): string => note.replace(/"[^"]*"|-?\d[\d,.e-]*|\(first at|\(at|s\b/g, '');
  return groupByKind(all, kindOf).map(({ names, items }) =>
    names.length === all.length && items.every((note) => note === items[0])
      ? items[0]
      : summary(names, items, noun),
  );
}
