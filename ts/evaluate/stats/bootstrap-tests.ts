/** Tests of many forecasts at once, which allow for having tried them all. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import {
  type Checked,
  checkOptions,
  fraction,
  type Input,
  integer,
  numberWhere,
} from '../../base/options.js';
import { call } from '../../engine/call.js';
import { RUN_OPTIONS } from '../../engine/context.js';
import type { InputOf, OutputOf } from '../../engine/operations.js';
import { checkSamples, type Values } from './samples.js';

/** Enough to put a p-value near 0.1 within 0.01. */
const REPLICATIONS = 5000;
export const CONFIDENCE = 0.9;

const OPTIONS = {
  ...RUN_OPTIONS,
  replications: v.optional(integer(100, LIMITS.replications), REPLICATIONS),
  /** The mean length of a block; by default the square root of the number of rows. */
  blockLength: v.optional(numberWhere((value) => value >= 1 && value <= LIMITS.rows, 'a number from 1 up')),
};
const SET_OPTIONS = { ...OPTIONS, confidence: v.optional(fraction, CONFIDENCE) };
/** The options of the stationary bootstrap, which draws 5,000 `replications` by default. */
export type BootstrapOptions = Input<typeof OPTIONS>;
/** The bootstrap's options, and the set's `confidence`: 0.9 by default. */
export type ConfidenceSetOptions = Input<typeof SET_OPTIONS>;

/** A model's place in the confidence set: it is `included` when `p` is above 1 − confidence. */
export interface Membership {
  p: number;
  included: boolean;
}

/** What `superiorPredictiveAbility` returns. */
export interface Superiority {
  /** The best rival's gain over the benchmark, in standard errors. */
  statistic: number;
  /** The consistent p-value. It lies between `lower` and `upper`. */
  p: number;
  lower: number;
  upper: number;
}

export function defaultBlockLength(rows: number): number {
  return Math.floor(Math.sqrt(rows));
}

function named(owner: string, name: string, lists: readonly Values[]): Record<string, Values> {
  if (Array.isArray(lists) && lists.length > 0 && lists.length <= LIMITS.comparedModels)
    return Object.fromEntries(lists.map((values, i) => [`${name}[${i}]`, values]));
  const cause = `${owner} needs ${name} as 1 to ${LIMITS.comparedModels} lists.`;
  throw new VolcastError('INVALID_DATA', `${cause} Give one list for each model.`);
}

function bootstrap<Name extends 'bootstrap.confidenceSet' | 'bootstrap.superiority'>(
  operation: Name,
  losses: Values[],
  { replications, blockLength, ...context }: Checked<typeof OPTIONS>,
): Promise<OutputOf<Name>> {
  const [models, rows] = [losses.length, losses[0].length];
  const plan = { replications, blockLength: blockLength ?? defaultBlockLength(rows), seed: context.seed };
  const nanoseconds = (rows / plan.blockLength) * (30 + 2 * models) + (models * models * models) / 4;
  const input: InputOf<'bootstrap.confidenceSet'> & InputOf<'bootstrap.superiority'> = [losses, plan];
  return call(operation, input as InputOf<Name>, context, 1e-6 * replications * nanoseconds);
}

/**
 * The model confidence set (Hansen, Lunde and Nason 2011): the models that cannot be told from the best.
 * `losses` has one list of row losses for each model. It uses the range statistic and a stationary bootstrap.
 *
 * @example
 * const [first, second] = await modelConfidenceSet([qlikeLosses(rv, a), qlikeLosses(rv, b)], { confidence: 0.9 });
 */
export async function modelConfidenceSet(
  losses: readonly Values[],
  options?: ConfidenceSetOptions,
): Promise<Membership[]> {
  const { confidence, ...checked } = checkOptions('modelConfidenceSet', SET_OPTIONS, options);
  checkSamples('modelConfidenceSet', named('modelConfidenceSet', 'losses', losses), 2);
  const pValues = losses.length > 1 ? await bootstrap('bootstrap.confidenceSet', [...losses], checked) : [1];
  return pValues.map((p) => ({ p, included: p + confidence > 1 }));
}

/**
 * Hansen's (2005) test of superior predictive ability, studentized, with a stationary bootstrap. A small p
 * says that the best of the rivals beats the benchmark by more than trying so many would explain.
 *
 * @example
 * const { p } = await superiorPredictiveAbility(garchLosses, [gjrLosses, harLosses]);
 */
export async function superiorPredictiveAbility(
  benchmarkLosses: Values,
  rivalLosses: readonly Values[],
  options?: BootstrapOptions,
): Promise<Superiority> {
  const owner = 'superiorPredictiveAbility';
  const checked = checkOptions(owner, OPTIONS, options);
  checkSamples(owner, { benchmarkLosses, ...named(owner, 'rivalLosses', rivalLosses) }, 2);
  return bootstrap('bootstrap.superiority', [benchmarkLosses, ...rivalLosses], checked);
}
