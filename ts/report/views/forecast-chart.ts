/** The chart of a forecast: the recent past, the steps ahead, and their band. */
import type { RunOptions } from '../../engine/context.js';
import type { FittedModel } from '../../models/api/fitted.js';
import type { ForecastReport } from '../../models/api/forecast-series.js';
import { forecast, type VarianceStep } from '../../models/api/forecast.js';
import { RATE_COVERAGE } from '../../models/forecaster.js';
import { type Chart, chartHtml, trace } from '../html/chart.js';
import type { Content } from '../html/markup.js';
import { share } from '../text/format.js';
import { axisOf, PRICE, toAnnualised, volatilityAxis } from './common.js';
import type { Past } from './past.js';

export type Result = ForecastReport & { model?: FittedModel };

const DEFAULT_BANDS = 0.9;
/** The forecast's chart shows this many horizons of the past, and at least this many rows. */
const [PAST_HORIZONS, LEAST_PAST] = [4, 60];

/** Adds bands to a forecast that was made without them, if the result has its model. */
export async function withBands(result: Result, run: RunOptions): Promise<Result> {
  const { model, forecast: steps } = result;
  if (!model || steps[0].lower !== undefined) return result;
  const banded = await forecast(model, { ...run, horizon: steps.length, bands: DEFAULT_BANDS });
  const merged = (steps as VarianceStep[]).map((step, i) => ({
    ...step,
    lower: banded[i].lower,
    upper: banded[i].upper,
  }));
  return { ...result, bands: DEFAULT_BANDS, forecast: merged };
}

export function yAxisOf({ fit }: Result): Chart['y'] {
  return fit.target === 'rate' ? PRICE : volatilityAxis(fit.units);
}

export function forecastChart(result: Result, past: Past | undefined): Content {
  const { fit, forecast: steps, bands = RATE_COVERAGE } = result;
  const factor = fit.target === 'rate' ? 1 : toAnnualised(fit);
  const ahead = axisOf(steps.map(({ step, time }) => time ?? step + (past?.rows.length ?? 0)));
  // The series may run past the model's sample, or be dated where the model is not.
  const joins = past && (past.x.kind === 'count') === (ahead.kind === 'count');
  const end = joins ? Array.from(past.x.values).findLastIndex((place) => place < ahead.values[0]) + 1 : 0;
  const start = Math.max(0, end - Math.max(LEAST_PAST, PAST_HORIZONS * steps.length));
  const recent = (values: ArrayLike<number> = []): number[] =>
    Array.from({ length: end - start }, (_, i) => values[start + i] ?? NaN);
  const future = (field: string): number[] => [
    ...recent(),
    ...steps.map((step) => factor * ((step as VarianceStep)[field] as number)),
  ];
  const stepAt = (i: number): VarianceStep | undefined => steps[i - (end - start)] as VarianceStep;
  const history = (joins ? past.traces : []).map(({ label, values, colour, mark }) =>
    trace(label, [...recent(values), ...steps.map(() => NaN)], colour, mark),
  );
  const path = future(fit.target === 'rate' ? 'value' : 'volatility');
  const marks = [
    ['Event', future('volatility').map((value, i) => (stepAt(i)?.event ? value : NaN)), 'purple'],
    [
      'Chance of a quarterly jump',
      future('volatility').map((value, i) => (stepAt(i)?.reportChance ? value : NaN)),
      'green',
    ],
  ] as const;
  const news = marks.flatMap(([label, values, colour]) =>
    values.some(Number.isFinite) ? trace(label, values, colour, 'points') : [],
  );
  const band = { label: `${share(bands)} band`, colour: 'orange' } as const;
  const hasBand = steps.length > 1 && steps[0].lower !== undefined;
  return chartHtml({
    x: { ...ahead, values: [...recent(past?.x.values), ...Array.from(ahead.values)] },
    y: yAxisOf(result),
    traces: [...history, trace('Forecast', path, 'red', steps.length > 1 ? 'bold' : 'linked'), ...news],
    band: hasBand ? { ...band, lower: future('lower'), upper: future('upper') } : undefined,
  });
}
