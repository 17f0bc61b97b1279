import * as v from 'valibot';
import { checkOptions, flag, type Input } from '../../base/options.js';
import { RUN_OPTIONS, throwIfAborted } from '../../engine/context.js';
import { inferCalendar } from '../../series/calendar/calendar.js';
import { eventFindings, OUTSIDE_OPTIONS, withOutside } from '../../series/outside.js';
import { prepare, SERIES_OPTIONS } from '../../series/prepare.js';
import { refuseChanges } from '../../series/changes.js';
import { fingerprintOf } from '../../series/fingerprint.js';
import { leastGapOf, wholePeriods } from '../../series/screen/partial.js';
import { findingsText } from '../../series/screen/wording.js';
import type { Series } from '../../series/series.js';
import { endOf, type FittedModel, FORMAT_VERSION } from './fitted.js';
import { screenForFit } from '../shared/screened.js';
import { stateVersionOf } from '../resolve.js';
import { type ModelSpec, resolveSpec } from '../spec.js';
import { withReading, withSchedule } from './outside.js';
import { withWarnings } from './warnings.js';

/** Set `screen` to false to give a model the rows as they are. What the screen finds is still reported. */
export const SCREEN_OPTION = { screen: v.optional(flag, true) };

const OPTIONS = { ...RUN_OPTIONS, ...SERIES_OPTIONS, ...OUTSIDE_OPTIONS, ...SCREEN_OPTION };
/** The options of `fit`. A model's own options go in its specification. */
export type FitOptions = Input<typeof OPTIONS>;

/**
 * Screens a series and estimates a model on it; `warnings` says why its figures may be wrong. A search that ends badly
 * gives `status: 'failed'`; a series that the model cannot use, or a wrong option, throws a `VolcastError`.
 *
 * @example
 * const model = await fit({ model: 'gjr', dist: 't' }, { prices });
 */
export async function fit(spec: ModelSpec, given: Series, options?: FitOptions): Promise<FittedModel> {
  const [series, checked] = withOutside(given, checkOptions('fit', OPTIONS, options));
  const { units, periodsPerYear, changes, screen: repair, ...context } = checked;
  const resolved = resolveSpec(spec);
  const { forecaster } = resolved;
  const prepared = prepare(series, { units, periodsPerYear, changes });
  if (forecaster.target === 'rate') refuseChanges(prepared.rows, forecaster.name);
  const leastGap = leastGapOf(prepared.rows.time);
  const { rows: all, warnings } = wholePeriods(prepared.rows, { leastGap, input: series.input, repair });
  const { rows, screened, needed } = screenForFit(resolved, all, repair);
  const { columns = [], regressors = [] } = needed ?? {};
  const found = findingsText(screened.memory, {
    intraday: rows.intraday,
    priced: !!(rows.prices ?? rows.levels),
  });
  const ofEvents = eventFindings(all);
  throwIfAborted(context);
  const { state, ...summary } = await forecaster.fit(rows, resolved.options, context);
  const model: FittedModel = {
    formatVersion: FORMAT_VERSION,
    model: forecaster.name,
    options: JSON.parse(JSON.stringify(resolved.options)) as FittedModel['options'],
    target: forecaster.target,
    ...summary,
    basis: rows.returns ? 'returns' : 'rv',
    units: rows.units,
    periodsPerYear: rows.periodsPerYear,
    observations: rows.length,
    notes: [...prepared.notes, ...found.notes, ...ofEvents.notes, ...(summary.notes ?? [])],
    warnings: [],
    sample: {
      rows: all.length,
      columns,
      regressors,
      measureFactor: prepared.measureFactor,
      intraday: rows.intraday,
      ...(all.time && { calendar: inferCalendar(all.time, all.holidays) }),
      ...endOf(all),
      screened,
      fingerprint: fingerprintOf(all, columns),
      leastGap,
      doubts: [...prepared.warnings, ...ofEvents.warnings],
    },
    state,
    stateVersion: stateVersionOf(forecaster),
  };
  const [read, outside] = withReading({ ...model, sample: withSchedule(model.sample, all) }, resolved, all);
  const judged = await withWarnings(read, resolved, [...warnings, ...outside], context);
  context.onProgress?.({ fraction: 1 });
  return judged;
}
