/** What `volcast forecast` prints for the columns of a wide file. */
import { count } from '../../base/text.js';
import type { ForecastReport } from '../../models/api/forecast-series.js';
import type { RateStep, VarianceStep } from '../../models/api/forecast.js';
import { seriesName } from '../../series/series.js';
import type { ColumnReport } from '../reportable.js';
import { columnsWarnings } from './column-notes.js';
import { modelLabel } from './fit.js';
import { averageVolatility, lossUnit } from './forecast.js';
import {
  ABSENT,
  type Column,
  figure,
  fixed,
  money,
  percent,
  sections,
  share,
  type TitledTable,
  tableText,
  warningsText,
} from './format.js';

/** One line for each series of a wide file. */
export function columnsTable(reports: ColumnReport[]): TitledTable | undefined {
  const first = reports.find((report) => 'fit' in report);
  if (!first) return undefined;
  const { length } = first.forecast;
  const isRate = first.fit.target === 'rate';
  const figures: Column<ForecastReport>[] = isRate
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
        ...first.risk.flatMap(({ level, horizon, amount }, i): Column<ForecastReport>[] =>
          amount
            ? [
                [
                  `In money ${share(level)}, ${horizon}`,
                  ({ risk }) => (risk[i]?.amount ? money(risk[i].amount.valueAtRisk) : ABSENT),
                ],
              ]
            : [],
        ),
      ];
  if (reports.some((report) => 'fit' in report && report.warnings?.length))
    figures.push(['Warnings', ({ warnings }) => [...new Set(warnings.map(({ code }) => code))].join(' ')]);
  const rows = reports.map((report) => [
    seriesName(report.input),
    ...('fit' in report
      ? [report.fit.status, count(report.fit.observations), ...figures.map(([, cell]) => cell(report))]
      : ['error', ABSENT, ...figures.map(() => ABSENT)]),
  ]);
  const unit = isRate
    ? ''
    : `. Volatility is annualised; value at risk (level, periods) is a ${first.risk[0]?.side ? "short position's " : ''}loss in ${lossUnit(first.fit)}`;
  const header = [
    first.input?.symbol === undefined ? 'Column' : 'Symbol',
    'Status',
    'Rows',
    ...figures.map(([title]) => title),
  ];
  return { title: `Model ${modelLabel(first.fit)}${unit}.`, header, rows, left: [0, 1] };
}

export function columnsText(reports: ColumnReport[]): string {
  const found = columnsTable(reports);
  return found
    ? sections(tableText(found), warningsText(columnsWarnings(reports)))
    : 'No column could be forecast.';
}
