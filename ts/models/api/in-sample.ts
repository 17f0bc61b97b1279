import { VolcastError } from '../../base/errors.js';
import { checkOptions } from '../../base/options.js';
import { type Context, RUN_OPTIONS, type RunOptions } from '../../engine/context.js';
import { prepare, rescaleMeasures } from '../../series/prepare.js';
import { timeOf, withReturns } from '../../series/rows.js';
import { keptIndices } from '../../series/screen/kept.js';
import type { Rows, Series } from '../../series/series.js';
import { type FittedModel, returnFactor } from './fitted.js';
import { openConverged } from './open.js';
import type { SamplePath } from '../forecaster.js';
import { requireColumns } from '../shared/requirements.js';
import { screenForFit } from '../shared/screened.js';
import type { Resolved } from '../resolve.js';

/** One entry for each return. */
export interface InSample {
  time?: string[];
  /** Conditional: what the model expected before it saw the row. */
  variance: number[];
  volatility: number[];
  /** Returns less their conditional mean. */
  residuals: number[];
  standardizedResiduals: number[];
  /** From `garch-midas`: the volatility of the slow component. */
  slow?: number[];
  /** From `ms-garch`: each regime's probability, given the rows up to and with this one. */
  filtered?: number[][];
  /** The same given all the rows, so with hindsight. */
  smoothed?: number[][];
}

/** Returns that come from prices are decimal. They, and the measures, are brought into the model's units. */
function rowsFor(model: FittedModel, series: Series): Rows {
  const changes = model.units === 'changes';
  const { rows } = prepare(series, { changes });
  if (series.returns || changes) return rows;
  const factor = returnFactor(model);
  rescaleMeasures(rows, factor * factor);
  return { ...rows, returns: rows.returns?.map((value) => factor * value), units: model.units };
}

/**
 * A model's path over rows that are screened as for a fit, if it has one. A row that was left out has the variance
 * that was in force on it, and no residual.
 */
export async function samplePath(
  model: FittedModel,
  resolved: Resolved,
  all: Rows,
  context: Context,
): Promise<(SamplePath & { traded: boolean[] }) | undefined> {
  const { rows, screening } = screenForFit(resolved, all, model.sample.screened?.memory.mends ?? false);
  const path = await resolved.forecaster.inSample?.(model.state, rows, resolved.options, context);
  if (!path) return undefined;
  const kept = keptIndices(screening).slice(rows.length - path.variance.length);
  const first =
    path.variance.length < withReturns(rows).length ? kept[0] : all.length - withReturns(all).length;
  const [places, traded]: [number[], boolean[]] = [[], []];
  for (let row = first, next = 0; row < all.length; row++) {
    places.push(Math.min(next, kept.length - 1));
    traded.push(kept[next] === row);
    if (kept[next] === row) next++;
  }
  const spread = <Value>(values: Value[]): Value[] => places.map((place) => values[place]);
  const { variance, residuals, slow, filtered, smoothed } = path;
  return {
    variance: spread(variance),
    residuals: spread(residuals).map((residual, i) => (traded[i] ? residual : 0)),
    traded,
    ...(slow && { slow: spread(slow) }),
    ...(filtered && smoothed && { filtered: spread(filtered), smoothed: spread(smoothed) }),
  };
}

/**
 * Runs a fitted model over a series from its start, usually the one that it was fitted on.
 * `auto`, `ewma`, the GARCH and HAR families, `sv`, the learned and the rate models offer it. Throws for any other, for a model
 * of `rv` alone, and if the series lacks a column that the model was fitted on.
 *
 * @example
 * const { volatility, standardizedResiduals } = await inSample(model, series);
 */
export async function inSample(fitted: FittedModel, series: Series, options?: RunOptions): Promise<InSample> {
  const context = checkOptions('inSample', RUN_OPTIONS, options);
  const [model, resolved] = openConverged(fitted);
  const rows = rowsFor(model, series);
  if (!resolved.forecaster.inSample || !rows.returns || model.basis === 'rv') {
    throw new VolcastError(
      'INVALID_OPTION',
      `${model.model} gives no in-sample volatility for this series. Use auto, ewma, or a GARCH, HAR or learned model, on prices or returns.`,
    );
  }
  requireColumns(rows, model.sample, `This ${model.model} model`);
  const path = (await samplePath(model, resolved, rows, context)) as SamplePath;
  const { variance, residuals, slow, filtered, smoothed } = path;
  const volatility = variance.map(Math.sqrt);
  const dated = withReturns(rows);
  return {
    ...(dated.time && {
      time: variance.map((_, i) => timeOf(dated, dated.length - variance.length + i) as string),
    }),
    variance,
    volatility,
    residuals,
    standardizedResiduals: residuals.map((residual, i) => residual / volatility[i]),
    ...(slow && { slow: slow.map(Math.sqrt) }),
    ...(filtered && { filtered, smoothed }),
  };
}
