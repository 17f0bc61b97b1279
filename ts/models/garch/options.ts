/** The options of the GARCH family, and the core's specifications that they stand for. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import {
  type Checked,
  finite,
  integer,
  listOf,
  oneOf,
  option,
  type Schema,
  text,
} from '../../base/options.js';
import type { Core, EntriesOf } from '../../engine/operations.js';
import { RECURSIONS } from './recursions.js';

export const DISTRIBUTIONS = ['normal', 't', 'ged', 'skewt'] as const;
const MOST_CANDIDATES = 500;

/** One value, a list of values to choose among, or `auto` for the usual ones. */
function choice<Value>(one: Schema<Value>, expected: string): Schema<Value | readonly Value[] | 'auto'> {
  const valid = (given: unknown): boolean =>
    given === 'auto' ||
    (Array.isArray(given) ? given.length > 0 && given.every((item) => v.is(one, item)) : v.is(one, given));
  return v.custom<Value | readonly Value[] | 'auto'>(valid, `${expected}, a list of those, or auto`);
}

const order = integer(0, LIMITS.order);
export const orders = choice(order, `a whole number from 0 to ${LIMITS.order}`);

export const GARCH_OPTIONS = {
  p: option(orders, 'lags of shocks', 1),
  q: option(orders, 'lags of variance', 1),
  dist: option(
    choice(oneOf(DISTRIBUTIONS), `one of ${DISTRIBUTIONS.join(', ')}`),
    DISTRIBUTIONS.join(', '),
    'normal',
  ),
  mean: option(oneOf(['constant', 'zero']), 'constant or zero', 'constant'),
  ar: option(orders, 'lags of returns in the mean', 0),
  ma: option(orders, 'lags of residuals in the mean', 0),
  inMean: option(oneOf(['volatility', 'variance']), 'volatility or variance, as a term of the mean'),
  regressors: option(listOf(text), 'columns that enter the variance'),
  meanRegressors: option(listOf(text), 'columns that enter the mean'),
  regressorLag: option(integer(0, 1), 'rows by which regressors lag; 0 suits a value known in advance', 1),
  fixed: option(
    v.record(text, finite, 'values by name, as in fixed.nu=8'),
    'parameters to hold, as in fixed.nu=8',
  ),
  select: option(oneOf(['aic', 'bic']), 'aic or bic: chooses among lists such as p=1+2 or dist=auto'),
  errors: option(
    oneOf(['hessian', 'outerProduct', 'robust']),
    'standard errors: hessian, outerProduct or robust',
    'hessian',
  ),
  maxIterations: option(integer(1, 100_000), 'most steps of one search', 500),
};
export type GarchOptions = Checked<typeof GARCH_OPTIONS>;

/** `Spec` of crates/core/src/garch. */
export const specSchema = v.object({
  recursion: text,
  p: order,
  q: order,
  dist: oneOf(DISTRIBUTIONS),
  constant: v.boolean(),
  ar: order,
  ma: order,
  inMean: v.optional(oneOf(['volatility', 'variance'])),
  meanRegressors: v.array(text),
  regressors: v.array(text),
} satisfies EntriesOf<Core.Spec>);
export type Spec = v.InferOutput<typeof specSchema>;

export type Recursion = (typeof RECURSIONS)[number];

/** What the core says of a recursion. Only a damaged model can name one that it lacks. */
export function factsOf(recursion: string): Recursion {
  const found = RECURSIONS.find(({ name }) => name === recursion);
  if (found) return found;
  throw new VolcastError('INVALID_MODEL', `There is no variance recursion ${recursion}.`);
}

function values<Value>(given: Value | readonly Value[] | 'auto', usual: readonly Value[]): Value[] {
  return given === 'auto' ? [...usual] : Array.isArray(given) ? [...new Set<Value>(given)] : [given as Value];
}

/** Every specification that the options allow. `select` with nothing to choose among chooses the order. */
function expand(recursion: string, options: GarchOptions): Spec[] {
  const { p, q, dist, ar, ma, inMean, regressors = [], meanRegressors = [] } = options;
  const { usualOrders: usual, hasQ } = factsOf(recursion);
  const bare =
    options.select && [p, q, dist, ar, ma].every((given) => given !== 'auto' && !Array.isArray(given));
  const lags = (given: typeof p): number[] => values(bare ? [...usual, given as number] : given, usual);
  const axes = {
    dist: values(dist, DISTRIBUTIONS),
    ar: values(ar, [0, 1, 2]),
    ma: values(ma, [0, 1, 2]),
    p: lags(p),
    q: hasQ ? lags(q) : [0],
  };
  const total = Object.values(axes).reduce((product, axis) => product * axis.length, 1);
  if (total > MOST_CANDIDATES) {
    throw new VolcastError(
      'LIMIT_EXCEEDED',
      `These lists make ${total} candidates, and the limit is ${MOST_CANDIDATES}. Shorten them.`,
    );
  }
  const constant = options.mean === 'constant';
  const specs: Spec[] = [];
  for (const dist of axes.dist)
    for (const ar of axes.ar)
      for (const ma of axes.ma)
        for (const p of axes.p)
          for (const q of axes.q)
            specs.push({ recursion, constant, meanRegressors, regressors, dist, ar, ma, p, q });
  return inMean ? specs.map((spec) => ({ ...spec, inMean })) : specs;
}

const expanded = new WeakMap<GarchOptions, Spec[]>();

/** The specifications to fit. They are remembered, since a backtest asks again for every window. */
export function candidates(recursion: string, options: GarchOptions): readonly Spec[] {
  const known = expanded.get(options);
  const specs = known?.[0].recursion === recursion ? known : expand(recursion, options);
  expanded.set(options, specs);
  return specs;
}
