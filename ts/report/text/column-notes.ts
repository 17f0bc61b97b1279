/** The warnings and notes of many columns, with one line for each kind. */
import { type ByName, summedNotes, summedWarnings } from '../../base/summaries.js';
import type { Warning } from '../../base/warnings.js';
import type { ForecastReport } from '../../models/api/forecast-series.js';
import { seriesName } from '../../series/series.js';
import type { ColumnReport } from '../reportable.js';

function byColumn<Item>(reports: ColumnReport[], itemsOf: (report: ForecastReport) => Item[]): ByName<Item> {
  return reports
    .filter((report) => 'fit' in report)
    .map((report) => [seriesName(report.input), itemsOf(report)]);
}

export function columnsWarnings(reports: ColumnReport[]): Warning[] {
  return summedWarnings(
    byColumn(reports, ({ warnings }) => warnings ?? []),
    'column',
  );
}

export function columnsNotes(reports: ColumnReport[]): string[] {
  return summedNotes(
    byColumn(reports, ({ input, fit }) => [...new Set([...(input?.notes ?? []), ...fit.notes])]),
    'column',
  );
}
