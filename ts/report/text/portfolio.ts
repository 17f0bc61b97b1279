/** What `volcast portfolio` and a comparison of covariances print. */
import { mean, sum } from '../../base/math.js';
import { count, plural } from '../../base/text.js';
import type { CovarianceComparison } from '../../evaluate/portfolio/compare.js';
import type { CovarianceResult } from '../../evaluate/portfolio/league.js';
import type { ReplayedDay } from '../../portfolio/past.js';
import type { Holding, PortfolioReport } from '../../portfolio/portfolio.js';
import type { PanelInput } from '../../series/panel.js';
import { breachTables } from './compare.js';
import { factLines, parameterTable, STATUS } from './fit.js';
import { riskTable } from './forecast.js';
import {
  type Column,
  fixed,
  money,
  percent,
  sections,
  share,
  tableOf,
  tableText,
  type TitledTable,
  warningsText,
  wrap,
} from './format.js';

/** The terminal shows so many holdings. */
const MOST_HOLDINGS = 25;

export function panelLine({ assets, first, last }: PanelInput): string {
  return `${plural(assets, 'asset')}, ${first ? `${first} to ${last}` : 'undated'}`;
}

export function modelLine({ fit }: PortfolioReport): string {
  return `Model ${fit.model}, fitted on ${count(fit.observations)} rows of ${plural(fit.assets.length, 'asset')}: ${STATUS[fit.status]}`;
}

/** The book's volatility over all the steps, for a year. */
export function bookVolatility({ forecast, fit }: PortfolioReport): number {
  return Math.sqrt(fit.periodsPerYear * mean(forecast.map(({ variance }) => variance)));
}

/** What the holdings' volatilities would add up to if they all moved as one. */
export function undiversified({ holdings }: PortfolioReport): number {
  return sum(holdings.map(({ weight, annualized }) => Math.abs(weight) * annualized));
}

/** What is held, from the largest share of risk to the smallest in size. */
export function byRisk({ holdings }: PortfolioReport): Holding[] {
  return holdings
    .filter(({ weight }) => weight !== 0)
    .sort((a, b) => Math.abs(b.riskShare) - Math.abs(a.riskShare));
}

export function holdingsTable(report: PortfolioReport, most = Infinity): TitledTable {
  const held = byRisk(report);
  const inMoney: Column<Holding>[] = report.value ? [['Value', ({ value = 0 }) => money(value)]] : [];
  const table = tableOf(held.slice(0, most), [
    ['Asset', ({ asset }) => asset],
    ...inMoney,
    ['Weight', ({ weight }) => `${fixed(100 * weight, 1)}%`],
    ['Volatility', ({ annualized }) => percent(annualized, report.fit.units)],
    ['Share of risk', ({ riskShare }) => `${fixed(100 * riskShare, 1)}%`],
  ]);
  const rest = held.slice(most);
  const title =
    rest.length > 0
      ? `The ${most} largest shares of risk; ${count(rest.length)} more holdings carry ${fixed(100 * sum(rest.map(({ riskShare }) => riskShare)), 1)}%`
      : 'Holdings';
  return { title, ...table };
}

export function bookRiskTable(report: PortfolioReport): TitledTable {
  return {
    ...riskTable(report),
    title: report.value ? `Risk, as losses on ${money(report.value)}` : 'Risk, as losses in log return',
  };
}

export function replayTable({ worstDays, value, fit }: PortfolioReport): TitledTable {
  const inMoney: Column<ReplayedDay>[] = value ? [['In money', ({ amount = 0 }) => money(amount)]] : [];
  const table = tableOf(worstDays, [
    ['When', ({ time, rowsAgo }) => time ?? `${plural(rowsAgo, 'row')} ago`],
    ['Loss', ({ loss, estimated }) => `${estimated ? 'about ' : ''}${percent(loss, fit.units)}`],
    ...inMoney,
    ['Lost most', ({ worst }) => worst],
  ]);
  return {
    title: "The worst past periods, replayed on today's book",
    ...table,
    left: [0, table.header.length - 1],
  };
}

export function portfolioText(report: PortfolioReport): string {
  const { input, fit, forecast, worstDays } = report;
  const [parameters, yearly] = [parameterTable(fit), (value: number): string => percent(value, fit.units)];
  const next = `Next period${forecast[0].time ? `, ${forecast[0].time}` : ''}: ${yearly(forecast[0].annualized)}`;
  const whole = `Over ${plural(forecast.length, 'period')}: ${yearly(bookVolatility(report))}, against ${yearly(undiversified(report))} with no diversification`;
  return sections(
    input && `Read ${panelLine(input)}`,
    modelLine(report),
    parameters.rows.length > 0 && tableText(parameters),
    factLines(fit)
      .map((line) => `  ${line}`)
      .join('\n'),
    ['Volatility of the book, annualised', next, whole].join('\n  '),
    tableText(bookRiskTable(report)),
    tableText(holdingsTable(report, MOST_HOLDINGS)),
    worstDays.length > 0 && tableText(replayTable(report)),
    warningsText(report.warnings),
  );
}

type Summary = Omit<CovarianceComparison, 'forecasts'>;

export function covarianceLeagues({ results, horizons, units }: Summary): TitledTable[] {
  return horizons.map((horizon) => {
    const own = results.filter((result) => result.horizon === horizon).sort((a, b) => a.rank - b.rank);
    const cell =
      (criterion: keyof CovarianceResult['losses'], shown: (loss: number) => string) =>
      ({ losses, ranks, mcs }: CovarianceResult): string =>
        `${shown(losses[criterion])} (${ranks[criterion]})${mcs?.[criterion].included ? '*' : ' '}`;
    const table = tableOf(own, [
      ['Model', ({ model }) => model],
      [
        'Matrix loss',
        cell('matrix', (loss) => (Math.abs(loss) < 1e4 ? fixed(loss, 4) : loss.toExponential(2))),
      ],
      ['Least variance', cell('minVariance', (loss) => percent(loss, units))],
      ["Book's QLIKE", cell('qlike', (loss) => fixed(loss, 4))],
      ['Seconds', ({ seconds }) => seconds.toFixed(2)],
    ]);
    return { title: `${plural(horizon, 'step')} ahead, ${plural(own[0].origins, 'forecast')}`, ...table };
  });
}

export function covarianceLegend({ test, refit, window, confidence }: Summary): string {
  const design = `The last ${plural(test, 'row')} were forecast, with a fit every ${count(refit)} on ${window ? `the latest ${count(window)}` : 'all earlier rows'}.`;
  const least =
    '"Least variance" is the annual volatility of the minimum-variance portfolio that the model chose.';
  return `${design} Lower is better, and ranks are in brackets. ${least} A * marks the ${share(confidence)} model confidence set.`;
}

export function covarianceText(summary: Summary): string {
  return sections(
    summary.input && `Read ${panelLine(summary.input)}`,
    ...covarianceLeagues(summary).map(tableText),
    ...breachTables(summary).map((table) =>
      tableText({ ...table, title: `${table.title}; a small p rejects the model` }),
    ),
    wrap(covarianceLegend(summary)),
    warningsText(summary.warnings),
    wrap(summary.verdict),
  );
}
