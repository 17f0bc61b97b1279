/** Warnings and notes as lines of text, for one series or for many. */
import { count, plural } from '../../base/text.js';
import { type Warning, warningOf } from '../../base/warnings.js';
import { wrap } from './format.js';

const NAMED_COLUMNS = 8;

/** A block to print beside the figures. Results that release 0.1 wrote have no warnings. */
export function warningsText(warnings: readonly Warning[] = []): string | false {
  const lines = warnings.map(({ code, message }) =>
    wrap(`Warning ${code}: ${message}`).replaceAll('\n', '\n  '),
  );
  return lines.length > 0 && lines.join('\n');
}

function listed(columns: string[]): string {
  const more = columns.length > NAMED_COLUMNS ? ` and ${count(columns.length - NAMED_COLUMNS)} more` : '';
  return columns.slice(0, NAMED_COLUMNS).join(', ') + more;
}

/** The items of many columns, gathered by `kindOf`. Each column counts once in a kind. */
function gathered<Item>(
  columns: [column: string, items: readonly Item[]][],
  kindOf: (item: Item) => string,
): { columns: string[]; items: Item[] }[] {
  const kinds = new Map<string, { columns: string[]; items: Item[]; last: number }>();
  columns.forEach(([column, items], at) => {
    for (const item of items) {
      const kind = kinds.get(kindOf(item)) ?? { columns: [], items: [], last: -1 };
      if (kind.last !== at) kind.columns.push(column);
      kind.items.push(item);
      kinds.set(kindOf(item), { ...kind, last: at });
    }
  });
  return [...kinds.values()];
}

function summary(columns: string[], messages: string[]): string {
  if (columns.length === 1) return `${columns[0]}: ${messages.join(' ')}`;
  if (messages.every((message) => message === messages[0])) return `${listed(columns)}: ${messages[0]}`;
  return `${plural(columns.length, 'column')} (${listed(columns)}), such as ${columns[0]}: ${messages[0]}`;
}

/** One warning for each code, which names its columns. */
export function summarizeWarnings(columns: [string, readonly Warning[]][]): Warning[] {
  return gathered(columns, ({ code }) => code).map(({ columns: names, items }) =>
    warningOf(
      items[0].code,
      summary(
        names,
        items.map(({ message }) => message),
      ),
    ),
  );
}

/** One line for all notes that differ only in their numbers and quoted names. */
export function summarizeNotes(columns: [string, readonly string[]][]): string[] {
  const kindOf = (note: string): string => note.replace(/"[^"]*"|-?\d[\d,.e-]*|\(first at|\(at|s\b/g, '');
  return gathered(columns, kindOf).map(({ columns: names, items }) =>
    names.length === columns.length && items.every((note) => note === items[0])
      ? items[0]
      : summary(names, items),
  );
}
