/** A book's risk and where it lies, and a comparison of models of covariance. */
import { plural } from '../../base/text.js';
import type { CovarianceComparison } from '../../evaluate/portfolio/compare.js';
import type { PortfolioReport } from '../../portfolio/portfolio.js';
import { chartHtml, PALETTE, trace } from '../html/chart.js';
import { correlationMap } from '../html/correlation-map.js';
import { type Content, markup } from '../html/markup.js';
import {
  card,
  finding,
  notes,
  paragraphs,
  tableCard,
  tableHtml,
  tile,
  tiles,
  type View,
  warnings,
} from '../html/parts.js';
import { breachTables } from '../text/compare.js';
import { factLines, parameterTable } from '../text/fit.js';
import { money, percent, share } from '../text/format.js';
import {
  bookRiskTable,
  bookVolatility,
  byRisk,
  covarianceLeagues,
  covarianceLegend,
  holdingsTable,
  modelLine,
  panelLine,
  replayTable,
  undiversified,
} from '../text/portfolio.js';
import { axisOf } from './common.js';

const MOST_BARS = 15;

function headline(report: PortfolioReport): Content {
  const { fit, forecast, risk } = report;
  const losses = risk
    .slice(0, 2)
    .flatMap(({ level, horizon, amount, ...loss }) =>
      (['valueAtRisk', 'expectedShortfall'] as const).map((field) =>
        tile(
          field === 'valueAtRisk' ? 'Value at risk' : 'Expected shortfall',
          amount ? money(amount[field]) : percent(loss[field], fit.units),
          `${share(level)} level, ${plural(horizon, 'period')}`,
        ),
      ),
    );
  const hint = `annualised; ${percent(undiversified(report), fit.units)} undiversified`;
  return [
    tile(
      `Volatility, ${plural(forecast.length, 'period')}`,
      percent(bookVolatility(report), fit.units),
      hint,
    ),
    losses,
  ];
}

/** Each holding's share of the risk, over its weight. */
function shareBars(report: PortfolioReport): Content {
  const held = byRisk(report).slice(0, MOST_BARS);
  const all = [0, ...held.flatMap(({ riskShare, weight }) => [riskShare, weight])];
  const [least, most] = [Math.min(...all), Math.max(...all)];
  const place = (value: number): number => (100 * (value - least)) / (most - least);
  const bar = (value: number, y: number, height: number, colour: string): Content =>
    markup`<rect class="${colour}" x="${place(Math.min(0, value)).toFixed(2)}%" width="${Math.abs(place(value) - place(0)).toFixed(2)}%" y="${y}" height="${height}"/>`;
  const rows = held.map(
    ({ asset, riskShare, weight }) =>
      markup`<span>${asset}</span><svg height="18" aria-hidden="true">${bar(riskShare, 1, 11, 'blue')}${bar(weight, 13, 4, 'grey')}</svg><span>${(100 * riskShare).toFixed(1)}%</span>`,
  );
  return markup`<div class="bars">${rows}</div>`;
}

export function portfolioView(report: PortfolioReport): View {
  const { input, fit, holdings, correlation, correlationPath: path, worstDays } = report;
  const parameters = parameterTable(fit);
  const map = correlationMap(
    holdings.map(({ asset }) => asset),
    correlation,
  );
  const pathChart = (): Content =>
    chartHtml({
      x: axisOf(path.map(({ time, row }) => time ?? row)),
      y: { label: 'Correlation' },
      traces: [
        trace(
          'Mean of all pairs, over the last 63 rows',
          path.map((point) => point.correlation),
          'blue',
        ),
      ],
    });
  return {
    title: 'Portfolio risk',
    subtitle: input && panelLine(input),
    body: [
      warnings(report.warnings),
      tiles(headline(report)),
      notes([...(input?.notes ?? []), ...fit.notes]),
      card(
        {
          title: 'Where the risk lies',
          caption: 'Shares of variance in blue, over weights in grey. A hedge has a negative share.',
          half: true,
        },
        shareBars(report),
      ),
      card(
        {
          title: 'Forecast correlations',
          caption: 'In clustered order. Blue is positive, and orange negative.',
          half: true,
        },
        map,
      ),
      path.length > 1 && card({ title: 'Correlation through time' }, pathChart()),
      tableCard(bookRiskTable(report)),
      tableCard(holdingsTable(report), { half: true }),
      worstDays.length > 0 && tableCard(replayTable(report), { half: true }),
      card(
        { title: modelLine(report) },
        parameters.rows.length > 0 && tableHtml(parameters, 'Parameters'),
        paragraphs(factLines(fit)),
      ),
    ],
  };
}

function leastVarianceCard({ forecasts = [], horizons, results, against }: CovarianceComparison): Content {
  const pathOf = (model: string): typeof forecasts =>
    forecasts.filter((row) => row.model === model && row.horizon === horizons[0]);
  const models = [...new Set(results.map(({ model }) => model))].slice(0, PALETTE.length);
  const traces = models.map((model, i) => {
    let total = 0;
    return trace(
      model,
      pathOf(model).map(({ minVariance }) => Math.sqrt((total += horizons[0] * minVariance))),
      PALETTE[i],
    );
  });
  const x = pathOf(against).map(({ origin }) => origin);
  const heading = { title: 'The minimum-variance portfolios', caption: 'A lower line chose calmer weights.' };
  return (
    x.length > 1 &&
    card(
      heading,
      chartHtml({ x: axisOf(x), y: { label: 'Root of the summed squared returns', fromZero: true }, traces }),
    )
  );
}

export function covarianceView(comparison: CovarianceComparison): View {
  const { input, errors, verdict } = comparison;
  return {
    title: 'Comparison of covariance models',
    subtitle: input && panelLine(input),
    body: [
      finding([verdict]),
      warnings(comparison.warnings),
      notes([...(input?.notes ?? []), ...comparison.notes, ...errors.map(({ message }) => message)]),
      covarianceLeagues(comparison).map((table, i) =>
        tableCard(table, { caption: i === 0 ? covarianceLegend(comparison) : undefined }),
      ),
      leastVarianceCard(comparison),
      breachTables(comparison).map((table) => tableCard(table, { caption: 'A small p rejects the model.' })),
    ],
  };
}
