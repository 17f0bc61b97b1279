import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { checkOptions, type Input, integer } from '../base/options.js';
import { count } from '../base/text.js';
import { type Context, RUN_OPTIONS } from '../engine/context.js';
import type { Outlook } from './estimator.js';
import { definite, diagonalOf, toCorrelation, toRows } from './matrix.js';
import { openPortfolio, type PortfolioModel } from './model.js';
import type { Chosen } from './registry.js';

export const FORECAST_OPTIONS = { ...RUN_OPTIONS, horizon: v.optional(integer(1, LIMITS.horizon), 10) };
/** The options of `forecast`. The `horizon` is 10 by default. */
export type ForecastOptions = Input<typeof FORECAST_OPTIONS>;

/** What `forecast` returns. Matrices are lists of rows, in the order of `assets`. */
export interface CovarianceForecast {
  assets: string[];
  /** The mean per period over the horizon, in the returns' units squared. */
  covariance: number[][];
  correlation: number[][];
  /** Each asset's volatility over the horizon, for a year. */
  annualized: number[];
}

export function outlookOf(
  model: PortfolioModel,
  { estimator, options }: Chosen,
  horizon: number,
  context: Context,
): Promise<Outlook> {
  if (horizon * model.assets.length ** 2 <= LIMITS.covarianceSteps)
    return estimator.forecast(model.state, horizon, options, context);
  const cause = `${count(horizon)} steps of ${count(model.assets.length)} assets pass the limit of ${count(LIMITS.covarianceSteps)} covariances.`;
  throw new VolcastError('LIMIT_EXCEEDED', `${cause} Use a shorter horizon.`);
}

/** The mean over the first steps, positive definite. */
export function meanCovariance(outlook: Outlook, horizon: number, context: Context): Promise<number[]> {
  const steps = outlook.isFlat ? 1 : horizon;
  const total = outlook.covariance(0).slice();
  for (let step = 1; step < steps; step++)
    outlook.covariance(step).forEach((entry, i) => (total[i] += entry));
  return definite(steps > 1 ? total.map((entry) => entry / steps) : total, context);
}

export function covarianceForecast(
  { assets, periodsPerYear }: PortfolioModel,
  covariance: number[],
): CovarianceForecast {
  const annualized = diagonalOf(covariance).map((variance) => Math.sqrt(variance * periodsPerYear));
  return {
    assets: [...assets],
    covariance: toRows(covariance),
    correlation: toRows(toCorrelation(covariance)),
    annualized,
  };
}

/**
 * The covariance of the assets' returns per period, as a mean over the next `horizon` periods. It is always positive
 * definite. Throws for a model whose fit failed.
 *
 * @example
 * const { assets, covariance, correlation } = await forecast(model, { horizon: 21 });
 */
export async function forecast(
  model: PortfolioModel,
  options?: ForecastOptions,
): Promise<CovarianceForecast> {
  const { horizon, ...context } = checkOptions('forecast', FORECAST_OPTIONS, options);
  const outlook = await outlookOf(model, openPortfolio(model), horizon, context);
  return covarianceForecast(model, await meanCovariance(outlook, horizon, context));
}
