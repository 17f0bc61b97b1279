import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import {
  type Checked,
  checkOptions,
  type Input,
  integer,
  listOf,
  numberWhere,
  oneOf,
  positive,
} from '../../base/options.js';
import { count } from '../../base/text.js';
import { RUN_OPTIONS } from '../../engine/context.js';
import { type FittedModel, screenedStateOf } from './fitted.js';
import { ofVariance } from '../forecaster.js';
import { type RiskFigure, type RiskRequest, SIDES } from '../../risk/figures.js';
import { judgeRisk } from '../shared/judge.js';
import { openConverged } from './open.js';
import { riskAlong } from '../../risk/paths.js';
import { riskAfterHalt } from '../shared/resumption.js';
import type { ScreenedState } from '../shared/screened.js';
import type { Resolved } from '../resolve.js';
import { evidenceOf } from './warnings.js';

const DEFAULT_RISK_PATHS = 100_000;
/** A tail is not fitted to fewer past returns. */
const FEWEST_FOR_TAIL = 20;

const level = numberWhere(
  (value) => value >= 1e-9 && value <= 0.5,
  'a tail probability above 0 and up to 0.5, such as 0.01 for 99%',
);

export const RISK_OPTIONS = {
  ...RUN_OPTIONS,
  levels: v.optional(listOf(level), [0.01]),
  horizons: v.optional(listOf(integer(1, LIMITS.horizon)), [1]),
  /** `historical` is filtered historical simulation. The default is `parametric`, unless the model has its own. */
  method: v.optional(oneOf(['parametric', 'historical'])),
  paths: v.optional(integer(100, LIMITS.paths), DEFAULT_RISK_PATHS),
  /** A short position loses by a rise. */
  side: v.optional(oneOf(SIDES), 'long'),
  /** What the position is worth, which adds `amount`. With `changes`, what it gains or loses for a change of 1. */
  value: v.optional(positive),
};
/** The options of `risk`. By default it gives the level 0.01, one step ahead. */
export type RiskOptions = Input<typeof RISK_OPTIONS>;

/** The risk of the next periods: from the model's own dynamics if it has a `risk`, or else from its forecast variance. */
export async function riskOf(
  resolved: Resolved,
  current: Partial<ScreenedState>,
  request: RiskRequest,
): Promise<RiskFigure[]> {
  const { forecaster, options } = resolved;
  const { state } = current;
  const figures = await (forecaster.risk?.(state, request, options) ??
    riskAlong(
      (ahead) => forecaster.forecast(state, ahead, options).then(ofVariance),
      (request.method === 'historical' && forecaster.shocks?.(state)) || [],
      request,
      forecaster.response?.(state),
    ));
  return riskAfterHalt(resolved, current, figures, request);
}

/** Whether a model forecasts the variance of returns, which risk figures need. */
export function hasRisk({ target, basis }: FittedModel): boolean {
  return target === 'variance' && basis === 'returns';
}

/** Refuses a level so small that fewer than one of `size` draws is expected beyond it. */
function checkReach(least: number, size: number, what: string, remedy: string): void {
  if (least * size >= 1) return;
  throw new VolcastError(
    'INVALID_OPTION',
    `The level ${least} needs at least ${count(Math.ceil(1 / least))} ${what}, and there are ${count(size)}. ${remedy}`,
  );
}

/** Refuses a level that the paths of a simulation do not reach. */
export function checkReaches({
  levels,
  horizons,
  paths,
}: Pick<RiskRequest, 'levels' | 'horizons' | 'paths'>): void {
  if (horizons.some((horizon) => horizon > 1))
    checkReach(Math.min(...levels), paths, 'paths', 'Raise `paths`.');
}

/** Marks a figure whose level lies beyond the past shocks, if any were `sampled`. */
export function markBeyond(figure: RiskFigure, sampled: number): RiskFigure {
  return sampled > 0 && figure.level * sampled < 1 ? { ...figure, extrapolated: true } : figure;
}

/**
 * Value at risk and expected shortfall, as positive losses in log returns summed over each horizon.
 * A level is a tail probability. Throws for a rate model, and for a model of `rv` alone.
 *
 * @example
 * const losses = await risk(model, { levels: [0.01, 0.05], horizons: [1, 10], method: 'historical' });
 */
export async function risk(fitted: FittedModel, options?: RiskOptions): Promise<RiskFigure[]> {
  const checked = checkOptions('risk', RISK_OPTIONS, options);
  return riskFrom(...openConverged(fitted), checked);
}

/** The same for a model that has been opened. */
export async function riskFrom(
  model: FittedModel,
  resolved: Resolved,
  checked: Checked<typeof RISK_OPTIONS>,
): Promise<RiskFigure[]> {
  const { forecaster } = resolved;
  if (!hasRisk(model)) {
    const cause =
      model.target === 'rate'
        ? `${model.model} forecasts the rate, not its variance. Fit a variance model.`
        : 'this series has only rv. Add its prices or returns.';
    throw new VolcastError('INVALID_OPTION', `Risk figures need the variance of returns, and ${cause}`);
  }
  const method = checked.method ?? forecaster.riskMethod ?? 'parametric';
  const request = { ...checked, method, units: model.units };
  const { length: sampled } = (method === 'historical' && forecaster.shocks?.(model.state)) || [];
  if (checked.method === 'historical' && sampled < FEWEST_FOR_TAIL)
    checkReach(
      Math.min(...request.levels),
      sampled,
      'past returns',
      'Ask for parametric risk, or for milder `levels`.',
    );
  checkReaches(request);
  const figures = await riskOf(resolved, screenedStateOf(model), request);
  const evidence = evidenceOf(model, resolved, Math.max(...request.horizons));
  if (figures.every((figure) => Number.isFinite(figure.valueAtRisk + figure.expectedShortfall)))
    return figures.map((figure) => {
      const warning = judgeRisk(figure, evidence);
      return { ...markBeyond(figure, sampled), ...(warning && { warnings: [warning] }) };
    });
  throw new VolcastError(
    'FIT_FAILED',
    `The ${model.model} model's risk figures are not finite. Use a shorter horizon or another model.`,
  );
}
