/** Choosing the models of a comparison, and refusing one that the series lacks the rows or columns for. */
import { isInputError, VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { plural, suggest } from '../base/text.js';
import type { Target } from '../models/forecaster.js';
import { forecasters } from '../models/registry.js';
import { checkRequirements } from '../models/shared/requirements.js';
import { type ModelSpec, resolveSpec } from '../models/spec.js';
import type { Rows } from '../series/series.js';
import {
  customCandidate,
  type CustomModel,
  type Candidate,
  isCustomModel,
  registeredCandidate,
} from './candidate.js';
import { defaultSet, RANDOM_WALK } from './default-set.js';

/** `all` stands for every registered model that suits the series, and `default` for those that are compared when none is named. */
export type ComparedModel = ModelSpec | CustomModel | 'all' | 'default';

interface Candidates {
  candidates: Candidate[];
  /** The index of the benchmark. */
  against: number;
  notes: string[];
}

/** Whether two candidates are one model, however each was written. */
function same(a: Candidate, b: Candidate): boolean {
  if (!a.resolved || !b.resolved) return a.label === b.label;
  return (
    a.resolved.forecaster === b.resolved.forecaster &&
    JSON.stringify(a.resolved.options) === JSON.stringify(b.resolved.options)
  );
}

const named = (spec: unknown): Candidate => registeredCandidate(resolveSpec(spec));

function checkSuits({ resolved, label }: Candidate, target: Target, training: Rows): void {
  if (!resolved) return;
  const own = resolved.forecaster.target;
  if (own !== target) {
    const cause = `${label} forecasts the ${own}, and this comparison is of the ${target}.`;
    throw new VolcastError('INVALID_OPTION', `${cause} Set \`target: ${own}\`, or leave it out.`);
  }
  try {
    checkRequirements(resolved, training);
  } catch (error) {
    if (!(error instanceof VolcastError) || error.code !== 'TOO_FEW_ROWS') throw error;
    const cause = error.message.replace('the series has', 'the first training window has');
    throw new VolcastError(error.code, cause.replace('sample.', 'sample or `window`, or a shorter `test`.'));
  }
}

/** Those of `specs` that suit the series, with the others named in `notes`. If none does, the first refusal is thrown. */
function suitable(specs: unknown[], target: Target, training: Rows, notes?: string[]): Candidate[] {
  const candidates = specs.map(named);
  const kept = candidates.filter((candidate) => {
    try {
      checkSuits(candidate, target, training);
      return true;
    } catch (error) {
      if (!isInputError(error)) throw error;
      notes?.push(`Left out: ${error.message.split('. ')[0]}.`);
      return false;
    }
  });
  if (kept.length === 0) checkSuits(candidates[0], target, training);
  return kept;
}

function findBenchmark(candidates: Candidate[], against: unknown): number {
  const labels = candidates.map(({ label }) => label);
  if (labels.includes(against as string)) return labels.indexOf(against as string);
  let wanted: Candidate | undefined;
  if (isCustomModel(against)) wanted = customCandidate(against, 'variance');
  else if (typeof against !== 'string' || forecasters().some(({ name }) => name === against.split(':')[0]))
    wanted = named(against);
  const index = wanted ? candidates.findIndex((candidate) => same(candidate, wanted)) : -1;
  if (index >= 0) return index;
  const label = wanted?.label ?? String(against);
  const cause = `\`against\` is ${label}, which is not among the models compared.${suggest(label, labels)}`;
  throw new VolcastError(
    'INVALID_OPTION',
    `${cause} Add it with \`model\`, or choose from ${labels.join(', ')}.`,
  );
}

/** `training` is the first training window. With none requested, a default set is taken. */
export function chooseCandidates(
  requested: readonly ComparedModel[],
  target: Target,
  training: Rows,
  against: unknown,
): Candidates {
  const notes: string[] = [];
  const listed = requested.filter((model) => model !== 'all' && model !== 'default');
  const candidates = listed.map((model) =>
    isCustomModel(model) ? customCandidate(model, target) : named(model),
  );
  for (const candidate of candidates) checkSuits(candidate, target, training);
  const add = (more: Candidate[]): void => {
    candidates.push(...more.filter((candidate) => !candidates.some((other) => same(candidate, other))));
  };
  if (requested.length === 0 || requested.includes('default')) {
    const further = candidates.splice(0);
    add(suitable(defaultSet(target), target, training));
    add(further);
  }
  if (requested.includes('all')) {
    const names = forecasters().flatMap((model) => (model.target === target ? [model.name] : []));
    add(suitable(names, target, training, notes));
  }
  if (target === 'rate') add(suitable([RANDOM_WALK], target, training));

  const repeated = candidates.map(({ label }) => label).find((label, i, labels) => labels.indexOf(label) < i);
  if (repeated) throw new VolcastError('INVALID_OPTION', `${repeated} is named twice. Name each model once.`);
  if (candidates.length > LIMITS.comparedModels) {
    const cause = `The comparison has ${plural(candidates.length, 'model')}, and the limit is ${LIMITS.comparedModels}.`;
    throw new VolcastError('LIMIT_EXCEEDED', `${cause} Compare them in groups.`);
  }
  const benchmark = against ?? (target === 'rate' ? RANDOM_WALK : undefined);
  return { candidates, against: benchmark === undefined ? 0 : findBenchmark(candidates, benchmark), notes };
}
