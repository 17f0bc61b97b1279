/** Any list of results as CSV. */
import { type Cell, csvLine } from '../base/csv.js';

/** One line for each record, and one column for each field that holds a number or text in any of them. */
export function recordsCsv(records: readonly object[]): string {
  const rows = records.map(
    (record) =>
      new Map<string, Cell>(
        Object.entries(record).filter(([, value]) => ['string', 'number'].includes(typeof value)),
      ),
  );
  const columns = [...new Set(rows.flatMap((row) => [...row.keys()]))];
  return csvLine(columns) + rows.map((row) => csvLine(columns.map((name) => row.get(name)))).join('');
}
