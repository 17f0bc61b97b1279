/** Choosing the models of a comparison, and refusing one that the series cannot carry. */
import { isInputError, messageOf, VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { plural, suggest } from '../base/text.js';
import type { Target } from '../models/forecaster.js';
import { forecasters } from '../models/registry.js';
import { checkRequirements } from '../models/shared/requirements.js';
import { type ModelSpec, resolveSpec } from '../models/spec.js';
import type { Rows } from '../series/series.js';
import {
  customEntrant,
  type CustomModel,
  type Entrant,
  isCustomModel,
  registeredEntrant,
} from './candidate.js';

/** `all` stands for every registered model that suits the series. */
export type Contender = ModelSpec | CustomModel | 'all';

export const RANDOM_WALK = 'random-walk';

/** Quick, and different from each other. The first that suits the series is the benchmark. */
const DEFAULTS: Record<Target, string[]> = {
  variance: ['garch', 'gjr:dist=t', 'egarch:dist=t', 'ewma', 'har', 'log-har', 'auto'],
  rate: [RANDOM_WALK, 'arma-garch:ar=0,ma=0,p=1,q=1', 'nn-cg:hidden=3', 'rbf:hidden=3'],
};

interface Field {
  entrants: Entrant[];
  /** The index of the benchmark. */
  against: number;
  notes: string[];
}

/** Whether two entrants are one model, however each was written. */
function same(a: Entrant, b: Entrant): boolean {
  if (!a.resolved || !b.resolved) return a.label === b.label;
  return (
    a.resolved.forecaster === b.resolved.forecaster &&
    JSON.stringify(a.resolved.options) === JSON.stringify(b.resolved.options)
  );
}

const named = (spec: unknown): Entrant => registeredEntrant(resolveSpec(spec));

function checkSuits({ resolved, label }: Entrant, target: Target, training: Rows): void {
  if (!resolved) return;
  const own = resolved.forecaster.target;
  if (own !== target) {
    const cause = `${label} forecasts the ${own}, and this comparison is of the ${target}.`;
    throw new VolcastError('INVALID_OPTION', `${cause} Set --target ${own}, or leave it out.`);
  }
  try {
    checkRequirements(resolved, training);
  } catch (error) {
    if (!(error instanceof VolcastError) || error.code !== 'TOO_FEW_ROWS') throw error;
    const cause = error.message.replace('the series has', 'the first training window has');
    throw new VolcastError(error.code, cause.replace('sample.', 'sample or --window, or a shorter --test.'));
  }
}

/** Those of `specs` that the series can carry. If none can, the first one's refusal is thrown. */
function suitable(
  specs: string[],
  target: Target,
  training: Rows,
  onRefusal?: (error: VolcastError) => void,
): Entrant[] {
  const entrants = specs.map(named);
  const kept = entrants.filter((entrant) => {
    try {
      checkSuits(entrant, target, training);
      return true;
    } catch (error) {
      if (!isInputError(error)) throw error;
      onRefusal?.(error);
      return false;
    }
  });
  if (kept.length === 0) checkSuits(entrants[0], target, training);
  return kept;
}

function findBenchmark(entrants: Entrant[], against: unknown): number {
  const labels = entrants.map(({ label }) => label);
  if (labels.includes(against as string)) return labels.indexOf(against as string);
  const isKnown =
    typeof against !== 'string' || forecasters().some(({ name }) => name === against.split(':')[0]);
  const wanted = isCustomModel(against)
    ? customEntrant(against, 'variance')
    : isKnown
      ? named(against)
      : undefined;
  const index = wanted ? entrants.findIndex((entrant) => same(entrant, wanted)) : -1;
  if (index >= 0) return index;
  const label = wanted?.label ?? String(against);
  const cause = `--against is ${label}, which is not among the models compared.${suggest(label, labels)}`;
  throw new VolcastError(
    'INVALID_OPTION',
    `${cause} Add it with --model, or choose from ${labels.join(', ')}.`,
  );
}

/** `training` is the first training window. With no contenders, a default set is taken. */
export function chooseField(
  contenders: readonly Contender[],
  target: Target,
  training: Rows,
  against: unknown,
): Field {
  const notes: string[] = [];
  const listed = contenders.filter((contender) => contender !== 'all');
  const entrants = listed.map((model) =>
    isCustomModel(model) ? customEntrant(model, target) : named(model),
  );
  for (const entrant of entrants) checkSuits(entrant, target, training);
  const add = (more: Entrant[]): void => {
    entrants.push(...more.filter((entrant) => !entrants.some((other) => same(entrant, other))));
  };
  if (contenders.length === 0) add(suitable(DEFAULTS[target], target, training));
  if (listed.length < contenders.length) {
    const names = forecasters().flatMap((model) => (model.target === target ? [model.name] : []));
    add(
      suitable(names, target, training, (error) =>
        notes.push(`Left out: ${messageOf(error).split('. ')[0]}.`),
      ),
    );
  }
  if (target === 'rate') add(suitable([RANDOM_WALK], target, training));

  const repeated = entrants.find(({ label }, i) => entrants.findIndex((other) => other.label === label) < i);
  if (repeated)
    throw new VolcastError('INVALID_OPTION', `${repeated.label} is named twice. Name each model once.`);
  if (entrants.length > LIMITS.comparedModels) {
    const cause = `The comparison has ${plural(entrants.length, 'model')}, and the limit is ${LIMITS.comparedModels}.`;
    throw new VolcastError('LIMIT_EXCEEDED', `${cause} Compare them in groups.`);
  }
  const benchmark = against ?? (target === 'rate' ? RANDOM_WALK : undefined);
  return { entrants, against: benchmark === undefined ? 0 : findBenchmark(entrants, benchmark), notes };
}
