/** Constant and dynamic conditional correlation, in two steps. The second is in crates/core/src/portfolio/dcc. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { ln, mean, pow, sum } from '../../base/math.js';
import { without } from '../../base/objects.js';
import { type Checked, flag, notNegative, numbers, oneOf, option, positive } from '../../base/options.js';
import { call } from '../../engine/call.js';
import { type Context, quiet } from '../../engine/context.js';
import { memberSpec } from '../../models/combine/members.js';
import type { Estimate, SamplePath } from '../../models/forecaster.js';
import { sliceRows } from '../../series/rows.js';
import type { Placed } from '../data/align.js';
import { naming } from '../data/assets.js';
import { fillEarly } from '../data/fill.js';
import { type Sample, scatter } from '../data/sample.js';
import { defineEstimator, type Estimator } from '../estimator.js';
import { cubicCost, diagonalOf, matrixOf, mix, rowOf, toCorrelation, withVariances } from '../matrix.js';
import {
  fallbackNotes,
  fitMargins,
  forecastMargins,
  listOfLength,
  type Margin,
  marginSchema,
  SERIES_MODELS,
  updateMargin,
} from './margins.js';
import { requireReturns } from './moments.js';

/** By default, above so many assets: the likelihood is composite, the target is shrunk, and standard errors are left out. */
const MANY = { composite: 25, shrink: 30, errors: 20 };
/** The full likelihood needs this many rows for each asset. */
const ROWS_PER_ASSET = 2;
/** Past this the full likelihood takes minutes. */
const MOST_FOR_FULL = 200;
/** For standard errors, a margin with no β of its own moves as if it had this. */
const USUAL_BETA = 0.9;
/** The likelihood's passes in a usual search. */
const PASSES = 40;

const OPTIONS = {
  margins: option(memberSpec, "the model of each asset's variance", 'garch'),
  dist: option(oneOf(['normal', 't']), 'of the standardised returns together: normal or t', 'normal'),
  corrected: option(flag, "Aielli's cDCC", false),
  asymmetric: option(flag, 'joint falls raise correlation more', false),
  likelihood: option(
    oneOf(['full', 'composite']),
    `full, or composite: the default above ${MANY.composite} assets`,
  ),
  shrink: option(flag, `shrink the target; the default above ${MANY.shrink} assets`),
  errors: option(flag, `work out standard errors; the default up to ${MANY.errors} assets`),
};
type Options = Omit<Checked<typeof OPTIONS>, 'corrected' | 'asymmetric'> & {
  corrected?: boolean;
  asymmetric?: boolean;
};

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the state's type is inferred from it
const stateOf = (assets: number) =>
  v.pipe(
    v.object({
      margins: v.pipe(v.array(marginSchema), v.length(assets)),
      a: notNegative,
      b: notNegative,
      g: notNegative,
      nu: v.optional(positive),
      /** C, N̄ or nothing, and the next Q. */
      target: listOfLength(assets * assets),
      falls: numbers,
      next: listOfLength(assets * assets),
    }),
    v.check(
      ({ a, b, g, nu = 3, falls }) => a + b < 1 && nu > 2 && (g === 0 || falls.length === assets * assets),
    ),
  );
type State = v.InferOutput<ReturnType<typeof stateOf>>;

async function pathOf({ member }: Margin, { rows }: Placed, context: Context): Promise<SamplePath> {
  const { forecaster, options, state, label } = SERIES_MODELS.open(member);
  const path = await forecaster.inSample?.(state, rows, options, quiet(context));
  if (path) return path;
  if (forecaster.name !== 'historical')
    throw new VolcastError(
      'INVALID_OPTION',
      `${label} gives no in-sample volatility, which a margin needs. Choose another.`,
    );
  const [{ variance }] = await forecastMargins([{ member, columns: [] }], 1, context);
  const residuals = Array.from(rows.returns ?? []).filter(Number.isFinite);
  return { variance: residuals.map(() => variance[0]), residuals };
}

function standardised({ variance, residuals }: SamplePath): Float64Array {
  const z = new Float64Array(residuals.length);
  for (let row = 0; row < z.length; row++) z[row] = residuals[row] / Math.sqrt(variance[row]);
  return z;
}

