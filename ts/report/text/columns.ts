/** What `volcast forecast` prints for the columns of a wide file. */
import { count } from '../../base/text.js';
import type { Warning } from '../../base/warnings.js';
import type { ForecastReport } from '../../models/api/forecast-series.js';
import type { RateStep, VarianceStep } from '../../models/api/forecast.js';
import { modelLabel } from './fit.js';
import { averageVolatility } from './forecast.js';
import {
  ABSENT,
  type Column,
  figure,
  fixed,
  percent,
  sections,
  share,
  type TitledTable,
  titledText,
} from './format.js';
import { summarizeNotes, summarizeWarnings, warningsText } from './warnings.js';

export type ColumnReport =
  ForecastReport | { input: { column: string }; error: { code: string; message: string } };

/** One line for each series of a wide file. */
export function columnsTable(reports: ColumnReport[]): TitledTable | undefined {
  const first = reports.find((report) => 'fit' in report);
  if (!first) return undefined;
  const { length } = first.forecast;
  const figures: Column<ForecastReport>[] =
    first.fit.target === 'rate'
      ? [
          ['Next', ({ forecast }) => figure((forecast[0] as RateStep).value, 6)],
          [`At step ${length}`, ({ forecast }) => figure((forecast[length - 1] as RateStep).value, 6)],
        ]
      : [
          ['Next', ({ fit, forecast }) => percent((forecast[0] as VarianceStep).annualized, fit.units)],
          [`Next ${length}`, averageVolatility],
          ['Long run', ({ fit }) => (fit.longRun ? percent(fit.longRun.annualized, fit.units) : ABSENT)],
          ['Persistence', ({ fit }) => fixed(fit.persistence, 4)],
          ...first.risk.map(({ level, horizon }, i): Column<ForecastReport> => [
            `VaR ${share(level)}, ${horizon}`,
            ({ fit, risk }) => (risk[i] ? percent(risk[i].valueAtRisk, fit.units) : ABSENT),
          ]),
        ];
  if (reports.some((report) => 'fit' in report && report.warnings?.length))
    figures.push(['Warnings', ({ warnings }) => [...new Set(warnings.map(({ code }) => code))].join(' ')]);
  const rows = reports.map((report) => [
    report.input?.column ?? '',
    ...('fit' in report
      ? [report.fit.status, count(report.fit.observations), ...figures.map(([, cell]) => cell(report))]
      : ['error', ABSENT, ...figures.map(() => ABSENT)]),
  ]);
  const unit =
    first.fit.target === 'rate'
      ? ''
      : '. Volatility is annualised; value at risk (level, periods) is a loss in log return';
  const header = ['Column', 'Status', 'Rows', ...figures.map(([title]) => title)];
  return { title: `Model ${modelLabel(first.fit)}${unit}.`, header, rows, left: [0, 1] };
}

function byColumn<Item>(
  reports: ColumnReport[],
  items: (report: ForecastReport) => Item[],
): [string, Item[]][] {
  return reports.flatMap((report) => ('fit' in report ? [[report.input?.column ?? '', items(report)]] : []));
}

/** One warning for each code among the columns. */
export function columnsWarnings(reports: ColumnReport[]): Warning[] {
  return summarizeWarnings(byColumn(reports, ({ warnings }) => warnings ?? []));
}

/** One note for each kind among the columns. */
export function columnsNotes(reports: ColumnReport[]): string[] {
  return summarizeNotes(
    byColumn(reports, ({ input, fit }) => [...new Set([...(input?.notes ?? []), ...fit.notes])]),
  );
}

export function columnsText(reports: ColumnReport[]): string {
  const found = columnsTable(reports);
  return found
    ? sections(titledText(found), warningsText(columnsWarnings(reports)))
    : 'No column could be forecast.';
}
