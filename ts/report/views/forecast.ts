/** A forecast with its past, its risk figures and its fit. */
import { plural } from '../../base/text.js';
import type { RunOptions } from '../../engine/context.js';
import type { RateStep, VarianceStep } from '../../models/api/forecast.js';
import { type Series, toPercent } from '../../series/series.js';
import { detailOf } from '../text/details.js';
import { factLines, headingLines, modelLabel, parameterTable } from '../text/fit.js';
import { averageVolatility, forecastTable, riskTable } from '../text/forecast.js';
import { chartHtml } from '../html/chart.js';
import type { Content } from '../html/markup.js';
import { card, notes, paragraphs, tableCard, tableHtml, tiles, type View, warnings } from '../html/parts.js';
import { figure, percent, share } from '../text/format.js';
import { breachChart, inputLine } from './common.js';
import { forecastChart, type Result, withBands, yAxisOf } from './forecast-chart.js';
import { type Past, pastOf } from './past.js';

function headline(result: Result): Content {
  const { fit, forecast: steps, risk } = result;
  if (fit.target === 'rate') {
    const ends = [...new Set([steps[0], steps[steps.length - 1]])] as RateStep[];
    return tiles(
      ends.map(({ step, time, value, lower, upper }) => ({
        label: `${plural(step, 'step')} ahead${time ? `, ${time}` : ''}`,
        value: figure(value, 6),
        hint: `${figure(lower, 6)} to ${figure(upper, 6)}`,
      })),
    );
  }
  const [loss] = risk;
  const hint = 'volatility, annualised';
  const tail = loss && `${share(loss.level)} level, ${plural(loss.horizon, 'period')}`;
  return tiles([
    { label: 'Next period', value: percent((steps[0] as VarianceStep).annualized, fit.units), hint },
    steps.length > 1 && {
      label: `Next ${plural(steps.length, 'period')}`,
      value: averageVolatility(result),
      hint,
    },
    fit.longRun && { label: 'Long run', value: percent(fit.longRun.annualized, fit.units), hint },
    loss && { label: 'Value at risk', value: percent(loss.valueAtRisk, fit.units), hint: tail },
    loss && { label: 'Expected shortfall', value: percent(loss.expectedShortfall, fit.units), hint: tail },
  ]);
}

/** The next period's value at risk, in standard deviations, is applied to each past row's volatility. */
function breachCard({ fit, forecast: steps, risk }: Result, { rows, x, conditional }: Past): Content {
  const next = risk.find(({ horizon }) => horizon === 1);
  if (!next || !conditional || !rows.returns) return false;
  const { mean = 0, volatility } = steps[0] as VarianceStep;
  const deviations = (next.valueAtRisk + mean) / volatility;
  const factor = toPercent(fit.units);
  const returns = Array.from(rows.returns, (value) => factor * value);
  const limits = returns.map(
    (value, i) => factor * (deviations * conditional.volatility[i] + conditional.residuals[i]) - value,
  );
  const caption =
    'In sample: the parameters were fitted on these rows. A comparison tests them out of sample.';
  return card({ title: 'Breaches of value at risk', caption }, breachChart(x, returns, limits, next.level));
}

function fitCard({ fit }: Result): Content {
  const [title, caption] = headingLines(fit);
  const parameters = parameterTable(fit);
  const details = Object.entries(fit.details ?? {}).map(detailOf);
  return card(
    { title, caption, half: true },
    parameters.rows.length > 0 && tableHtml(parameters, 'Parameters'),
    paragraphs(factLines(fit)),
    details.map(({ title, lines = [], cells }) => [
      paragraphs([title, ...lines]),
      cells && tableHtml(cells, title),
    ]),
  );
}

export async function forecastView(
  given: Result,
  series: Series | undefined,
  run: RunOptions,
): Promise<View> {
  const result = await withBands(given, run);
  const { input, fit, model, risk } = result;
  const past = series && (await pastOf(fit, model, series, run));
  const subject = fit.target === 'rate' ? 'Rate' : 'Volatility';
  return {
    title: `${subject} forecast`,
    subtitle: inputLine(input),
    body: [
      warnings(result.warnings),
      headline(result),
      notes([...(input?.notes ?? []), ...fit.notes]),
      card({ title: `${subject} forecast by ${modelLabel(fit)}` }, forecastChart(result, past)),
      past &&
        card(
          { title: 'The whole sample' },
          chartHtml({ x: past.x, y: yAxisOf(result), traces: past.traces }),
        ),
      past && breachCard(result, past),
      tableCard(forecastTable(result), { title: 'Step by step', half: true }),
      fitCard(result),
      // The tiles already show the first.
      risk.length > 1 && tableCard(riskTable(result)),
    ],
  };
}
