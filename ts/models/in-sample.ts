import { VolcastError } from '../base/errors.js';
import { checkOptions } from '../base/options.js';
import { RUN_OPTIONS, type RunOptions } from '../engine/context.js';
import { prepare } from '../series/prepare.js';
import { timeOf, withReturns } from '../series/rows.js';
import type { Series } from '../series/series.js';
import type { FittedModel } from './fitted.js';
import { openConverged } from './open.js';
import { checkRequirements } from './requirements.js';

/** One entry for each return. */
export interface InSample {
  time?: string[];
  /** Conditional: what the model expected before it saw the row. */
  variance: number[];
  volatility: number[];
  /** Returns less their conditional mean. */
  residuals: number[];
  standardizedResiduals: number[];
}

/**
 * Runs a fitted model over a series from its start, usually the one that it was fitted on.
 * `auto`, `ewma` and the GARCH and HAR families offer it; for a model that does not, it throws.
 *
 * @example
 * const { volatility, standardizedResiduals } = await inSample(model, series);
 */
export async function inSample(model: FittedModel, series: Series, options?: RunOptions): Promise<InSample> {
  const context = checkOptions('inSample', RUN_OPTIONS, options);
  const resolved = openConverged(model);
  const { rows } = prepare(series);
  if (!resolved.forecaster.inSample || !rows.returns) {
    throw new VolcastError(
      'INVALID_OPTION',
      `${model.model} gives no in-sample volatility for this series. Use auto, ewma, or a GARCH or HAR model, on prices or returns.`,
    );
  }
  checkRequirements(resolved, rows);
  const { variance, residuals } = await resolved.forecaster.inSample(
    model.state,
    rows,
    resolved.options,
    context,
  );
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
  };
}
