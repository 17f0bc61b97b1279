/** The forecasts of a wide file: one table, and a chart for each column. */
import { plural } from '../../base/text.js';
import type { RunOptions } from '../../engine/context.js';
import { type Series, seriesName } from '../../series/series.js';
import type { ColumnReport } from '../reportable.js';
import { columnsNotes, columnsWarnings } from '../text/column-notes.js';
import { columnsTable } from '../text/columns.js';
import type { Content } from '../html/markup.js';
import { card, notes, tableCard, type View, warnings } from '../html/parts.js';
import { forecastChart, withBands } from './forecast-chart.js';
import { pastOf } from './past.js';

const MOST_CHARTS = 40;

export async function columnsView(
  reports: ColumnReport[],
  series: readonly Series[],
  run: RunOptions,
): Promise<View> {
  const fitted = reports.filter((report) => 'fit' in report);
  const charts: Content[] = [];
  for (const report of fitted.slice(0, MOST_CHARTS)) {
    const result = await withBands(report, run);
    const title = seriesName(result.input);
    const own = series.find(({ input }) => seriesName(input) === title);
    const past = own && (await pastOf(result.fit, result.model, own, run));
    charts.push(card({ title, half: true }, forecastChart(result, past)));
  }
  const errors = reports.flatMap((report) =>
    'error' in report ? `${report.input.column}: ${report.error.message}` : [],
  );
  const remarks = [...errors, ...columnsNotes(reports)];
  if (fitted.length > MOST_CHARTS) remarks.unshift(`Only the first ${MOST_CHARTS} columns have a chart.`);
  const summary = columnsTable(reports);
  return {
    title: 'Forecasts',
    subtitle: plural(reports.length, 'column'),
    body: [
      warnings(columnsWarnings(reports)),
      summary && tableCard(summary, { title: 'Summary', caption: summary.title }),
      charts,
      notes(remarks),
    ],
  };
}
