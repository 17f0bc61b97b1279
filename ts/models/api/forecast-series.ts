/** All that `volcast forecast` does for one series, in one call. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { checkOptions, type Input, listOf, text } from '../../base/options.js';
import { plural } from '../../base/text.js';
import type { Warning } from '../../base/warnings.js';
import { quiet } from '../../engine/context.js';
import { OUTSIDE_OPTIONS, withOutside } from '../../series/outside.js';
import { SERIES_OPTIONS } from '../../series/prepare.js';
import type { InputSummary, Series } from '../../series/series.js';
import { catchUp } from './catch-up.js';
import { fit } from './fit.js';
import { type FitReport, type FittedModel, reportOf } from './fitted.js';
import { forecast, FORECAST_OPTIONS, type ForecastStep } from './forecast.js';
import type { RiskFigure } from '../../risk/figures.js';
import { openModel } from './open.js';
import { DEFAULT_MODEL } from '../registry.js';
import { hasRisk, risk, RISK_OPTIONS } from './risk.js';
import { modelSpec, type ModelSpec, resolveSpec } from '../spec.js';
import { UPDATE_OPTIONS } from './update.js';

/** The default model takes no regressors, so this one replaces it when some are given. */
const REGRESSOR_MODEL = 'gjr:dist=t';

const OPTIONS = {
  ...FORECAST_OPTIONS,
  ...SERIES_OPTIONS,
  ...OUTSIDE_OPTIONS,
  screen: UPDATE_OPTIONS.screen,
  model: v.optional(modelSpec),
  /** A fitted model to bring up to date, in place of a fit. */
  load: v.optional(v.custom<FittedModel>(() => true)),
  /** Columns of `series.regressors` for the variance, and for the mean. With `load`, they stand for its own. */
  regressor: v.optional(listOf(text)),
  meanRegressor: v.optional(listOf(text)),
  /** Risk is given at these levels, one step and `horizon` steps ahead. By default: at 0.01, one step ahead. */
  levels: v.optional(RISK_OPTIONS.levels.wrapped),
  riskHorizons: v.optional(RISK_OPTIONS.horizons.wrapped),
  riskMethod: RISK_OPTIONS.method,
  side: v.optional(RISK_OPTIONS.side.wrapped),
  value: RISK_OPTIONS.value,
};
/** The options of `forecastSeries`: the flags of `volcast forecast`, in camel case. */
export type ForecastSeriesOptions = Input<typeof OPTIONS>;

/** The JSON document of `volcast forecast`. */
export interface ForecastReport {
  input?: InputSummary;
  fit: FitReport;
  forecast: ForecastStep[];
  /** The coverage of the steps' `lower` and `upper`, where it was set. */
  bands?: number;
  /** Empty for a rate model, and for a series of `rv` alone. */
  risk: RiskFigure[];
  /** Why these figures may be wrong; empty when all is well. */
  warnings: Warning[];
}

/** Reports only the first implausible step and risk figure. Such a step replaces the model's own IMPLAUSIBLE warning. */
export function warningsOf(model: FittedModel, ...lists: { warnings?: Warning[] }[][]): Warning[] {
  const [ofSteps, ofRisk] = lists.map((figures) => figures.find(({ warnings }) => warnings)?.warnings ?? []);
  const own = model.warnings.filter(({ code }) => code !== 'IMPLAUSIBLE' || ofSteps.length === 0);
  return [...ofSteps, ...ofRisk, ...own];
}

/** A specification with regressors added to those that it names itself. */
export function withRegressors(
  spec: ModelSpec | undefined,
  regressors: string[] = [],
  meanRegressors: string[] = [],
): { model: string; regressors?: string[]; meanRegressors?: string[] } {
  const fallback = regressors.length + meanRegressors.length > 0 ? REGRESSOR_MODEL : DEFAULT_MODEL;
  const { forecaster, options } = resolveSpec(spec ?? fallback);
  for (const [key, names] of Object.entries({ regressors, meanRegressors })) {
    if (names.length === 0) continue;
    if (!Object.hasOwn(forecaster.options, key)) {
      throw new VolcastError(
        'INVALID_OPTION',
        `${forecaster.name} cannot use the regressor ${names[0]}. Leave it out, or choose a GARCH model with \`model\`.`,
      );
    }
    options[key] = [...new Set([...((options[key] as string[] | undefined) ?? []), ...names])];
  }
  return { ...options, model: forecaster.name };
}

/** The series with the regressors `names` standing for a saved model's own, in order: their files may have moved. */
function renamed(series: Series, names: string[], model: FittedModel): Series {
  if (names.length === 0) return series;
  const own = openModel(model)[0].sample.regressors;
  if (names.length !== own.length) {
    const cause = `A loaded model brings its own specification, which has ${plural(own.length, 'regressor')}.`;
    throw new VolcastError(
      'INVALID_OPTION',
      `${cause} Give as many \`regressors\` to stand for them, or none.`,
    );
  }
  const columns = own.flatMap((name, i) =>
    series.regressors?.[names[i]] ? [[name, series.regressors[names[i]]]] : [],
  );
  return { ...series, regressors: Object.fromEntries(columns) };
}

/**
 * Fits a model, or brings `load` up to date, and forecasts with it. The result is the command's JSON,
 * and beside it the `model`, ready to be saved. Throws if both `model` and `load` are given.
 *
 * @example
 * const { fit, forecast, risk } = await forecastSeries(series, { model: 'egarch:dist=t', levels: [0.01] });
 */
export async function forecastSeries(
  given: Series,
  options?: ForecastSeriesOptions,
): Promise<ForecastReport & { model: FittedModel }> {
  const [series, checked] = withOutside(given, checkOptions('forecast', OPTIONS, options));
  const {
    model: spec,
    load,
    regressor,
    meanRegressor,
    units,
    periodsPerYear,
    changes,
    screen,
    ...rest
  } = checked;
  const { levels, riskHorizons, riskMethod, side, value, ...request } = rest;
  const context = { ...quiet(request), onProgress: request.onProgress };
  let model: FittedModel;
  if (load === undefined) {
    const full = withRegressors(spec, regressor, meanRegressor) as ModelSpec;
    model = await fit(full, series, { ...context, units, periodsPerYear, changes, screen });
  } else if (spec === undefined) {
    const own = renamed(series, [...new Set([...(meanRegressor ?? []), ...(regressor ?? [])])], load);
    model = await catchUp(load, changes ? { ...own, changes } : own, { ...context, screen });
    if (periodsPerYear) model = { ...model, periodsPerYear };
  } else {
    throw new VolcastError(
      'INVALID_OPTION',
      'A loaded model brings its own specification. Leave out `model`, or `load`.',
    );
  }

  const steps = await forecast<ForecastStep>(model, request);
  const horizons = riskHorizons ?? (levels ? [...new Set([1, request.horizon])] : [1]);
  const wanted = hasRisk(model) || levels || riskHorizons || riskMethod || side || value;
  const figures = wanted
    ? await risk(model, {
        ...context,
        levels,
        horizons,
        method: riskMethod,
        paths: request.paths,
        side,
        value,
      })
    : [];
  return {
    ...(series.input && { input: series.input }),
    fit: reportOf(model),
    forecast: steps,
    ...(request.bands && { bands: request.bands }),
    risk: figures,
    warnings: warningsOf(model, steps, figures),
    model,
  };
}
