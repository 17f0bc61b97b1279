/** What `volcast forecast` prints. */
import { mean } from '../../base/math.js';
import { plural } from '../../base/text.js';
import type { Warning } from '../../base/warnings.js';
import type { FitReport } from '../../models/api/fitted.js';
import type { ForecastReport } from '../../models/api/forecast-series.js';
import type { ForecastStep, RateStep, VarianceStep } from '../../models/api/forecast.js';
import type { RiskFigure } from '../../risk/figures.js';
import type { Quantile } from '../../models/learned/run.js';
import { fitText } from './fit.js';
import {
  capitalised,
  type Column,
  figure,
  inputText,
  money,
  percent,
  sections,
  share,
  type Table,
  tableOf,
  type TitledTable,
  tableText,
  warningsText,
} from './format.js';

const KNOWN_FIELDS = [
  'step',
  'time',
  'variance',
  'volatility',
  'annualized',
  'lower',
  'upper',
  'mean',
  'rv',
  'eventFactor',
  'reportChance',
];

/** Marks the rows that are implausible, if there are any. */
function warningColumn<Row extends { warnings?: Warning[] }>(rows: Row[]): Column<Row>[] {
  return rows.some(({ warnings }) => warnings)
    ? [['Warning', ({ warnings }) => warnings?.[0].code ?? '']]
    : [];
}

function stepTable<Step extends ForecastStep>(steps: Step[], columns: Column<Step>[]): Table {
  const dated: Column<Step>[] = steps[0].time
    ? [[steps[0].time.includes('T') ? 'Time' : 'Date', (step) => step.time ?? '']]
    : [];
  const all: Column<Step>[] = [['Step', (step) => String(step.step)], ...dated, ...columns];
  return { ...tableOf(steps, [...all, ...warningColumn(steps)]), left: dated.length > 0 ? [1] : [] };
}

function rateTable(steps: RateStep[]): TitledTable {
  const columns = (['value', 'lower', 'upper'] as const).map((field): Column<RateStep> => [
    capitalised(field),
    (step) => figure(step[field], 6),
  ]);
  return { title: 'Forecast of the rate, with its interval', ...stepTable(steps, columns) };
}

export function averageVolatility({ fit, forecast }: ForecastReport): string {
  const variance = mean((forecast as VarianceStep[]).map((step) => step.variance));
  return percent(Math.sqrt(variance * fit.periodsPerYear), fit.units);
}

/** Why news raises a step, and by how much in volatility. */
function newsCell({ event, eventFactor, reportChance }: VarianceStep): string {
  if (eventFactor === undefined) return '';
  const guess = reportChance !== undefined && `${Math.round(100 * reportChance)}% chance of a jump`;
  return `${event ? 'event' : guess || 'after the event'}, ×${Math.sqrt(eventFactor).toFixed(2)}`;
}

function varianceTable(report: ForecastReport): TitledTable {
  const { units, periodsPerYear, basis } = report.fit;
  const steps = report.forecast as VarianceStep[];
  const yearly = (volatility = NaN): string => percent(volatility * Math.sqrt(periodsPerYear), units);
  const columns: Column<VarianceStep>[] = [
    ['Per period', (step) => percent(step.volatility, units)],
    ['Annualised', (step) => percent(step.annualized, units)],
  ];
  if (steps[0].lower !== undefined)
    columns.push(['Band, annualised', (step) => `${yearly(step.lower)} to ${yearly(step.upper)}`]);
  const quantilesOf = (step: VarianceStep): Quantile[] => (step['quantiles'] ?? []) as Quantile[];
  quantilesOf(steps[0]).forEach(({ level }, k) =>
    columns.push([`${share(level)} quantile to date`, (step) => yearly(quantilesOf(step)[k].volatility)]),
  );
  steps[0].regimes?.forEach((_, k) =>
    columns.push([`Regime ${k + 1}`, ({ regimes = [] }) => `${(100 * regimes[k]).toFixed(1)}%`]),
  );
  for (const [field, value] of Object.entries(steps[0])) {
    if (typeof value === 'number' && !KNOWN_FIELDS.includes(field))
      columns.push([field, (step) => figure(step[field] as number)]);
  }
  if (steps.some(newsCell)) columns.push(['News', newsCell]);
  const title = basis === 'rv' ? 'Forecast of realized volatility' : 'Volatility forecast';
  return {
    title: units === 'changes' ? `${title}, in the column's units` : title,
    ...stepTable(steps, columns),
  };
}

export function forecastTable(report: ForecastReport): TitledTable {
  return report.fit.target === 'rate' ? rateTable(report.forecast as RateStep[]) : varianceTable(report);
}

export function lossUnit({ units }: Pick<FitReport, 'units'>): string {
  return units === 'changes' ? "the column's units" : 'log return';
}

export function riskTable({ risk, fit }: { risk: RiskFigure[]; fit: Pick<FitReport, 'units'> }): TitledTable {
  const columns: Column<RiskFigure>[] = [
    ['Level', ({ level }) => share(level)],
    ['Horizon', ({ horizon }) => plural(horizon, 'period')],
    ['Value at risk', ({ valueAtRisk }) => percent(valueAtRisk, fit.units)],
    ['Expected shortfall', ({ expectedShortfall }) => percent(expectedShortfall, fit.units)],
  ];
  if (risk[0]?.amount)
    columns.push(
      ['VaR in money', ({ amount }) => money(amount?.valueAtRisk ?? NaN)],
      ['Shortfall in money', ({ amount }) => money(amount?.expectedShortfall ?? NaN)],
    );
  if (risk.some(({ extrapolated }) => extrapolated))
    columns.push(['Tail', ({ extrapolated }) => (extrapolated ? 'fitted' : 'observed')]);
  columns.push(...warningColumn(risk));
  const whose = risk[0]?.side === 'short' ? 'Risk of a short position' : 'Risk';
  return { title: `${whose}, as losses in ${lossUnit(fit)}`, ...tableOf(risk, columns), left: [] };
}

export function forecastText(report: ForecastReport): string {
  const { length } = report.forecast;
  const averaged = report.fit.target === 'variance' && length > 1;
  return sections(
    report.input && inputText(report.input),
    fitText(report.fit),
    tableText(forecastTable(report)),
    averaged && `  Over all ${length} periods: ${averageVolatility(report)} annualised`,
    report.risk.length > 0 && tableText(riskTable(report)),
    warningsText(report.warnings),
  );
}
