/** What a rate network sees: lagged log changes and, for a price that reverts to a mean, the log price. */
import * as v from 'valibot';
import { clamp, extent, ln } from '../../../base/math.js';
import { finite, integer } from '../../../base/options.js';
import { type Matrix, matrixOf } from '../../../learn/matrix.js';
import { applyScale, scaleSchema } from '../../../learn/sample.js';
import { autocorrelations, strongestLags } from '../../../series/autocorrelation.js';
import { fencesOf, scalingOf } from '../../../series/steps.js';

/** Agrawal (2011) reads the correlogram to lag 40, and finds about five lags in it. */
const [LAST_LAG_SEARCHED, MOST_LAGS_CHOSEN] = [40, 5];
/** The training rows that each lag searched must have. */
const ROWS_PER_LAG = 10;
/** A Dickey–Fuller statistic that a random walk passes about once in a thousand samples. */
const REVERTING = -4;

export const lag = integer(1, 1000);

/** Clips a value to a range, and then standardises it. */
const inputScaleSchema = v.object({ lower: finite, upper: finite, ...scaleSchema.entries });
type InputScale = v.InferOutput<typeof inputScaleSchema>;

export const designSchema = v.object({
  lags: v.pipe(v.array(lag), v.minLength(1), v.maxLength(1000)),
  change: inputScaleSchema,
  level: v.optional(inputScaleSchema),
});
type Design = v.InferOutput<typeof designSchema>;

/** The range is that of the training values, less their outliers. A network knows nothing outside it. */
function inputScaleOf(training: Float64Array): InputScale {
  const fences = fencesOf(training);
  const clipped = training.map((value) => clamp(value, fences.lower, fences.upper));
  const [lower, upper] = extent(clipped);
  return { lower, upper, ...scalingOf('z-score', clipped) };
}

/** Rounded to single precision, or training would magnify the last bits, which differ with the price's unit. */
export function encode(scale: InputScale, value: number): number {
  return Math.fround(applyScale(clamp(value, scale.lower, scale.upper), scale));
}

/** Lag 1 is always in: dependence that is not linear can leave no autocorrelation. */
async function chooseLags(changes: Float64Array): Promise<number[]> {
  const last = Math.min(LAST_LAG_SEARCHED, Math.floor(changes.length / ROWS_PER_LAG));
  return [...new Set([1, ...(await strongestLags(changes, last, MOST_LAGS_CHOSEN))])];
}

/** For an AR(1) with coefficient ρ, the Dickey–Fuller statistic is near −√(n·(1 − ρ)/(1 + ρ)). */
async function reverts(levels: Float64Array): Promise<boolean> {
  const [, rho] = await autocorrelations(levels, 1);
  return -Math.sqrt((levels.length * (1 - rho)) / (1 + rho)) < REVERTING;
}

/** Settles the inputs from training prices and their changes. What is not given is chosen. */
export async function chooseDesign(
  prices: Float64Array,
  changes: Float64Array,
  given: { lags?: number[]; level?: boolean },
): Promise<Design> {
  const levels = prices.map(ln);
  return {
    lags: given.lags ? [...new Set(given.lags)] : await chooseLags(changes),
    change: inputScaleOf(changes),
    ...((given.level ?? (await reverts(levels))) && { level: inputScaleOf(levels) }),
  };
}

/** The design that reads prices `factor` times as large as it read them before. */
export function rebaseDesign(design: Design, factor: number): Design {
  if (!design.level) return design;
  const { lower, upper, offset, divisor } = design.level;
  const shift = ln(factor);
  const level = { lower: lower + shift, upper: upper + shift, offset: offset + shift, divisor };
  return { ...design, level };
}

export function widthOf({ lags, level }: Design): number {
  return lags.length + (level ? 1 : 0);
}

/** One input for the forecast of `changes[index]`, made when the price is `price`. */
export function inputAt(
  design: Design,
  column: number,
  changes: ArrayLike<number>,
  index: number,
  price: number,
): number {
  const { lags, change, level } = design;
  return level && column === lags.length
    ? encode(level, ln(price))
    : encode(change, changes[index - lags[column]] ?? 0);
}

/** A row of inputs for each of `changes`, from the changes `earlier` than them and the price `before` each. */
export function inputsFor(
  design: Design,
  earlier: readonly number[],
  changes: Float64Array,
  before: ArrayLike<number>,
): Matrix {
  const all = Float64Array.from([...earlier, ...changes]);
  return matrixOf(changes.length, widthOf(design), (row, column) =>
    inputAt(design, column, all, earlier.length + row, before[row]),
  );
}
