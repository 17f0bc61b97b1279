/** Checking a model that may have come from storage. */
import * as v from 'valibot';
import { messageOf, VolcastError } from '../base/errors.js';
import { finite, integer, oneOf, positive, text } from '../base/options.js';
import { COLUMNS } from '../series/series.js';
import { type FittedModel, FORMAT_VERSION } from './fitted.js';
import { type Resolved, resolveSpec } from './spec.js';
import { numbers } from './state.js';

const counter = integer(0, Number.MAX_SAFE_INTEGER);
const envelope = v.object({
  model: text,
  options: v.record(text, v.unknown()),
  status: oneOf(['converged', 'boundary', 'failed']),
  parameters: v.record(text, finite),
  basis: oneOf(['returns', 'rv']),
  units: oneOf(['decimal', 'percent']),
  periodsPerYear: positive,
  observations: counter,
  notes: v.array(text),
  sample: v.object({
    rows: counter,
    columns: v.array(oneOf(COLUMNS)),
    regressors: v.array(text),
    measureFactor: positive,
    intraday: v.boolean(),
    calendar: v.optional(v.object({ step: positive, hours: numbers })),
    lastTime: v.optional(finite),
    lastPrice: v.optional(positive),
    lastReturn: v.optional(finite),
  }),
});

function damaged(cause: string): VolcastError {
  return new VolcastError('INVALID_MODEL', `The model is damaged: ${cause} Fit and save it again.`);
}

function check(schema: v.GenericSchema, value: unknown, prefix: string): void {
  const [issue] = v.safeParse(schema, value, { abortEarly: true }).issues ?? [];
  if (issue) throw damaged(`${prefix}${v.getDotPath(issue) ?? ''} is missing or has the wrong form.`);
}

/** Checks a fitted model, and finds the forecaster that runs it. */
export function openModel(model: FittedModel): Resolved {
  const version: unknown = model?.formatVersion;
  if (typeof version !== 'number') {
    throw new VolcastError(
      'INVALID_MODEL',
      'This is not a fitted model: it has no formatVersion. Pass what fit returned, or what --save wrote.',
    );
  }
  if (version > FORMAT_VERSION) {
    const cause = `The model has format version ${version}, and this release reads up to ${FORMAT_VERSION}.`;
    throw new VolcastError('INVALID_MODEL', `${cause} Upgrade volcast.`);
  }
  if (version !== FORMAT_VERSION) throw damaged(`there is no format version ${version}.`);
  check(envelope, model, '');
  let resolved: Resolved;
  try {
    resolved = resolveSpec({ ...model.options, model: model.model });
  } catch (error) {
    throw damaged(messageOf(error));
  }
  check(resolved.forecaster.state, model.state, 'state.');
  return resolved;
}

/** As `openModel`, for uses that need estimates worth trusting. */
export function openConverged(model: FittedModel): Resolved {
  const resolved = openModel(model);
  if (model.status !== 'failed') return resolved;
  const cause = [`The ${model.model} fit failed.`, ...model.notes].join(' ');
  throw new VolcastError('FIT_FAILED', `${cause} Try a simpler model or a longer sample.`);
}
