/** Checking a model that may have come from storage. */
import * as v from 'valibot';
import { messageOf, VolcastError } from '../../base/errors.js';
import {
  counter,
  finite,
  notNegative,
  numbers,
  numberWhere,
  oneOf,
  positive,
  text,
} from '../../base/options.js';
import { WARNING_CODES } from '../../base/warnings.js';
import { fingerprintSchema } from '../../series/fingerprint.js';
import { COLUMNS } from '../../series/series.js';
import { calendarSchema } from '../../series/calendar/calendar.js';
import { instant } from '../../series/time.js';
import type { Forecaster } from '../forecaster.js';
import { type FittedModel, FORMAT_VERSION } from './fitted.js';
import { screenedSchema } from '../shared/screened.js';
import { forecasters } from '../registry.js';
import { findAmong, migrated, type Resolved, stateVersion, stateVersionOf } from '../resolve.js';
import { resolveSpec } from '../spec.js';

/** A figure that is only shown. */
const shown = v.nullish(numberWhere(() => true, 'a number'));
const figures = v.record(text, shown);
export const warningsSchema = v.optional(
  v.array(v.object({ code: oneOf(WARNING_CODES), message: text, time: v.optional(text) })),
);
const envelope = v.object({
  model: text,
  options: v.record(text, v.unknown()),
  status: oneOf(['converged', 'boundary', 'failed']),
  target: oneOf(['variance', 'rate']),
  parameters: v.record(text, finite),
  standardErrors: v.optional(figures),
  standardErrorsBy: v.optional(v.record(text, figures)),
  ...v.entriesFromList(['logLikelihood', 'aic', 'bic', 'persistence', 'halfLife', 'scale'], shown),
  longRun: v.optional(v.object({ variance: shown, volatility: shown, annualized: shown })),
  details: v.optional(v.record(text, v.unknown())),
  basis: oneOf(['returns', 'rv']),
  units: oneOf(['decimal', 'percent', 'changes']),
  periodsPerYear: positive,
  observations: counter,
  notes: v.array(text),
  warnings: warningsSchema,
  stateVersion: v.optional(stateVersion),
  sample: v.object({
    rows: counter,
    columns: v.array(oneOf(COLUMNS)),
    regressors: v.array(text),
    measureFactor: positive,
    intraday: v.boolean(),
    calendar: v.optional(calendarSchema),
    lastTime: v.optional(instant),
    lastPrice: v.optional(positive),
    lastImplied: v.optional(positive),
    lastLevel: v.optional(finite),
    events: v.optional(numbers),
    lastReturn: v.optional(finite),
    screened: v.optional(screenedSchema),
    fingerprint: v.optional(fingerprintSchema),
    leastGap: v.optional(notNegative),
    doubts: warningsSchema,
  }),
});

export function damaged(cause: string): VolcastError {
  return new VolcastError('INVALID_MODEL', `The model is damaged: ${cause} Fit and save it again.`);
}

export function checkForm(schema: v.GenericSchema, value: unknown, prefix: string): void {
  const [issue] = v.safeParse(schema, value, { abortEarly: true }).issues ?? [];
  if (issue) throw damaged(`${prefix}${v.getDotPath(issue) ?? ''} is missing or has the wrong form.`);
}

/** The model with its state, and any that it keeps from before its last rows, in today's layout. */
function upgraded(model: FittedModel, forecaster: Forecaster): FittedModel {
  if ((model.stateVersion ?? 1) === stateVersionOf(forecaster)) return model;
  const copy = { ...structuredClone(model), stateVersion: stateVersionOf(forecaster) };
  for (const holder of [copy, copy.sample.screened?.pending])
    if (holder?.state !== undefined) holder.state = migrated(forecaster, holder.state, model.stateVersion);
  return copy;
}

/** Checks a fitted model, brings its state up to date, and finds the forecaster that runs it. */
export function openModel(model: FittedModel): [FittedModel, Resolved] {
  const version: unknown = model?.formatVersion;
  if (typeof version !== 'number') {
    throw new VolcastError(
      'INVALID_MODEL',
      'This is not a fitted model: it has no formatVersion. Give a model as it was fitted or saved.',
    );
  }
  if ((model.target as string) === 'covariance')
    throw new VolcastError(
      'INVALID_MODEL',
      'This is a model of a portfolio. Use it with volcast/portfolio, or volcast portfolio.',
    );
  if (version > FORMAT_VERSION) {
    const cause = `The model has format version ${version}, and this release reads up to ${FORMAT_VERSION}.`;
    throw new VolcastError('INVALID_MODEL', `${cause} Upgrade volcast.`);
  }
  if (version !== FORMAT_VERSION) throw damaged(`there is no format version ${version}.`);
  checkForm(envelope, model, '');
  let resolved: Resolved;
  try {
    const { formerDefaults } = findAmong(forecasters(), model.model);
    resolved = resolveSpec({ ...formerDefaults, ...model.options, model: model.model });
  } catch (error) {
    if (!(error instanceof VolcastError && error.code.startsWith('UNKNOWN_')))
      throw damaged(messageOf(error));
    const remedy = 'Upgrade volcast, or fit and save the model again.';
    throw new VolcastError(
      'INVALID_MODEL',
      `The model is damaged, or from a newer release. ${error.message} ${remedy}`,
    );
  }
  if (model.target !== resolved.forecaster.target)
    throw damaged(`${model.model} has no target ${model.target}.`);
  const current = upgraded(model, resolved.forecaster);
  checkForm(resolved.forecaster.state, current.state, 'state.');
  const earlier = current.sample.screened?.pending?.state;
  if (earlier !== undefined) checkForm(resolved.forecaster.state, earlier, 'sample.screened.pending.state.');
  return [current, resolved];
}

/** As `openModel`, for uses that need estimates worth trusting. */
export function openConverged(model: FittedModel): [FittedModel, Resolved] {
  const opened = openModel(model);
  if (model.status !== 'failed') return opened;
  const cause = [`The ${model.model} fit failed.`, ...model.notes].join(' ');
  throw new VolcastError('FIT_FAILED', `${cause} Try a simpler model or a longer sample.`);
}
