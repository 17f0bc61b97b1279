/** What a learner is asked to predict at one horizon, and how its prediction becomes a variance. */
import * as v from 'valibot';
import { clamp, exp, ln, mean, quantile, sum } from '../../base/math.js';
import { finite, integer, positive } from '../../base/options.js';
import { LIMITS } from '../../base/limits.js';
import type { Matrix } from '../../learn/matrix.js';
import { type ProxySpec, SPANS } from './inputs.js';
import { scaled, scalingSchema, standardScaling } from './scaling.js';

/** The candidates for the span on which the recent level is centred. */
const LEVEL_SPANS = [1, 2, 4, 8, 16, 32, 64, 128];
/** How widely the level spreads its weight over neighbouring spans, in logs of a span. */
const LEVEL_WIDTH = 1.5;
/** The candidates for how far the level is pulled towards the long run, in logs. */
const PULLS = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6];
const USUAL_PULL = 0.2;
/** One jump, such as the end of a peg, counts as at most this many times its level. */
const LARGEST_RATIO = 50;
/** Added to the ratio before its log is taken. The noisier the proxy, the less its small values should weigh. */
const CUSHIONS = { rv: 0.1, range: 0.3, squares: 1 };
/** The candidates for the slope of the calibration. Zero ignores the learner. */
const SLOPES = Array.from({ length: 16 }, (_, k) => k / 10);
/** Predictions are kept within the held-out ones, less this share at each end. */
const TRIMMED = 0.002;
/** A quantile of a squared return can be zero; as a share of the level it stays above this. */
const LEAST_QUANTILE = 1e-6;

/** The target is ln(cushion + mean proxy over the horizon / recent level), standardised. */
export const targetSchema = v.object({
  horizon: integer(1, LIMITS.horizon),
  span: positive,
  pull: finite,
  longRun: positive,
  cushion: positive,
  scaling: scalingSchema,
});
type Target = v.InferOutput<typeof targetSchema>;
type RatioScale = Pick<Target, 'cushion' | 'scaling'>;

/** variance = level · exp(intercept + slope · prediction), for a predicted log ratio within `low` and `high`. */
export const calibrationSchema = v.object({ intercept: finite, slope: finite, low: finite, high: finite });
type Calibration = v.InferOutput<typeof calibrationSchema>;

type Level = Pick<Target, 'span' | 'pull' | 'longRun'>;

/** ln(recent mean / long run) after each row, for a mean of the proxy's averages weighted most near `span`. */
function logGaps({ rows, values }: Matrix, span: number, longRun: number): Float64Array {
  const weights = SPANS.map((other) => exp(-0.5 * (ln(other / span) / LEVEL_WIDTH) ** 2));
  const divisor = sum(weights) * longRun;
  return new Float64Array(rows).map((_, i) => {
    let total = 0;
    for (let k = 0; k < SPANS.length; k++) total += weights[k] * values[i * SPANS.length + k];
    return ln(total / divisor);
  });
}

/** The recent level after each row: a recent mean of the proxy, pulled part of the way to the long run. */
export function levelsOf(averages: Matrix, { span, pull, longRun }: Level): Float64Array {
  return logGaps(averages, span, longRun).map((gap) => longRun * exp((1 - pull) * gap));
}

/** For each origin whose horizon ends within the rows, the mean proxy over that horizon. */
function meansAhead(proxy: Float64Array, horizon: number): Float64Array {
  const totals = new Float64Array(proxy.length);
  proxy.reduce((total, value, i) => (totals[i] = total + value), 0);
  return totals.subarray(horizon).map((total, i) => (total - totals[i]) / horizon);
}

/** Mean QLIKE, less a constant, of forecasts that leave `ratios` once they are scaled by the best factor. */
function scaledLoss(ratios: Float64Array, meanLogForecast: number): number {
  return ln(mean(ratios)) + meanLogForecast;
}

