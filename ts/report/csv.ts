/** Results as CSV. */
import { type Cell, csvLine } from '../base/csv.js';
import type { Warning } from '../base/warnings.js';
import type { Comparison } from '../evaluate/comparison.js';
import type { ForecastReport } from '../models/api/forecast-series.js';
import type { ForecastStep, VarianceStep } from '../models/api/forecast.js';
import type { Quantile } from '../models/learned/run.js';
import { seriesName } from '../series/series.js';
import type { ColumnReport } from './reportable.js';

/** One line for each record, and one column for each field that holds a number or text in any of them. The `last` columns are always there. */
export function recordsCsv(records: readonly object[], last: readonly string[] = []): string {
  const rows = records.map(
    (record) =>
      new Map<string, Cell>(
        Object.entries(record).filter(([, value]) => ['string', 'number'].includes(typeof value)),
      ),
  );
  const found = new Set(rows.flatMap((row) => [...row.keys()]));
  const columns = [...[...found].filter((name) => !last.includes(name)), ...last];
  return csvLine(columns) + rows.map((row) => csvLine(columns.map((name) => row.get(name)))).join('');
}

/** A step with a field for each regime and each quantile, and with the codes of its own and its series' warnings. */
function flatStep(step: ForecastStep, ofSeries: Warning[] = []): object {
  const { regimes = [], quantiles = [], warnings = [], ...plain } = step as VarianceStep;
  const fields = [
    ...Object.entries(plain).map(([name, value]) => [
      name,
      typeof value === 'boolean' ? String(value) : value,
    ]),
    ...regimes.map((chance, k) => [`regimes_${k + 1}`, chance]),
    ...(quantiles as Quantile[]).flatMap(({ level, variance, volatility }) => [
      [`quantiles_${level}_variance`, variance],
      [`quantiles_${level}_volatility`, volatility],
    ]),
  ];
  return {
    ...Object.fromEntries(fields),
    warnings: [...new Set([...warnings, ...ofSeries].map(({ code }) => code))].join(' '),
  };
}

/** The steps of a forecast, or of many, under the JSON's names. A series that failed has one line, with its error. */
export function stepsCsv(result: ForecastReport | readonly ColumnReport[]): string {
  if ('forecast' in result)
    return recordsCsv(
      result.forecast.map((step) => flatStep(step, result.warnings)),
      ['warnings'],
    );
  const records = result.flatMap((report): object[] => {
    const series = seriesName(report.input);
    return 'error' in report
      ? [{ series, error_code: report.error.code, error_message: report.error.message }]
      : report.forecast.map((step) => ({ series, ...flatStep(step, report.warnings) }));
  });
  return recordsCsv(records, ['warnings', 'error_code', 'error_message']);
}

/**
 * Every forecast of a comparison as CSV at full precision: what `--forecasts` writes.
 *
 * @example
 * const csv = forecastsCsv(await compare(['garch', 'ewma'], series));
 */
export function forecastsCsv({ forecasts }: Comparison): string {
  const columns = ['model', 'origin', 'horizon', 'forecast', 'actual'] as const;
  return csvLine(columns) + forecasts.map((row) => csvLine(columns.map((name) => row[name]))).join('');
}
