/** Charts of what only some models have: regimes, a slow component, and a news impact curve. */
import type { RunOptions } from '../../engine/context.js';
import type { FitReport, FittedModel } from '../../models/api/fitted.js';
import { newsImpact } from '../../models/api/impact.js';
import { findForecaster } from '../../models/registry.js';
import { toPercent } from '../../series/series.js';
import { chartHtml, trace } from '../html/chart.js';
import type { Content } from '../html/markup.js';
import { card } from '../html/parts.js';
import { returnAxis, toAnnualised, volatilityAxis } from './common.js';
import type { Past } from './past.js';

/** The calmest regime has whatever the others leave, so it is not drawn. */
export function regimesCard({ x, conditional }: Past): Content {
  const { filtered, smoothed } = conditional ?? {};
  if (!filtered || !smoothed) return false;
  const column = (rows: number[][], k: number): number[] => rows.map((chances) => 100 * chances[k]);
  const traces = (['orange', 'red'] as const)
    .slice(3 - (filtered.at(-1)?.length ?? 0))
    .flatMap((colour, i) => [
      trace(`Regime ${i + 2}, filtered`, column(filtered, i + 1), i > 0 ? 'sky' : 'grey', 'thin'),
      trace(`Regime ${i + 2}, smoothed`, column(smoothed, i + 1), colour),
    ]);
  const caption =
    'Regime 1 is the calmest. A filtered probability uses the rows up to its own, as a forecast does. A smoothed one reads the whole sample.';
  const y = { label: 'Probability, %', suffix: '%', fromZero: true };
  return card({ title: 'Regime probabilities', caption }, chartHtml({ x, y, traces }));
}

export function slowCard(fit: FitReport, { x, conditional }: Past): Content {
  if (!conditional?.slow) return false;
  const yearly = (values: number[]): number[] => values.map((value) => toAnnualised(fit) * value);
  const traces = [
    trace('Volatility', yearly(conditional.volatility), 'grey', 'thin'),
    trace('Slow component', yearly(conditional.slow), 'orange', 'bold'),
  ];
  const caption = 'The level that volatility returns to. It moves once in each period.';
  return card(
    { title: 'The slow component', caption },
    chartHtml({ x, y: volatilityAxis(fit.units), traces }),
  );
}

export async function impactCard(model: FittedModel | undefined, run: RunOptions): Promise<Content> {
  if (!model || !findForecaster(model.model).impact) return false;
  const curve = await newsImpact(model, run);
  const factor = toPercent(model.units);
  const values = curve.map((point) => factor * point.return);
  const after = curve.map(({ annualized }) => factor * annualized);
  const caption = 'What each return in the next period would make of the forecast after it.';
  return card(
    { title: 'News impact curve', caption },
    chartHtml({
      x: { label: returnAxis(model.units).label, kind: 'number', values },
      y: volatilityAxis(model.units),
      traces: [trace('Volatility after that return', after, 'blue', 'bold')],
    }),
  );
}
