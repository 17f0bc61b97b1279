/** Which view a result gets. */
import { VolcastError } from '../../base/errors.js';
import type { RunOptions } from '../../engine/context.js';
import type { Series } from '../../series/series.js';
import type { View } from '../html/parts.js';
import type { Reportable } from '../reportable.js';
import { columnsView } from './columns.js';
import { compareView } from './compare.js';
import { diagnoseView } from './diagnose.js';
import { forecastView } from './forecast.js';
import { covarianceView, portfolioView } from './portfolio.js';
import { realizedView } from './realized.js';
import { studyView } from './study.js';

/** `series` holds what was forecast, and is empty where the caller does not have it. */
export async function viewOf(result: Reportable, series: readonly Series[], run: RunOptions): Promise<View> {
  if (typeof result === 'object' && result !== null) {
    if ('correlograms' in result) return diagnoseView(result);
    if ('periods' in result) return realizedView(result);
    if ('study' in result) return studyView(result);
    if ('holdings' in result) return portfolioView(result);
    if ('verdict' in result)
      return result.target === 'covariance' ? covarianceView(result) : compareView(result);
    if ('fit' in result && 'forecast' in result) return forecastView(result, series, run);
    if ('series' in result && Array.isArray(result.series)) return columnsView(result.series, series, run);
  }
  throw new VolcastError(
    'INVALID_OPTION',
    'renderReport was given something that it does not know. Pass what forecastSeries, portfolio, compare, realized, diagnose or study returned.',
  );
}
