/** The public way to an HTML report. The charts load only when it is called. */
import type { Reportable, ReportOptions } from './reportable.js';

/**
 * A result as one HTML document with its charts: what `--report` writes. It needs no other file and no
 * network, and text from the data stays text. Throws for anything that is not a result of volcast.
 *
 * @example
 * const result = await forecastSeries(series, { horizon: 20, bands: 0.9 });
 * await writeFile('forecast.html', await renderReport(result, { series }));
 */
export async function renderReport(result: Reportable, options?: ReportOptions): Promise<string> {
  return (await import('./html/document.js')).documentOf(result, options);
}
