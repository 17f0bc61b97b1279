/** From a model's specification to its forecaster and checked options, and from a saved state to today's. */
import { VolcastError } from '../base/errors.js';
import { checkOptions, findByName, integer } from '../base/options.js';
import type { Forecaster } from './forecaster.js';
import { formatSpec, parseSpecText } from './spec-text.js';

export interface Resolved {
  forecaster: Forecaster;
  /** Checked, with defaults filled in. */
  options: Record<string, unknown>;
  /** The text that was given, or its equivalent. */
  label: string;
}

export function findAmong(known: readonly Forecaster[], name: string): Forecaster {
  return findByName(known, name, 'model', '`volcast models` lists them, as does models().');
}

export function resolveAmong(known: readonly Forecaster[], spec: unknown): Resolved {
  const given = typeof spec === 'string' ? parseSpecText(spec) : (spec as { model: string } | undefined);
  if (typeof given?.model !== 'string') {
    throw new VolcastError(
      'UNKNOWN_MODEL',
      "A model is a name such as 'garch', or { model: 'garch', ...options }.",
    );
  }
  const { model, ...options } = given;
  const forecaster = findAmong(known, model);
  return {
    forecaster,
    options: checkOptions(model, forecaster.options, options, true),
    label: typeof spec === 'string' ? spec : formatSpec(given),
  };
}

export const stateVersion = integer(1, Number.MAX_SAFE_INTEGER);

/** The version of the state that a model writes today. */
export function stateVersionOf({ migrations = [] }: Forecaster): number {
  return migrations.length + 1;
}

/** A state that was saved at `version`, in today's layout. Release 0.1 wrote no version. */
export function migrated(forecaster: Forecaster, state: unknown, version = 1): unknown {
  const { name, migrations = [] } = forecaster;
  if (version <= stateVersionOf(forecaster))
    return migrations.slice(version - 1).reduce((old, migrate) => migrate(old), state);
  const cause = `The model's state has version ${version}, and this release reads ${name} up to ${stateVersionOf(forecaster)}.`;
  throw new VolcastError('INVALID_MODEL', `${cause} Upgrade volcast.`);
}
