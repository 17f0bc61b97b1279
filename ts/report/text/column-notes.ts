/** The warnings and notes of many columns, with one line for each kind. */
import { count, plural } from '../../base/text.js';
import { type Warning, warningOf } from '../../base/warnings.js';
import type { ForecastReport } from '../../models/api/forecast-series.js';
import { seriesName } from '../../series/series.js';
import type { ColumnReport } from '../reportable.js';

const NAMED_COLUMNS = 8;

/** Groups the items of every column by kind. A group names each of its columns once. */
function groupByKind<Item>(
  reports: ColumnReport[],
  itemsOf: (report: ForecastReport) => Item[],
  kindOf: (item: Item) => string,
): { columns: string[]; items: Item[] }[] {
  const groups = new Map<string, { columns: string[]; items: Item[]; last: number }>();
  for (const [at, report] of reports.entries()) {
    for (const item of 'fit' in report ? itemsOf(report) : []) {
      const group = groups.get(kindOf(item)) ?? { columns: [], items: [], last: -1 };
      if (group.last !== at) group.columns.push(seriesName(report.input));
      group.items.push(item);
      groups.set(kindOf(item), { ...group, last: at });
    }
  }
  return [...groups.values()];
}

function summary(columns: string[], messages: string[]): string {
  if (columns.length === 1) return `${columns[0]}: ${messages.join(' ')}`;
  const more = columns.length > NAMED_COLUMNS ? ` and ${count(columns.length - NAMED_COLUMNS)} more` : '';
  const names = columns.slice(0, NAMED_COLUMNS).join(', ') + more;
  if (messages.every((message) => message === messages[0])) return `${names}: ${messages[0]}`;
  return `${plural(columns.length, 'column')} (${names}), such as ${columns[0]}: ${messages[0]}`;
}

/** One warning for each code, which names its columns. */
export function columnsWarnings(reports: ColumnReport[]): Warning[] {
  const warningsOf = ({ warnings }: ForecastReport): Warning[] => warnings ?? [];
  return groupByKind(reports, warningsOf, ({ code }) => code).map(({ columns, items }) => {
    const messages = items.map(({ message }) => message);
    return warningOf(items[0].code, summary(columns, messages));
  });
}

/** One line for all notes that differ only in their numbers and quoted names. */
export function columnsNotes(reports: ColumnReport[]): string[] {
  const notesOf = ({ input, fit }: ForecastReport): string[] => [
    ...new Set([...(input?.notes ?? []), ...fit.notes]),
  ];
  const kindOf = (note: string): string => note.replace(/"[^"]*"|-?\d[\d,.e-]*|\(first at|\(at|s\b/g, '');
  const fitted = reports.filter((report) => 'fit' in report).length;
  return groupByKind(reports, notesOf, kindOf).map(({ columns, items }) =>
    columns.length === fitted && items.every((note) => note === items[0])
      ? items[0]
      : summary(columns, items),
  );
}
