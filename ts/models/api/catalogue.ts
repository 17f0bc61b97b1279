import * as v from 'valibot';
import type { Json } from '../../base/json.js';
import type { Target } from '../forecaster.js';
import { forecasters } from '../registry.js';

/** One entry of `models`. */
export interface ModelDescription {
  name: string;
  target: Target;
  summary: string;
  needs: string;
  options: { name: string; description: string; default?: Json }[];
}

/**
 * Every model, with its options, their defaults, and what it needs of a series: what `volcast models` prints.
 *
 * @example
 * const rateModels = models().filter(({ target }) => target === 'rate');
 */
export function models(): ModelDescription[] {
  return forecasters().map(({ name, target, summary, needs, options }) => ({
    name,
    target,
    summary,
    needs,
    options: Object.entries(options as Record<string, v.OptionalSchema<v.GenericSchema, Json>>).map(
      ([key, schema]) => ({
        name: key,
        description: v.getDescription(schema.wrapped) ?? '',
        ...(schema.default !== undefined && { default: schema.default }),
      }),
    ),
  }));
}
