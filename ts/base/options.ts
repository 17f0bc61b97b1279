/** Checking options once, at the edge, with messages that say what would be right. */
import * as v from 'valibot';
import { VolcastError } from './errors.js';
import { count, suggest } from './text.js';

export type Schema<Input, Output = Input> = v.GenericSchema<Input, Output>;

/** A number that passes `test`. `expected` completes the sentence "It must be …". */
export function numberWhere(test: (value: number) => boolean, expected: string): Schema<number> {
  return v.custom<number>((value) => typeof value === 'number' && test(value), expected);
}

export function integer(least: number, most: number): Schema<number> {
  const expected = `a whole number from ${count(least)} to ${count(most)}`;
  return numberWhere((value) => Number.isInteger(value) && value >= least && value <= most, expected);
}

export const counter = integer(0, Number.MAX_SAFE_INTEGER);
export const finite = numberWhere(Number.isFinite, 'a finite number');
export const positive = numberWhere((value) => value > 0 && value < Infinity, 'a positive number');
export const notNegative = numberWhere(
  (value) => value >= 0 && value < Infinity,
  'zero or a positive number',
);
export const fraction = numberWhere((value) => value > 0 && value < 1, 'a number above 0 and below 1');
export const share = numberWhere((value) => value > 0 && value <= 1, 'a number above 0 and at most 1');
export const flag = v.boolean('true or false');
export const text = v.string('text');

/** A list of finite numbers, checked in one pass. */
export const numbers = v.custom<number[]>(
  (value) => Array.isArray(value) && value.every(Number.isFinite),
  'a list of finite numbers',
);

export function oneOf<const Choices extends readonly string[]>(choices: Choices): Schema<Choices[number]> {
  return v.picklist(choices, `one of ${choices.join(', ')}`);
}

/** A list that is not empty. A lone value stands for a list of one. */
export function listOf<In, Out>(item: Schema<In, Out>): Schema<In | readonly In[], Out[]> {
  return v.pipe(
    v.custom<In | readonly In[]>(() => true),
    v.transform((value) => (Array.isArray(value) ? value : [value]) as In[]),
    v.array(item),
    v.minLength(1, 'a list with at least one entry'),
  );
}

/** An option with the description that `volcast models` prints, and its default if it has one. */
export function option<In, Out>(
  schema: Schema<In, Out>,
  about: string,
): v.OptionalSchema<Schema<In, Out>, undefined>;
export function option<In, Out>(
  schema: Schema<In, Out>,
  about: string,
  fallback: NoInfer<In>,
): v.OptionalSchema<Schema<In, Out>, In & {}>;
export function option(schema: Schema<unknown>, about: string, fallback?: unknown): unknown {
  return v.optional(v.pipe(schema, v.description(about)), fallback);
}

/** The same options with other defaults. */
export function withDefaults<Entries extends Record<string, v.OptionalSchema<v.GenericSchema, unknown>>>(
  entries: Entries,
  defaults: Input<Entries>,
): Entries {
  const changed = Object.entries(defaults).map(([name, value]) => [
    name,
    v.optional(entries[name].wrapped, value),
  ]);
  return { ...entries, ...Object.fromEntries(changed) };
}

/** The entry of a registry with this name. If there is none, the error says what `kind` was sought, and the `remedy`. */
export function findByName<Entry extends { name: string }>(
  known: readonly Entry[],
  name: string,
  kind: 'model' | 'learner',
  remedy: string,
): Entry {
  const found = known.find((entry) => entry.name === name);
  if (found) return found;
  const names = known.map((entry) => entry.name);
  throw new VolcastError('UNKNOWN_MODEL', `There is no ${kind} "${name}".${suggest(name, names)} ${remedy}`);
}

export type Input<Entries extends v.ObjectEntries> = v.InferInput<v.ObjectSchema<Entries, undefined>>;
export type Checked<Entries extends v.ObjectEntries> = v.InferOutput<v.ObjectSchema<Entries, undefined>>;

/**
 * Checks `given` against `entries` and fills in defaults. `owner` names the function or model in errors. Set `nested`
 * for a model's own options: they are part of its specification, so errors must not word them as flags.
 */
export function checkOptions<Entries extends v.ObjectEntries>(
  owner: string,
  entries: Entries,
  given: unknown = {},
  nested = false,
): Checked<Entries> {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    throw new VolcastError('INVALID_OPTION', `The options of ${owner} must be an object.`);
  }
  const unknown = Object.entries(given).find(
    ([key, value]) => value !== undefined && !Object.hasOwn(entries, key),
  );
  if (unknown) {
    const known = Object.keys(entries);
    const remedy = known.length > 0 ? `Its options are ${known.join(', ')}.` : 'It takes none.';
    const cause = `${owner} has no option "${unknown[0]}".${suggest(unknown[0], known)}`;
    throw new VolcastError('UNKNOWN_OPTION', `${cause} ${remedy}`);
  }
  const result = v.safeParse(v.object(entries, 'given'), given, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const path = v.getDotPath(issue) ?? '';
  const place = nested ? `Option ${path} of ${owner}` : `Option \`${path.split('.')[0]}\``;
  throw new VolcastError('INVALID_OPTION', `${place} is ${issue.received}, and must be ${issue.message}.`);
}
