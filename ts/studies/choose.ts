/** Which of a paper's models run, and with what options. */
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { checkOptions, listOf } from '../base/options.js';
import { suggest } from '../base/text.js';
import { formatSpec, parseSpecText } from '../models/spec-text.js';
import type { Contender, Paper } from './paper.js';

type Spec = string | ({ model: string } & Record<string, unknown>);

export const specs = listOf(
  v.custom<Spec>(
    (spec) => typeof (Object(spec).model ?? spec) === 'string',
    'a name or { model, ...options }',
  ),
);

export interface Choice {
  contender: Contender;
  label: string;
  given: Record<string, unknown>;
  options: Record<string, unknown>;
}

/** The `wanted` models and then the baselines, or with none wanted, every model. */
export function choose({ contenders }: Paper, study: string, wanted: Spec[]): Choice[] {
  const names = contenders.map(({ name }) => name);
  const choice = (spec: Spec): Choice => {
    const { model, ...given } = typeof spec === 'string' ? parseSpecText(spec) : spec;
    const contender = contenders.find(({ name }) => name === model);
    if (!contender) {
      const cause = `The ${study} study has no model "${model}".${suggest(model, names)}`;
      throw new VolcastError('UNKNOWN_MODEL', `${cause} Its models are ${names.join(', ')}.`);
    }
    const options = checkOptions(`${model} in the ${study} study`, contender.options ?? {}, given, true);
    return { contender, label: typeof spec === 'string' ? spec : formatSpec(spec), given, options };
  };
  const added = contenders.filter(({ baseline }) => baseline || wanted.length === 0).map(({ name }) => name);
  const choices = [...wanted, ...added].map(choice);
  return choices.filter(({ label }, i) => choices.findIndex((other) => other.label === label) === i);
}
