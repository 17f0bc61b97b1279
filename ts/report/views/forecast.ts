/** A forecast with its past, its risk figures and its fit. */
import { plural } from '../../base/text.js';
import type { RunOptions } from '../../engine/context.js';
import type { RateStep, VarianceStep } from '../../models/api/forecast.js';
import { type Series, toPercent } from '../../series/series.js';
import { detailOf } from '../text/details.js';
import { factLines, headingLines, modelLabel, parameterTable, shownDetails } from '../text/fit.js';
import { averageVolatility, forecastTable, riskTable } from '../text/forecast.js';
import { chartHtml } from '../html/chart.js';
import type { Content } from '../html/markup.js';
import {
  card,
  notes,
  paragraphs,
  tableCard,
  tableHtml,
  tile,
  tiles,
  type View,
  warnings,
} from '../html/parts.js';
import { figure, money, percent, share } from '../text/format.js';
import { impactCard, regimeCards, slowCard } from './anatomy.js';
import { breachChart, inputLine } from './common.js';
import { forecastChart, type Result, withBands, yAxisOf } from './forecast-chart.js';
import { type Past, pastOf } from './past.js';

function rateTile({ step, time, value, lower, upper }: RateStep): Content {
  const label = `${plural(step, 'step')} ahead${time ? `, ${time}` : ''}`;
  return tile(label, figure(value, 6), `${figure(lower, 6)} to ${figure(upper, 6)}`);
}

function headline(result: Result): Content {
  const { fit, forecast: steps, risk } = result;
  if (fit.target === 'rate') return ([...new Set([steps[0], steps.at(-1)])] as RateStep[]).map(rateTile);
  const [loss] = risk;
  const hint = 'volatility, annualised';
  const tail =
    loss && `${share(loss.level)} level, ${plural(loss.horizon, 'period')}${loss.side ? ', short' : ''}`;
  const lossTile = (label: string, field: 'valueAtRisk' | 'expectedShortfall'): Content =>
    loss &&
    tile(
      label,
      percent(loss[field], fit.units),
      loss.amount ? `${money(loss.amount[field])} in money; ${tail}` : tail,
    );
  return [
    tile('Next period', percent((steps[0] as VarianceStep).annualized, fit.units), hint),
    steps.length > 1 && tile(`Next ${plural(steps.length, 'period')}`, averageVolatility(result), hint),
    fit.longRun && tile('Long run', percent(fit.longRun.annualized, fit.units), hint),
    lossTile('Value at risk', 'valueAtRisk'),
    lossTile('Expected shortfall', 'expectedShortfall'),
  ];
}

/** The next period's value at risk, in standard deviations, is applied to each past row's volatility. */
function breachCard({ fit, forecast: steps, risk }: Result, { rows, x, conditional }: Past): Content {
  const next = risk.find(({ horizon }) => horizon === 1);
  if (!next || !conditional || !rows.returns) return false;
  const { mean = 0, volatility } = steps[0] as VarianceStep;
  const sign = next.side === 'short' ? -1 : 1;
  const deviations = (next.valueAtRisk + sign * mean) / volatility;
  const factor = toPercent(fit.units);
  const returns = Array.from(rows.returns, (value) => factor * value);
  const limits = returns.map(
    (value, i) =>
      factor * deviations * conditional.volatility[i] + sign * (factor * conditional.residuals[i] - value),
  );
  const caption =
    'In sample: the parameters were fitted on these rows. A comparison tests them out of sample.';
  return card(
    { title: 'Breaches of value at risk', caption },
    breachChart(x, returns, limits, { ...next, units: fit.units }),
  );
}

function fitCard({ fit }: Result): Content {
  const [title, caption] = headingLines(fit);
  const parameters = parameterTable(fit);
  const details = shownDetails(fit).map(detailOf);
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
  [series]: readonly Series[],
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
      tiles(headline(result)),
      notes([...(input?.notes ?? []), ...fit.notes]),
      card({ title: `${subject} forecast by ${modelLabel(fit)}` }, forecastChart(result, past)),
      past && card({ title: 'The whole sample' }, chartHtml({ ...past, y: yAxisOf(result) })),
      past && [regimeCards(past), slowCard(fit, past), breachCard(result, past)],
      await impactCard(model, run),
      tableCard(forecastTable(result), { title: 'Step by step', half: true, folds: true }),
      fitCard(result),
      // The tiles already show the first.
      risk.length > 1 && tableCard(riskTable(result)),
    ],
  };
}
