/** Charts of what only some models have: regimes, a slow component, and a news impact curve. */
import { mean } from '../../base/math.js';
import { plural } from '../../base/text.js';
import type { RunOptions } from '../../engine/context.js';
import type { FitReport, FittedModel } from '../../models/api/fitted.js';
import { newsImpact } from '../../models/api/impact.js';
import { findForecaster } from '../../models/registry.js';
import { toPercent } from '../../series/series.js';
import { chartHtml, trace, type Trace } from '../html/chart.js';
import type { Content } from '../html/markup.js';
import { card } from '../html/parts.js';
import { returnAxis, toAnnualised, volatilityAxis } from './common.js';
import { type Past, WINDOW } from './past.js';

/** A probability that moves by more points than this in a usual row fills its chart, and needs a mean to be read by. */
const FLICKER = 3;

const flickers = (values: number[]): boolean =>
  mean(values.map((value, i) => Math.abs(value - values[i - 1])).filter(Number.isFinite)) > FLICKER;

function regimeTraces(filtered: number[], smoothed: number[]): Trace[] {
  const first = trace('Filtered', filtered, 'grey', 'thin');
  if (!flickers(smoothed)) return [first, trace('Smoothed', smoothed, 'red')];
  const means = smoothed.map((_, i) => (i + 1 < WINDOW ? NaN : mean(smoothed.slice(i + 1 - WINDOW, i + 1))));
  return [
    first,
    trace('Smoothed', smoothed, 'sky', 'thin'),
    trace(`Smoothed, mean of the last ${WINDOW} rows`, means, 'red', 'bold'),
  ];
}

/** A chart for each regime but the calmest, which has whatever the others leave. */
export function regimeCards({ x, conditional }: Past): Content {
  const { filtered, smoothed } = conditional ?? {};
  if (!filtered || !smoothed) return false;
  const regimes = filtered.at(-1)?.length ?? 0;
  const y = { label: 'Probability, %', suffix: '%', fromZero: true };
  const explanation =
    'Regime 1 is the calmest. A filtered probability uses the rows up to its own, as a forecast does. A smoothed one reads the whole sample.';
  return Array.from({ length: regimes - 1 }, (_, i) => {
    const column = (rows: number[][]): number[] => rows.map((chances) => 100 * chances[i + 1]);
    return card(
      { title: `Probability of regime ${i + 2}`, caption: i === 0 ? explanation : undefined },
      chartHtml({ x, y, traces: regimeTraces(column(filtered), column(smoothed)) }),
    );
  });
}

export function slowCard(fit: FitReport, { x, conditional }: Past): Content {
  if (!conditional?.slow) return false;
  const yearly = (values: number[]): number[] => values.map((value) => toAnnualised(fit) * value);
  const traces = [
    trace('Volatility', yearly(conditional.volatility), 'grey', 'thin'),
    trace('Slow component', yearly(conditional.slow), 'orange', 'bold'),
  ];
  const { period = 'period', rows } = (fit.details?.['slowComponent'] ?? {}) as {
    period?: string;
    rows?: number;
  };
  const pace = rows ? `every ${plural(rows, 'row')}` : `once a ${period}`;
  const caption = `The level that volatility returns to. It moves ${pace}.`;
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