async function fitCorrelation(
  dynamic: boolean,
  sample: Sample,
  options: Options,
  context: Context & { isBacktest?: boolean },
): Promise<Estimate<State>> {
  const { assets, length, starts } = sample;
  const size = requireReturns(sample, dynamic ? 'dcc' : 'ccc').length;
  const isShort = length < ROWS_PER_ASSET * size;
  const composite =
    size > 1 && (options.likelihood ? options.likelihood === 'composite' : size > MANY.composite || isShort);
  if (!composite && (isShort || size > MOST_FOR_FULL)) {
    const cause = `The full likelihood takes at most ${MOST_FOR_FULL} assets, with ${ROWS_PER_ASSET} rows for each.`;
    throw new VolcastError('INVALID_OPTION', `${cause} Set likelihood=composite.`);
  }
  const fitted = await fitMargins(options.margins, assets, context);
  const paths = await Promise.all(fitted.map((margin, i) => pathOf(margin, assets[i], context)));
  const own = paths.map((path, i) => scatter(standardised(path), assets[i], length));
  const z = await fillEarly(own, starts, context);

  const { corrected = false, asymmetric = false, shrink = size > MANY.shrink || isShort } = options;
  const spec = {
    dynamic: dynamic && size > 1,
    corrected,
    asymmetric,
    student: options.dist === 't',
    composite,
    shrink,
  };
  const names = [
    ...(spec.dynamic ? ['a', 'b', ...(asymmetric ? ['g'] : [])] : []),
    ...(spec.student ? ['nu'] : []),
  ];
  const wantsErrors = names.length > 0 && !context.isBacktest && (options.errors ?? size <= MANY.errors);
  const firstStep = wantsErrors
    ? paths.map(({ variance }, i) => ({
        variance: scatter(variance, assets[i], length, mean(variance)),
        beta: fitted[i].parameters['beta1'] ?? USUAL_BETA,
      }))
    : undefined;
  const pass = length * (composite ? 4e-6 * size : cubicCost(size, 0.1) + 1e-4);
  const fit = await call(
    'portfolio.dcc',
    [spec, z, firstStep],
    quiet(context),
    PASSES * pass + cubicCost(size, 8 * Number(shrink)),
  );

  const named = (values: number[]): Record<string, number> =>
    Object.fromEntries(names.map((name, i) => [name, values[i]]));
  const parameters = named(fit.parameters);
  const { a = 0, b = 0, g = 0, nu } = parameters as Record<string, number | undefined>;
  const isWhole =
    !composite &&
    paths.every(({ variance }) => variance.length === length) &&
    starts.every((start) => start === 0);
  const isConstant = spec.dynamic && a + g < 1e-6;
  const notes = [
    ...fallbackNotes(options.margins, assets, fitted),
    composite &&
      names.length > 0 &&
      'The likelihood is composite, over neighbouring assets, so the estimates depend on their order.',
    isConstant && 'The correlations came out constant, so b means nothing.',
    wantsErrors && !fit.standardErrors && !isConstant && 'The likelihood is too flat for standard errors.',
    !fit.converged && 'The search for the correlation parameters did not converge.',
  ];
  return {
    status: !fit.converged ? 'failed' : isConstant || a + b > 0.9998 ? 'boundary' : 'converged',
    parameters,
    ...(fit.standardErrors && { standardErrors: named(fit.standardErrors) }),
    ...(isWhole &&
      fit.converged && {
        logLikelihood: fit.logLikelihood - sum(paths.map(({ variance }) => sum(variance.map(ln)))) / 2,
      }),
    ...(spec.dynamic && { persistence: a + b }),
    details: {
      likelihood: composite ? 'composite' : 'full',
      shrunk: shrink,
      margins: fitted.map(({ parameters }, i) => ({ asset: assets[i].name, ...parameters })),
    },
    notes: notes.filter((note) => typeof note === 'string'),
    state: {
      margins: fitted.map(({ member, columns }) => ({ member, columns })),
      a,
      b,
      g,
      ...(nu && { nu }),
      target: fit.target,
      falls: fit.falls,
      next: fit.next,
    },
  };
}

/** A margin after an asset's new rows, and their standardised residuals. */
async function follow(
  before: Margin,
  { rows }: Placed,
  context: Context,
): Promise<{ margin: Margin; z: number[] }> {
  let margin = before;
  const z: number[] = [];
  for (let row = 0; row < rows.length; row++) {
    const [{ variance, mean: expected }] = await forecastMargins([margin], 1, context);
    z.push(((rows.returns?.[row] ?? 0) - (expected?.[0] ?? 0)) / Math.sqrt(variance[0]));
    margin = await updateMargin(margin, sliceRows(rows, row, row + 1), context);
  }
  return { margin, z };
}

async function updateCorrelation(
  state: State,
  rows: Sample,
  { corrected }: Options,
  context: Context,
): Promise<State> {
  const { a, b, g, target, falls } = state;
  const size = rows.assets.length;
  const moved = await Promise.all(
    rows.assets.map((asset, i) => naming(asset.name, () => follow(state.margins[i], asset, context))),
  );
  const columns = moved.map(({ z }, i) => scatter(z, rows.assets[i], rows.length));
  let { next } = state;
  for (let row = 0; row < rows.length && a + g > 0; row++) {
    const [before, z] = [next, rowOf(columns, row)];
    const x = corrected ? diagonalOf(before).map((q, i) => z[i] * Math.sqrt(q)) : z;
    const asymmetry = (i: number, j: number): number =>
      g && g * (Math.min(z[i], 0) * Math.min(z[j], 0) - falls[i * size + j]);
    next = matrixOf(
      size,
      (i, j) =>
        (1 - a - b) * target[i * size + j] + a * x[i] * x[j] + asymmetry(i, j) + b * before[i * size + j],
    );
  }
  return { ...state, margins: moved.map(({ margin }) => margin), next };
}

/** Only the first step is exact. Later correlations decay to the target at the rate a + b. */
const SHARED: Pick<Estimator<Record<never, never>, State>, 'state' | 'forecast' | 'margin'> = {
  state: stateOf,
  async forecast({ margins, a, b, nu, target, next }, horizon, _, context) {
    const [paths, first] = [await forecastMargins(margins, horizon, context), toCorrelation(next)];
    return {
      covariance(step) {
        const kept = pow(a + b, step);
        return withVariances(
          mix([kept, first], [1 - kept, target]),
          paths.map(({ variance }) => variance[step]),
        );
      },
      means: paths.map(({ variance, mean: expected }) => expected ?? variance.map(() => 0)),
      freedom: nu,
    };
  },
  margin: ({ margins, nu }, asset) => (nu ? undefined : margins[asset].member),
};

export const dcc = defineEstimator({
  ...SHARED,
  name: 'dcc',
  summary: 'A model of each variance, and correlations that move (Engle)',
  options: OPTIONS,
  fit: (sample, options, context) => fitCorrelation(true, sample, options, context),
  update: updateCorrelation,
});

export const ccc = defineEstimator({
  ...SHARED,
  name: 'ccc',
  summary: 'A model of each variance, and constant correlations (Bollerslev)',
  options: without(OPTIONS, 'corrected', 'asymmetric'),
  fit: (sample, options, context) => fitCorrelation(false, sample, options, context),
  update: updateCorrelation,
});
