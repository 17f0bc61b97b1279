/** What a report is made from. */
import type { Diagnosis } from '../diagnose/diagnose.js';
import type { RunOptions } from '../engine/context.js';
import type { Comparison } from '../evaluate/comparison.js';
import type { CovarianceComparison } from '../evaluate/portfolio/compare.js';
import type { PortfolioReport } from '../portfolio/portfolio.js';
import type { FittedModel } from '../models/api/fitted.js';
import type { ForecastReport } from '../models/api/forecast-series.js';
import type { Realized } from '../realized/rows.js';
import type { Series } from '../series/series.js';
import type { StudyResult } from '../studies/study.js';

/** One column of a wide file: its forecast, or why it has none. */
export type ColumnReport =
  ForecastReport | { input: { column: string }; error: { code: string; message: string } };

/** What `forecastSeries`, `portfolio`, `compare`, `realized`, `diagnose` or `study` returns, or the forecasts of a wide file. */
export type Reportable =
  | (ForecastReport & { model?: FittedModel })
  | { series: (ColumnReport & { model?: FittedModel })[] }
  | Comparison
  | PortfolioReport
  | CovarianceComparison
  | Omit<Realized, 'series'>
  | Diagnosis
  | StudyResult;

/** The options of `renderReport`. */
export interface ReportOptions extends RunOptions {
  /** What was forecast, so that the report can show its past. For a wide file, a list of what was read. */
  series?: Series | readonly Series[];
  /** The heading; by default the kind of result. */
  title?: string;
  /** Where the data came from, such as a file name. */
  source?: string;
}
