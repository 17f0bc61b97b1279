/**
 * The default. Choosing weights needs correlations with little noise, and so a long memory; forecasting risk needs a
 * quick one for the market as a whole. So Σ is slow, and its equal-weight portfolio's variance v is then replaced by the
 * forecast f of the single-series `auto`: H = Σ + (f − v)·β·β′, with β the assets' betas on that portfolio.
 */
import * as v from 'valibot';
import { clamp, meanSquare, pow } from '../../base/math.js';
import { type Context, quiet } from '../../engine/context.js';
import type { Rows } from '../../series/series.js';
import type { Sample } from '../data/sample.js';
import { defineEstimator } from '../estimator.js';
import {
  decayingWeights,
  dot,
  gram,
  matrixOf,
  meanColumn,
  mix,
  nonlinearShrinkage,
  rowOf,
  times,
  toCorrelation,
  withVariances,
} from '../matrix.js';
import { har } from './har.js';
import { fitMargin, forecastMargins, listOfLength, marginSchema, updateMargin } from './margins.js';

/** The rows that the slow correlations and the long-run variances come from. */
const WINDOW = 1250;
const LAMBDAS = { fast: 0.94, medium: 0.99, correlation: 0.99 };
/** A squared return counts for at most this many times the recent variance: a report says little of the next month. */
const LARGEST_SQUARE = 12;
/** Yet a variance is at least this share of the fast mean of whole squares, as when a peg has broken. */
const LEAST_SHARE = 0.25;
/** The share of the recent correlations. That of no correlation grows with the assets, up to its most. */
const [RECENT_SHARE, NONE_PER_ASSET, MOST_NONE] = [0.45, 0.001, 0.08];
/** The weight of the fast variance at the first step and its decay, and those of it and the medium one together. */
const [FAST, RECENT] = [
  { weight: 0.45, decay: 0.92 },
  { weight: 0.85, decay: 0.985 },
];

/** Past so many rows with no move, an asset is halted, and its variances wait for it. */
const LONGEST_STILL = 3;
/** Between these recent correlations, a pair is spared more and more of the shrinkage, which would undo a hedge. */
const TWINS = [0.9, 0.95];
const CLOSEST = 1 - 1e-6;

/**
 * One asset's variances: of capped squares, but for `whole`; what brings those up to the level of whole ones; and the
 * rows since it last moved.
 */
const OWN = ['fast', 'medium', 'longRun', 'whole', 'lift', 'still'] as const;
type Own = Record<(typeof OWN)[number], number>;

/** Moves an asset's variances over a return, in place. Gives the return, capped and half freed of its volatility. */
function observe(own: Own, change: number): number {
  own.still = change === 0 ? own.still + 1 : 0;
  if (own.still > LONGEST_STILL) return 0;
  const { fast, medium, longRun } = own;
  const square = Math.min(change * change, LARGEST_SQUARE * (0.8 * fast + 0.2 * longRun));
  own.fast += (1 - LAMBDAS.fast) * (square - fast);
  own.medium += (1 - LAMBDAS.medium) * (square - medium);
  own.whole += (1 - LAMBDAS.fast) * (change * change - own.whole);
  const level = 0.4 * fast + 0.4 * medium + 0.2 * longRun;
  return Math.sign(change) * Math.sqrt(square / Math.sqrt(level * longRun));
}

function filter(returns: Float64Array): { own: Own; z: Float64Array } {
  const whole = meanSquare(returns) || Number.MIN_VALUE;
  const capped =
    meanSquare(returns.map((value) => Math.min(Math.abs(value), Math.sqrt(3 * LARGEST_SQUARE * whole)))) ||
    whole;
  const own = { fast: capped, medium: capped, longRun: capped, whole, lift: 1, still: 0 };
  let kept = 0;
  const z = returns.map((change) => {
    const before = own.medium;
    const scaled = observe(own, change);
    kept += (own.medium - LAMBDAS.medium * before) / (1 - LAMBDAS.medium);
    return scaled;
  });
  const longRun = kept / returns.length || whole;
  return { own: { ...own, longRun, lift: Math.min(2, whole / longRun) }, z };
}

function varianceAt({ fast, medium, longRun, whole, lift }: Own, step: number): number {
  const [quick, recent] = [FAST, RECENT].map(({ weight, decay }) => weight * pow(decay, step));
  const usual = lift * (quick * fast + (recent - quick) * medium + (1 - recent) * longRun);
  return Math.max(usual, LEAST_SHARE * whole * pow(LAMBDAS.fast, step));
}

