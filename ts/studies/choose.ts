/** Which of a paper's models run, and with what options. */
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { checkOptions, listOf } from '../base/options.js';
import { suggest } from '../base/text.js';
import { formatSpec, parseSpecText } from '../models/spec-text.js';
import type { StudyModel, Paper } from './paper.js';

type Spec = string | ({ model: string } & Record<string, unknown>);

export const specs = listOf(
  v.custom<Spec>(
    (spec) => typeof (Object(spec).model ?? spec) === 'string',
    'a name or { model, ...options }',
  ),
);

export interface Choice {
  model: StudyModel;
  label: string;
  given: Record<string, unknown>;
  options: Record<string, unknown>;
}

/** The `wanted` models and then the baselines, or with none wanted, every model. */
export function choose({ models }: Paper, study: string, wanted: Spec[]): Choice[] {
  const names = models.map(({ name }) => name);
  const choice = (spec: Spec): Choice => {
    const { model: name, ...given } = typeof spec === 'string' ? parseSpecText(spec) : spec;
    const model = models[names.indexOf(name)];
    if (!model) {
      const cause = `The ${study} study has no model "${name}".${suggest(name, names)}`;
      throw new VolcastError('UNKNOWN_MODEL', `${cause} Its models are ${names.join(', ')}.`);
    }
    const options = checkOptions(`${name} in the ${study} study`, model.options ?? {}, given, true);
    return { model, label: typeof spec === 'string' ? spec : formatSpec(spec), given, options };
  };
  const added = models.filter(({ baseline }) => baseline || wanted.length === 0).map(({ name }) => name);
  const choices = [...wanted, ...added].map(choice);
  return choices.filter(({ label }, i) => choices.findIndex((other) => other.label === label) === i);
}
