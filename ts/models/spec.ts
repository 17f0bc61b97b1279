/** Model specifications, and their lookup in the registry. */
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { checkOptions, type Input } from '../base/options.js';
import type { Forecaster } from './forecaster.js';
import { findForecaster, type REGISTRY } from './registry.js';
import { formatSpec, parseSpecText } from './spec-text.js';

type Registered = (typeof REGISTRY)[number];
type SpecOf<F> = F extends Registered ? { model: F['name'] } & Input<F['options']> : never;

/** The name of a registered model. */
export type ModelName = Registered['name'];
/** A name, text such as `gjr:dist=t`, or `{ model: name, ...options }`. */
export type ModelSpec = ModelName | `${ModelName}:${string}` | SpecOf<Registered>;

/** An option that names a model. It lets anything through, for `resolveSpec` to check in its own words. */
export const modelSpec = v.custom<ModelSpec>(() => true);

export interface Resolved {
  forecaster: Forecaster;
  /** Checked, with defaults filled in. */
  options: Record<string, unknown>;
  /** The text that was given, or its equivalent. */
  label: string;
}

export function resolveSpec(spec: unknown): Resolved {
  const given = typeof spec === 'string' ? parseSpecText(spec) : (spec as { model: string } | undefined);
  if (typeof given?.model !== 'string') {
    throw new VolcastError(
      'UNKNOWN_MODEL',
      "A model is a name such as 'garch', or { model: 'garch', ...options }.",
    );
  }
  const { model, ...options } = given;
  const forecaster = findForecaster(model);
  return {
    forecaster,
    options: checkOptions(model, forecaster.options, options, true),
    label: typeof spec === 'string' ? spec : formatSpec(given),
  };
}
