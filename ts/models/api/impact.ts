import { VolcastError } from '../../base/errors.js';
import { checkOptions } from '../../base/options.js';
import { RUN_OPTIONS, type RunOptions } from '../../engine/context.js';
import { ofVariance } from '../forecaster.js';
import { type Volatility, volatilityOf } from '../shared/volatility.js';
import type { FittedModel } from './fitted.js';
import { openConverged } from './open.js';

/** From −5 to 5 standard deviations. */
const SHOCKS = Array.from({ length: 81 }, (_, i) => (i - 40) / 8);

/** One point of a news impact curve: a return in the next period, and the volatility of the period after it. */
export interface NewsImpact extends Volatility {
  /** In standard deviations. */
  shock: number;
  return: number;
}

/**
 * The news impact curve from where a model now stands: what each return in the next period would make of the forecast
 * after it. Throws for a model that is not of the GARCH family, `ms-garch`, `sv` or `garch-midas`.
 *
 * @example
 * const curve = await newsImpact(await fit('gjr', series));
 */
export async function newsImpact(fitted: FittedModel, options?: RunOptions): Promise<NewsImpact[]> {
  const context = checkOptions('newsImpact', RUN_OPTIONS, options);
  const [{ model, state, periodsPerYear }, { forecaster, options: own }] = openConverged(fitted);
  if (!forecaster.impact)
    throw new VolcastError(
      'INVALID_OPTION',
      `${model} has no news impact curve. Fit a GARCH model, such as gjr.`,
    );
  const { variance, mean } = ofVariance(await forecaster.forecast(state, { ...context, horizon: 1 }, own));
  const after = await forecaster.impact(state, SHOCKS, own, context);
  return SHOCKS.map((shock, i) => ({
    shock,
    return: (mean?.[0] ?? 0) + shock * Math.sqrt(variance[0]),
    ...volatilityOf(after[i], periodsPerYear),
  }));
}
