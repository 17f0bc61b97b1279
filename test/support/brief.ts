import * as v from 'valibot';
import type { ModelSpec } from '../../ts/index.js';
import type { Forecaster } from '../../ts/models/forecaster.js';

const BRIEF = { iterations: 20, epochs: 20, generations: 2, population: 8, particles: 8, trees: 12, runs: 1 };

/** A model or a learner with its searches cut short, for what does not depend on how long they run. */
export function briefSpec<Spec = ModelSpec>(
  { name, options }: Pick<Forecaster, 'name' | 'options'>,
  horizons: number[],
): Spec {
  const accepted = Object.entries({ ...BRIEF, horizons }).filter(
    ([key, value]) => key in options && v.is(options[key], value),
  );
  return { model: name, ...Object.fromEntries(accepted) } as Spec;
}