function argMin<Item>(items: readonly Item[], loss: (item: Item) => number): Item {
  const losses = items.map(loss);
  return items[losses.reduce((best, value, i) => (value < losses[best] - 1e-9 ? i : best), 0)];
}

/** For each origin whose horizon ends within the rows, the mean proxy over it as a multiple of the level, given in logs. */
export function ratiosAhead(proxy: Float64Array, horizon: number, logLevels: Float64Array): Float64Array {
  return meansAhead(proxy, horizon).map((value, i) => Math.min(LARGEST_RATIO, value * exp(-logLevels[i])));
}

export function ratioScale(ratios: Float64Array, horizon: number, proxy: ProxySpec['proxy']): RatioScale {
  const cushion = CUSHIONS[proxy] / Math.sqrt(horizon);
  return { cushion, scaling: standardScaling(ratios.map((ratio) => ln(cushion + ratio))) };
}

export function targetValue(ratio: number, { cushion, scaling }: RatioScale): number {
  return scaled(ln(cushion + ratio), scaling);
}

/** Settles the target on the training rows. `ratios` is what followed each origin, over its level. */
export function defineTarget(
  proxy: Float64Array,
  averages: Matrix,
  horizon: number,
  proxySpec: ProxySpec,
): { target: Target; ratios: Float64Array } {
  const ahead = meansAhead(proxy, horizon);
  const { longRun } = proxySpec;
  const gaps = new Map(LEVEL_SPANS.map((span) => [span, logGaps(averages, span, longRun)]));
  const candidate = (span: number, pull: number): { ratios: Float64Array; loss: number } => {
    const logs = (gaps.get(span) as Float64Array).subarray(0, ahead.length).map((gap) => (1 - pull) * gap);
    const ratios = ahead.map((value, i) => Math.min(LARGEST_RATIO, (value / longRun) * exp(-logs[i])));
    return { ratios, loss: scaledLoss(ratios, mean(logs)) };
  };
  const span = argMin(LEVEL_SPANS, (span) => candidate(span, USUAL_PULL).loss);
  const pull = argMin(PULLS, (pull) => candidate(span, pull).loss);
  const { ratios } = candidate(span, pull);
  return {
    target: { horizon, span, pull, longRun, ...ratioScale(ratios, horizon, proxySpec.proxy) },
    ratios,
  };
}

/**
 * Fits the map from a learner's predictions to the mean, by QLIKE. `predictions` must come from learners that did
 * not see their rows: one that has learned only noise then gets a slope of zero.
 */
export function calibrate(
  predictions: Float64Array,
  ratios: Float64Array,
  { scaling }: RatioScale,
): Calibration {
  const [low, high] = [TRIMMED, 1 - TRIMMED].map((share) => scaling.spread * quantile(predictions, share));
  const logs = predictions.map((prediction) => clamp(scaling.spread * prediction, low, high));
  const left = (slope: number): Float64Array => ratios.map((ratio, i) => ratio * exp(-slope * logs[i]));
  const slope = argMin(SLOPES, (candidate) => scaledLoss(left(candidate), candidate * mean(logs)));
  return { intercept: ln(Math.max(LEAST_QUANTILE, mean(left(slope)))), slope, low, high };
}

/** The forecast of the mean, as a multiple of the level. */
export function meanRatio(
  prediction: number,
  { scaling }: Pick<Target, 'scaling'>,
  calibration: Calibration,
): number {
  const { intercept, slope, low, high } = calibration;
  return exp(intercept + slope * clamp(scaling.spread * prediction, low, high));
}

/** A quantile as a multiple of the level. Unlike a mean, it passes through the inverse of the log as it is. */
export function quantileRatio(prediction: number, { cushion, scaling }: Target): number {
  const ratio = exp(scaling.centre + scaling.spread * prediction) - cushion;
  return clamp(ratio, LEAST_QUANTILE, LARGEST_RATIO);
}
