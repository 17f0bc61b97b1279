/** Preparing a series for a learner, in steps that are fitted on training rows and can be undone. */
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { demeaned, differences, extent, mean, meanSquare, quantile } from '../base/math.js';
import { checkOptions, finite, type Input, oneOf, positive } from '../base/options.js';
import { isFlat } from './autocorrelation.js';

/** Tukey's outer fences lie this many interquartile ranges outside the quartiles. */
const FAR_OUT = 3;

export const SCALINGS = ['min-max', 'z-score', 'max-abs'] as const;
const fillMethod = oneOf(['previous', 'neighbours']);
const outlierAction = oneOf(['drop', 'clip']);

const SPECS = {
  'fill-gaps': { method: v.optional(fillMethod, 'previous') },
  outliers: { factor: v.optional(positive, FAR_OUT), action: v.optional(outlierAction, 'drop') },
  difference: {},
  scale: { method: v.optional(oneOf(SCALINGS), 'z-score') },
};
type StepName = keyof typeof SPECS;
const stepName = oneOf(Object.keys(SPECS) as StepName[]);

/** A step's name, or `{ step: name, ...options }`. */
export type StepSpec =
  StepName | { [Name in StepName]: { step: Name } & Input<(typeof SPECS)[Name]> }[StepName];

const fittedStep = v.variant('step', [
  v.object({ step: v.literal('fill-gaps'), method: fillMethod, start: finite }),
  v.object({ step: v.literal('outliers'), action: outlierAction, lower: finite, upper: finite }),
  v.object({ step: v.literal('difference') }),
  v.object({ step: v.literal('scale'), offset: finite, divisor: positive }),
]);

/** A step with all that it learned, as plain data. */
export type FittedStep = v.InferOutput<typeof fittedStep>;

/** An index into a step's input, and the value that it dropped or overwrote there; null for a gap. */
type Lost = [index: number, value: number | null];

/** What `applySteps` returns. */
export interface PreparedValues {
  values: Float64Array;
  /** For each step, what `invertSteps` needs to put back. */
  lost: Lost[][];
}

type WithGaps = ArrayLike<number | null>;

function copyOf(owner: string, values: WithGaps): Float64Array {
  if (!Array.isArray(values) && !ArrayBuffer.isView(values))
    throw new VolcastError('INVALID_DATA', `${owner} needs its values as an array or a typed array.`);
  return Float64Array.from(values, (value, i) => {
    if (value === null || Number.isNaN(value)) return NaN;
    if (Number.isFinite(value)) return value;
    const cause = `${owner} got ${typeof value === 'number' ? value : `a ${typeof value}`} at index ${i}.`;
    throw new VolcastError('INVALID_DATA', `${cause} Give finite numbers, with null or NaN for a gap.`);
  });
}

function checkSteps(owner: string, steps: readonly FittedStep[]): void {
  if (!v.is(v.array(fittedStep), steps))
    throw new VolcastError('INVALID_OPTION', `${owner} needs fitted steps. Pass what fitSteps returned.`);
}

/** The map (x − offset) / divisor. Flat values are only shifted. */
export function scalingOf(
  method: (typeof SCALINGS)[number],
  values: Float64Array,
): { offset: number; divisor: number } {
  const [least, greatest] = extent(values);
  if (method === 'max-abs') return { offset: 0, divisor: Math.max(greatest, -least) || 1 };
  if (isFlat(values)) return { offset: least, divisor: 1 };
  if (method === 'min-max') return { offset: least, divisor: greatest - least };
  return { offset: mean(values), divisor: Math.sqrt(meanSquare(demeaned(values))) };
}

/** The limits beyond which a value is an outlier. */
export function fencesOf(values: Float64Array, factor = FAR_OUT): { lower: number; upper: number } {
  const [first, third] = [quantile(values, 0.25), quantile(values, 0.75)];
  // A peg can hold one value on most days. Fences with no width would reject every move.
  const reach = third > first ? factor * (third - first) : Number.MAX_VALUE;
  return { lower: first - reach, upper: third + reach };
}

function fitStep(spec: StepSpec, values: Float64Array): FittedStep {
  const { step: name, ...options } = typeof spec === 'string' ? { step: spec } : { ...spec };
  const { step } = checkOptions('fitSteps', { step: stepName }, { step: name });
  const known = values.filter(Number.isFinite);
  if (known.length === 0)
    throw new VolcastError(
      'TOO_FEW_ROWS',
      `No training value is left for the step ${step}. Use a longer sample.`,
    );
  switch (step) {
    case 'fill-gaps':
      return { step, ...checkOptions(step, SPECS[step], options), start: known[known.length - 1] };
    case 'outliers': {
      const { factor, action } = checkOptions(step, SPECS[step], options);
      return { step, action, ...fencesOf(known, factor) };
    }
    case 'difference':
      return { step, ...checkOptions(step, SPECS[step], options) };
    case 'scale':
      return { step, ...scalingOf(checkOptions(step, SPECS[step], options).method, known) };
  }
}

