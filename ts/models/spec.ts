/** Model specifications, and their lookup in the registry. */
import * as v from 'valibot';
import type { Input } from '../base/options.js';
import { forecasters, type REGISTRY } from './registry.js';
import { resolveAmong, type Resolved } from './resolve.js';

type Registered = (typeof REGISTRY)[number];
type SpecOf<F> = F extends Registered ? { model: F['name'] } & Input<F['options']> : never;

/** The name of a registered model. */
export type ModelName = Registered['name'];
/** A name, text such as `gjr:dist=t`, or `{ model: name, ...options }`. */
export type ModelSpec = ModelName | `${ModelName}:${string}` | SpecOf<Registered>;

/** An option that names a model. It lets anything through, for `resolveSpec` to check in its own words. */
export const modelSpec = v.custom<ModelSpec>(() => true);

export function resolveSpec(spec: unknown): Resolved {
  return resolveAmong(forecasters(), spec);
}
