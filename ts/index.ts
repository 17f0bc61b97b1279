/** The public library. */
import type { diagnose as Diagnose } from './diagnose/diagnose.js';
import type { compare as Compare } from './evaluate/compare.js';
import type { study as Study } from './studies/study.js';

export { type ErrorCode, VolcastError } from './base/errors.js';
export { LIMITS } from './base/limits.js';
export type { Warning, WarningCode } from './base/warnings.js';
export type { Progress, RunOptions } from './engine/context.js';
export { withRegressor } from './series/check.js';
export type { InputSummary, Series, Units } from './series/series.js';

export {
  type Choices,
  type ColumnReading,
  readChoices,
  readColumns,
  type ReadOptions,
  readSeries,
  type ReadSeries,
  readSymbols,
  type Source,
} from './input/prices/read.js';

export { type EventOptions, type MatchedEvents, matchEvents, readEvents } from './input/prices/events.js';

export { type ModelDescription, models } from './models/api/catalogue.js';
export { type ModelGroup, modelGroups } from './models/api/groups.js';
export { newsImpact, type NewsImpact } from './models/api/impact.js';
export { catchUp } from './models/api/catch-up.js';
export { track, type Tracked } from './models/api/track.js';
export { fit, type FitOptions } from './models/api/fit.js';
export type { FitReport, FittedModel } from './models/api/fitted.js';
export {
  forecast,
  type ForecastOptions,
  type ForecastStep,
  type RateStep,
  type VarianceStep,
} from './models/api/forecast.js';
export type { FitStatus } from './models/forecaster.js';
export type { RiskFigure } from './risk/figures.js';
export {
  type ForecastReport,
  forecastSeries,
  type ForecastSeriesOptions,
} from './models/api/forecast-series.js';
export { inSample, type InSample } from './models/api/in-sample.js';
export { risk, type RiskOptions } from './models/api/risk.js';
export { simulate, type SimulateOptions, type Simulation } from './models/api/simulate.js';
export type { ModelName, ModelSpec } from './models/spec.js';
export { update, type UpdateOptions } from './models/api/update.js';

export type { CompareOptions } from './evaluate/compare.js';
export type { Comparison, ComparisonForecast, ComparisonResult } from './evaluate/comparison.js';
export type { CustomModel } from './evaluate/candidate.js';
export { defaultSet } from './evaluate/default-set.js';
export { forecastsCsv } from './report/csv.js';

export type { DiagnoseOptions, Diagnosis, DiagnosisTest } from './diagnose/diagnose.js';

export type { StudyFigure } from './studies/figures.js';
export type { Metrics, Protocol, StudyTable } from './studies/paper.js';
export { STUDY_NAMES, type StudyName } from './studies/registry.js';
export type { StudyScore, StudyTest } from './studies/scores.js';
export type { StudyOptions, StudyResult } from './studies/study.js';

export type { TickBytes, TickColumns, TickSource } from './input/ticks/sources.js';
export { live } from './live/live.js';
export type { LiveOptions } from './live/options.js';
export type { LiveRow, LiveSource, LiveState, LiveTick, Skipped } from './live/rows.js';
export type { RealizedOptions } from './realized/options.js';
export type { TickPartial } from './realized/partial/format.js';
export { realized } from './realized/realized.js';
export {
  covarianceCsv,
  type Realized,
  type RealizedCovariance,
  realizedCsv,
  type RealizedPeriod,
  type RealizedSymbol,
  type TickInput,
} from './realized/rows.js';
export { simulateTicks, type SimulateTicksOptions } from './realized/simulate.js';

export type { Mention } from './base/mentions.js';
export { renderReport } from './report/render.js';
export type { Reportable, ReportOptions } from './report/reportable.js';

// These load at their first call, so that a page that only forecasts does not download them.
export const compare: typeof Compare = async (...given) =>
  (await import('./evaluate/compare.js')).compare(...given);
export const diagnose: typeof Diagnose = async (...given) =>
  (await import('./diagnose/diagnose.js')).diagnose(...given);
export const study: typeof Study = async (...given) => (await import('./studies/study.js')).study(...given);
