/** The models that are compared when none is named. */
import { VolcastError } from '../base/errors.js';
import type { Target } from '../models/forecaster.js';
import type { ModelSpec } from '../models/spec.js';

export const RANDOM_WALK = 'random-walk';

/** Quick, and different from each other. The first that suits the series is the benchmark. */
const DEFAULTS: Record<Target, ModelSpec[]> = {
  variance: ['garch', 'gjr:dist=t', 'egarch:dist=t', 'ewma', 'har', 'log-har', 'auto'],
  rate: [RANDOM_WALK, 'arma-garch:ar=0,ma=0,p=1,q=1', 'nn-cg:hidden=3', 'rbf:hidden=3'],
};

/**
 * The models that `compare` takes when none is named, or for `default`. It leaves out those that a series does not suit.
 *
 * @example
 * const result = await compare([...defaultSet().slice(0, 2), 'sv'], series);
 */
export function defaultSet(target: Target = 'variance'): ModelSpec[] {
  if (Object.hasOwn(DEFAULTS, target)) return [...DEFAULTS[target]];
  throw new VolcastError('INVALID_OPTION', `\`target\` is ${String(target)}, and must be variance or rate.`);
}