/** Turns each asset towards its closest earlier one, in place, until they correlate as in `recent`. A turn keeps the matrix positive definite. */
function keepTwins(shrunk: number[], recent: number[], size: number): void {
  for (let j = 1; j < size; j++) {
    let i = 0;
    for (let k = 1; k < j; k++) if (Math.abs(recent[j * size + k]) > Math.abs(recent[j * size + i])) i = k;
    const [close, loose] = [clamp(recent[j * size + i], -CLOSEST, CLOSEST), shrunk[j * size + i]];
    if (!(Math.abs(close) > Math.max(TWINS[0], Math.abs(loose)))) continue;
    const wanted =
      loose + Math.min(1, (Math.abs(close) - TWINS[0]) / (TWINS[1] - TWINS[0])) * (close - loose);
    shrunk[i * size + i] = 1;
    const kept = Math.sqrt((1 - wanted * wanted) / (1 - loose * loose));
    for (let k = 0; k < size; k++)
      if (k !== j)
        shrunk[j * size + k] = shrunk[k * size + j] =
          kept * shrunk[j * size + k] + (wanted - kept * loose) * shrunk[i * size + k];
  }
}

/** The equal-weight portfolio. A lone asset is that itself, with all its columns. */
function marketOf({ assets, returns, length, time, units, periodsPerYear, intraday }: Sample): Rows {
  if (assets.length === 1) return assets[0].rows;
  return { length, time, returns: meanColumn(returns), regressors: {}, units, periodsPerYear, intraday };
}

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the state's type is inferred from it
const blendOf = (assets: number) =>
  v.object({
    market: marginSchema,
    own: v.pipe(
      v.array(v.object(v.entriesFromList(OWN, v.pipe(v.number(), v.finite(), v.minValue(0))))),
      v.length(assets),
    ),
    slow: listOfLength(assets * assets),
    /** An exponential mean of the products of the scaled returns. */
    recent: listOfLength(assets * assets),
  });
type Blend = v.InferOutput<ReturnType<typeof blendOf>>;

async function fitBlend(sample: Sample, context: Context): Promise<Blend> {
  const filtered = sample.returns.map((column) => filter(column.subarray(-WINDOW)));
  const z = filtered.map((each) => each.z);
  const { length } = z[0];
  const start = pow(LAMBDAS.correlation, length) / length;
  const standardised = z.map((column) => {
    const deviation = Math.sqrt(meanSquare(column)) || 1;
    return column.map((value) => value / deviation);
  });
  const [slow, recent, { member, columns }] = await Promise.all([
    nonlinearShrinkage(standardised, context),
    gram(
      z,
      decayingWeights(length, LAMBDAS.correlation).map((weight) => weight + start),
      context,
    ),
    fitMargin(['auto'], marketOf(sample), quiet(context)),
  ]);
  return {
    market: { member, columns },
    own: filtered.map(({ own }) => own),
    slow: toCorrelation(slow),
    recent,
  };
}

export const auto = defineEstimator({
  name: 'auto',
  summary: 'Slow, shrunk correlations with a fast forecast of the market; the default',
  options: {},
  state: (assets) => v.lazy((saved) => ('centre' in Object(saved) ? har.state(assets) : blendOf(assets))),
  async fit(sample, _, context) {
    if (sample.returns.length > 0)
      return { status: 'converged', parameters: {}, state: await fitBlend(sample, context) };
    const estimate = await har.fit(sample, {}, context);
    return {
      ...estimate,
      notes: ['The panel has only realized covariances, so auto is har.', ...(estimate.notes ?? [])],
    };
  },
  async update(state, rows, _, context) {
    if ('centre' in state) return har.update(state, rows, {}, context);
    const [size, own] = [state.own.length, state.own.map((each) => ({ ...each }))];
    let { recent } = state;
    for (let row = 0; row < rows.length; row++) {
      const [before, z] = [recent, rowOf(rows.returns, row).map((change, i) => observe(own[i], change))];
      recent = matrixOf(
        size,
        (i, j) => LAMBDAS.correlation * before[i * size + j] + (1 - LAMBDAS.correlation) * z[i] * z[j],
      );
    }
    return { ...state, own, recent, market: await updateMargin(state.market, marketOf(rows), context) };
  },
  async forecast(state, horizon, _, context) {
    if ('centre' in state) return har.forecast(state, horizon, {}, context);
    const { own, slow, recent } = state;
    const size = own.length;
    const [{ variance: market }] = await forecastMargins([state.market], horizon, context);
    const none = Math.min(MOST_NONE, NONE_PER_ASSET * size);
    const quick = toCorrelation(recent);
    const correlation = mix([1 - RECENT_SHARE - none, slow], [RECENT_SHARE, quick]);
    keepTwins(correlation, quick, size);
    const equal = own.map(() => 1 / size);
    return {
      covariance(step) {
        const plain = withVariances(
          correlation,
          own.map((each) => varianceAt(each, step)),
        );
        const covariances = times(plain, equal);
        const variance = dot(covariances, equal);
        const gain = (market[step] - variance) / (variance * variance);
        return matrixOf(size, (i, j) => plain[i * size + j] + gain * covariances[i] * covariances[j]);
      },
    };
  },
  margin: (state, asset) =>
    'centre' in state
      ? state.margins[asset].member
      : state.own.length === 1
        ? state.market.member
        : undefined,
  riskMethod: 'historical',
});
