/** What is held: from positions, shares, weights or a rule, to a weight for each of a model's assets. */
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { sum } from '../base/math.js';
import {
  type Checked,
  checkOptions,
  finite,
  flag,
  type Input,
  oneOf,
  positive,
  text,
} from '../base/options.js';
import { someNames } from '../base/summaries.js';
import { suggest } from '../base/text.js';
import { call } from '../engine/call.js';
import { type Context, quiet, RUN_OPTIONS, type RunOptions } from '../engine/context.js';
import { keyOf } from '../input/cells/names.js';
import { MOST_LEVERAGE } from '../series/panel.js';
import { cubicCost, type Matrix, orderOf } from './matrix.js';
import type { PortfolioModel } from './model.js';

const RULES = ['equal', 'min-variance', 'risk-parity'] as const;
type Rule = (typeof RULES)[number];
const byAsset = v.record(text, finite, 'numbers by the names of assets');

export const BOOK_OPTIONS = {
  /** Money, negative for short. */
  positions: v.optional(byAsset),
  /** Valued at the last price. */
  shares: v.optional(byAsset),
  /** Taken as they are, or chosen by a rule. The default is `equal`. */
  weights: v.optional(
    v.union([oneOf(RULES), byAsset], `${RULES.join(', ')}, or numbers by the names of assets`),
  ),
  /** For `min-variance`: no short positions. */
  longOnly: v.optional(flag),
  /** The money that `weights` are shares of. */
  value: v.optional(positive),
};
export type BookOptions = Checked<typeof BOOK_OPTIONS>;

export interface Holdings {
  /** For each asset. For money, over the sum of the positions' sizes. */
  weights: number[];
  /** The money that a weight of 1 is. */
  value?: number;
}

function byRule(rule: Rule, covariance: Matrix, longOnly: boolean, context: Context): Promise<number[]> {
  const size = orderOf(covariance);
  if (rule === 'risk-parity')
    return call('portfolio.riskParity', covariance, quiet(context), cubicCost(size, 4));
  return call(
    'portfolio.minimumVariance',
    [covariance, longOnly],
    quiet(context),
    cubicCost(size, longOnly ? 2 : 0.2),
  );
}

/** A size for each of the model's assets. Throws for a holding that it does not have. */
function sizesOf(held: Record<string, number>, { assets, sample }: PortfolioModel): number[] {
  const sizes = assets.map(() => 0);
  const missing = Object.entries(held).flatMap(([name, size]) => {
    const at = assets.includes(name)
      ? assets.indexOf(name)
      : assets.findIndex((asset) => keyOf(asset) === keyOf(name));
    if (at >= 0) sizes[at] += size;
    return at < 0 && size !== 0 ? name : [];
  });
  if (missing.length === 0) return sizes;
  const [name] = missing;
  const reason = Object.entries(sample.leftOut).find(([asset]) => keyOf(asset) === keyOf(name))?.[1];
  const cause = reason
    ? `${name} is held, and it ${reason}.`
    : `There are no prices of ${someNames(missing)}.${suggest(name, assets)}`;
  throw new VolcastError(
    'MISSING_COLUMN',
    `${cause} Add its prices, or take it out of the book: its risk cannot be counted as none.`,
  );
}

export function checkBook({ positions, shares, weights, longOnly, value }: BookOptions): void {
  const refuse = (message: string): never => {
    throw new VolcastError('INVALID_OPTION', message);
  };
  if ([positions, shares, weights].filter(Boolean).length > 1)
    refuse('Give only one of `positions`, shares and `weights`.');
  if (value !== undefined && (positions ?? shares))
    refuse('`value` goes with `weights`. Positions have their own.');
  if (longOnly && weights !== 'min-variance' && weights !== 'risk-parity')
    refuse('`longOnly` goes with `weights: min-variance`.');
}

/** `covariance` is asked for only by a rule that needs it. */
export async function holdingsOf(
  book: BookOptions,
  model: PortfolioModel,
  covariance: () => Promise<Matrix>,
  context: Context,
): Promise<Holdings> {
  checkBook(book);
  const { positions, shares, weights = 'equal', longOnly = false, value } = book;
  const held = positions ?? shares ?? weights;
  if (held === 'equal') return { weights: model.assets.map(() => 1 / model.assets.length), value };
  if (typeof held === 'string')
    return { weights: await byRule(held, await covariance(), longOnly, context), value };
  const sizes = sizesOf(held, model).map((size, i) => {
    const { price } = model.sample.ends[i];
    if (!shares || size === 0 || price) return size * (shares ? (price ?? 0) : 1);
    throw new VolcastError(
      'MISSING_COLUMN',
      `${model.assets[i]} has no price at which to value its shares. Give its value.`,
    );
  });
  const gross = sum(sizes.map(Math.abs));
  if (!positions && !shares && gross > MOST_LEVERAGE)
    throw new VolcastError(
      'INVALID_OPTION',
      'The `weights` look like percent or money. Write 60% as 0.6, or give `positions`.',
    );
  if (gross === 0)
    throw new VolcastError(
      'INVALID_OPTION',
      'The book is empty. Give at least one position that is not zero.',
    );
  return positions || shares
    ? { weights: sizes.map((size) => size / gross), value: gross }
    : { weights: sizes, value };
}

function flatOf(owner: string, covariance: readonly ArrayLike<number>[]): number[] {
  const flat = Array.isArray(covariance)
    ? covariance.flatMap((row: ArrayLike<number>) => Array.from(row ?? []))
    : [];
  const { length: size } = covariance ?? [];
  const isSound = (entry: number, at: number): boolean =>
    Math.abs(entry - flat[(at % size) * size + Math.floor(at / size)]) <= 1e-9 * Math.abs(entry) &&
    (at % (size + 1) > 0 || entry > 0);
  if (flat.length > 0 && flat.length === size * size && flat.every(isSound)) return flat;
  throw new VolcastError(
    'INVALID_DATA',
    `${owner} needs a symmetric matrix with positive variances, as a list of rows.`,
  );
}

const WEIGHT_OPTIONS = { ...RUN_OPTIONS, longOnly: v.optional(flag, false) };

/**
 * The weights of least variance, which sum to 1. With `longOnly`, none is negative. Throws unless the matrix is
 * positive definite.
 *
 * @example
 * const weights = await minimumVariance([[4, 1], [1, 2]], { longOnly: true });
 */
export async function minimumVariance(
  covariance: readonly ArrayLike<number>[],
  options?: Input<typeof WEIGHT_OPTIONS>,
): Promise<number[]> {
  const { longOnly, ...context } = checkOptions('minimumVariance', WEIGHT_OPTIONS, options);
  return byRule('min-variance', flatOf('minimumVariance', covariance), longOnly, context);
}

/**
 * The positive weights, summing to 1, under which every asset has the same share of the variance.
 *
 * @example
 * const weights = await riskParity([[4, 1], [1, 2]]);
 */
export async function riskParity(
  covariance: readonly ArrayLike<number>[],
  options?: RunOptions,
): Promise<number[]> {
  return byRule(
    'risk-parity',
    flatOf('riskParity', covariance),
    true,
    checkOptions('riskParity', RUN_OPTIONS, options),
  );
}
