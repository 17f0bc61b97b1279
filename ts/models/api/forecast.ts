import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import type { Json } from '../../base/json.js';
import { LIMITS } from '../../base/limits.js';
import {
  type Checked,
  checkOptions,
  finite,
  fraction,
  type Input,
  integer,
  listOf,
  oneOf,
  text,
} from '../../base/options.js';
import type { Warning } from '../../base/warnings.js';
import { RUN_OPTIONS, throwIfAborted } from '../../engine/context.js';
import { timesAfter } from '../../series/calendar/calendar.js';
import { formatTime } from '../../series/time.js';
import type { Resolved } from '../resolve.js';
import { type FittedModel, screenedStateOf } from './fitted.js';
import type { Path } from '../forecaster.js';
import { openConverged } from './open.js';
import { type Volatility, volatilityOf } from '../shared/volatility.js';
import { pathFrom } from '../shared/resumption.js';
import { judgeSteps } from './warnings.js';

const DEFAULT_HORIZON = 10;

export const FORECAST_OPTIONS = {
  ...RUN_OPTIONS,
  horizon: v.optional(integer(1, LIMITS.horizon), DEFAULT_HORIZON),
  /** The coverage of a band around each step, such as 0.9. */
  bands: v.optional(fraction),
  /** `auto` uses a closed form where one exists, and simulates otherwise. */
  method: v.optional(oneOf(['auto', 'simulation', 'bootstrap'])),
  paths: v.optional(integer(100, LIMITS.paths)),
  /** Known future values of the model's regressors. */
  regressors: v.optional(v.record(text, listOf(finite), 'lists of numbers by name')),
};
/** The options of `forecast`. The `horizon` is 10 by default. */
export type ForecastOptions = Input<typeof FORECAST_OPTIONS>;

/** One step of a variance model's forecast. Some models add fields of their own, such as `quantiles`. */
export interface VarianceStep extends Volatility {
  step: number;
  time?: string;
  /** The band for `volatility`, when `bands` is set. */
  lower?: number;
  upper?: number;
  /** The expected return, for a model with a mean. */
  mean?: number;
  /** From `auto` on realized variance with returns: the forecast of `rv` itself. */
  rv?: number;
  /** From `auto`: that an event falls in the step, what news multiplies its variance by, and the chance of a report. */
  event?: true;
  eventFactor?: number;
  reportChance?: number;
  /** From `ms-garch`: the probability of each regime. */
  regimes?: number[];
  /** Only on a step that is far outside the series' own history. */
  warnings?: Warning[];
  [extra: string]: Json | undefined;
}

/** One step of a rate model's forecast: the median price, and an interval that covers 95% unless `bands` is set. */
export interface RateStep {
  step: number;
  time?: string;
  value: number;
  lower: number;
  upper: number;
  /** Only on a step that is far outside the series' own history. */
  warnings?: Warning[];
}

/** A variance model's steps have `variance`; a rate model's have `value`. */
export type ForecastStep = VarianceStep | RateStep;

function fieldsAt(path: Path, i: number, periodsPerYear: number): object {
  if (path.target === 'rate') return { value: path.value[i], lower: path.lower[i], upper: path.upper[i] };
  const fields: Partial<VarianceStep> = volatilityOf(path.variance[i], periodsPerYear) as VarianceStep;
  if (path.lower && path.upper)
    [fields.lower, fields.upper] = [Math.sqrt(path.lower[i]), Math.sqrt(path.upper[i])];
  if (path.mean) fields.mean = path.mean[i];
  if (path.rv) fields.rv = path.rv[i];
  return Object.assign(fields, path.extras?.[i]);
}

/**
 * Forecasts each of the next `horizon` periods. A step's variance is that of its own period, not a sum.
 * Name `RateStep` as the type argument for a rate model. Throws for a model whose fit failed.
 *
 * @example
 * const steps = await forecast(model, { horizon: 10, bands: 0.9 });
 */
export async function forecast<Step extends ForecastStep = VarianceStep>(
  fitted: FittedModel,
  options?: ForecastOptions,
): Promise<Step[]> {
  const request = checkOptions('forecast', FORECAST_OPTIONS, options);
  return forecastFrom(...openConverged(fitted), request);
}

/** The same for a model that has been opened. */
export async function forecastFrom<Step extends ForecastStep>(
  model: FittedModel,
  resolved: Resolved,
  request: Checked<typeof FORECAST_OPTIONS>,
): Promise<Step[]> {
  const { calendar, lastTime, intraday, regressors } = model.sample;
  const stray = Object.keys(request.regressors ?? {}).find((name) => !regressors.includes(name));
  if (stray !== undefined) {
    throw new VolcastError(
      'INVALID_OPTION',
      `The model was not fitted with the regressor ${stray}. Leave it out, or refit.`,
    );
  }
  throwIfAborted(request);

  const path = await pathFrom(resolved, screenedStateOf(model), request);
  const least = path.target === 'rate' ? -Number.MAX_VALUE : 0;
  const isSound = (value = 0): boolean => value >= least && value < Infinity;
  const lost = (path.target === 'rate' ? path.value : path.variance).findIndex(
    (value, i) => ![value, path.lower?.[i], path.upper?.[i]].every((figure) => isSound(figure)),
  );
  if (lost >= 0) {
    throw new VolcastError(
      'FIT_FAILED',
      `The ${model.model} forecast is not finite at step ${lost + 1}. Use a shorter horizon or another model.`,
    );
  }
  const due =
    calendar && lastTime !== undefined ? timesAfter(lastTime, calendar, request.horizon) : undefined;
  const times = due?.map((time) => formatTime(time, intraday));
  const warnings = await judgeSteps(model, resolved, path, { bands: request.bands, times });
  return Array.from({ length: request.horizon }, (_, i) => ({
    step: i + 1,
    ...(times && { time: times[i] }),
    ...fieldsAt(path, i, model.periodsPerYear),
    ...(warnings[i] && { warnings: [warnings[i]] }),
  })) as Step[];
}