function fillGaps(values: Float64Array, method: 'previous' | 'neighbours', start: number): Float64Array {
  const filled = values.slice();
  for (let i = 0; i < values.length; i++) {
    let end = i;
    while (Number.isNaN(values[end])) end++;
    const before = values[i - 1] ?? (method === 'previous' ? start : (values[end] ?? start));
    if (end > i) filled.fill(method === 'previous' ? before : (before + (values[end] ?? before)) / 2, i, end);
    i = end;
  }
  return filled;
}

function applyStep(step: FittedStep, values: Float64Array): [Float64Array, Lost[]] {
  const lostWhere = (test: (value: number, index: number) => boolean): Lost[] => {
    const lost: Lost[] = [];
    values.forEach((value, i) => test(value, i) && lost.push([i, Number.isNaN(value) ? null : value]));
    return lost;
  };
  if (step.step === 'fill-gaps') return [fillGaps(values, step.method, step.start), lostWhere(Number.isNaN)];
  if (step.step === 'scale') return [values.map((value) => (value - step.offset) / step.divisor), []];
  if (step.step === 'outliers') {
    const isOutside = (value: number): boolean => value < step.lower || value > step.upper;
    if (step.action === 'drop') return [values.filter((value) => !isOutside(value)), lostWhere(isOutside)];
    return [values.map((value) => Math.min(step.upper, Math.max(step.lower, value))), lostWhere(isOutside)];
  }
  const gap = values.findIndex(Number.isNaN);
  if (gap >= 0)
    throw new VolcastError(
      'INVALID_DATA',
      `The step difference met a gap at index ${gap}. Put fill-gaps before it.`,
    );
  return [differences(values), lostWhere((_, i) => i === 0)];
}

function invertStep(step: FittedStep, values: Float64Array, lost: readonly Lost[]): Float64Array {
  if (step.step === 'scale') return values.map((value) => value * step.divisor + step.offset);
  if (step.step === 'difference') {
    let level = lost[0]?.[1] ?? 0;
    return Float64Array.from([0, ...values], (change) => (level += change));
  }
  const originals = new Map(lost);
  const dropped = step.step === 'outliers' && step.action === 'drop';
  let next = 0;
  return new Float64Array(values.length + (dropped ? lost.length : 0)).map((_, i) =>
    originals.has(i) ? (originals.get(i) ?? NaN) : values[dropped ? next++ : i],
  );
}

/**
 * Fits each step on the training values as the steps before it leave them. Null or NaN marks a gap.
 *
 * - `fill-gaps`: `method` is `previous`, or `neighbours`: the mean of the values on both sides, which looks ahead.
 * - `outliers`: values more than `factor` (3) interquartile ranges outside the quartiles; `action` is `drop` or `clip`.
 * - `difference`: first differences.
 * - `scale`: `method` is `z-score`, `min-max` (to 0..1) or `max-abs` (to −1..1).
 *
 * @example
 * const steps = fitSteps(['fill-gaps', 'difference', { step: 'scale', method: 'min-max' }], training);
 */
export function fitSteps(specs: readonly StepSpec[], training: WithGaps): FittedStep[] {
  if (!Array.isArray(specs))
    throw new VolcastError(
      'INVALID_OPTION',
      "fitSteps needs a list of steps, such as ['difference', 'scale'].",
    );
  let values = copyOf('fitSteps', training);
  return specs.map((spec: StepSpec) => {
    const step = fitStep(spec, values);
    [values] = applyStep(step, values);
    return step;
  });
}

/**
 * Runs fitted steps over any values, learning nothing from them.
 *
 * @example
 * const { values } = applySteps(steps, prices);
 */
export function applySteps(steps: readonly FittedStep[], values: WithGaps): PreparedValues {
  checkSteps('applySteps', steps);
  const prepared: PreparedValues = { values: copyOf('applySteps', values), lost: [] };
  steps.forEach((step, i) => ([prepared.values, prepared.lost[i]] = applyStep(step, prepared.values)));
  return prepared;
}

/**
 * Undoes `applySteps`, putting gaps and outliers back. Values added at the end, such as forecasts, come
 * back in the original units. Without `lost`, differences are summed from zero.
 *
 * @example
 * const prepared = applySteps(steps, prices);
 * const next = invertSteps(steps, { ...prepared, values: [...prepared.values, predicted] }).at(-1);
 */
export function invertSteps(
  steps: readonly FittedStep[],
  prepared: { values: WithGaps; lost?: PreparedValues['lost'] },
): Float64Array {
  checkSteps('invertSteps', steps);
  const values = copyOf('invertSteps', prepared?.values);
  return steps.reduceRight((later, step, i) => invertStep(step, later, prepared.lost?.[i] ?? []), values);
}
