/** Making a sample ready for a learner: its scaling, and the rows that are held out. */
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { pick } from '../base/math.js';
import { finite, numberWhere, oneOf, option, positive } from '../base/options.js';
import { type SCALINGS, scalingOf } from '../series/steps.js';
import { type Matrix, matrixOf, sliceMatrix, splitColumns } from './matrix.js';

export const scaleSchema = v.object({ offset: finite, divisor: positive });
type Scale = v.InferOutput<typeof scaleSchema>;
export const scalesSchema = v.object({ inputs: v.array(scaleSchema), target: scaleSchema });
type Scales = v.InferOutput<typeof scalesSchema>;
type Method = (typeof SCALINGS)[number];

export interface Sample {
  X: Matrix;
  y: Float64Array;
}

/** A sample whose last `held` rows are for validation only. */
export interface HeldSample extends Sample {
  held: number;
}

/** Rows `start` up to `end`, sharing memory with the whole. */
export function sliceSample({ X, y }: Sample, start: number, end = X.rows): Sample {
  return { X: sliceMatrix(X, start, end), y: y.subarray(start, end) };
}

export function splitHeld({ held, ...sample }: HeldSample): { training: Sample; validation: Sample } {
  const kept = sample.X.rows - held;
  return { training: sliceSample(sample, 0, kept), validation: sliceSample(sample, kept) };
}

export function applyScale(value: number, { offset, divisor }: Scale): number {
  return (value - offset) / divisor;
}

export function invertScale(value: number, { offset, divisor }: Scale): number {
  return offset + divisor * value;
}

export function scaleInputs(X: Matrix, { inputs }: Pick<Scales, 'inputs'>): Matrix {
  if (inputs.length !== X.columns) {
    const message = `The model was trained on ${inputs.length} inputs, and is given ${X.columns}. Train it again.`;
    throw new VolcastError('INVALID_MODEL', message);
  }
  return matrixOf(X.rows, X.columns, (i, j) => applyScale(X.values[i * X.columns + j], inputs[j]));
}

export function unscale(values: readonly number[], scale: Scale): number[] {
  return values.map((value) => invertScale(value, scale));
}

/** A scale for each column, and one for the target. */
export function scalesOf({ X, y }: Sample, method: Method = 'z-score'): Scales {
  const inputs = splitColumns(X).map((values) => scalingOf(method, values));
  const scales = { inputs, target: scalingOf(method, y) };
  if (v.is(scalesSchema, scales)) return scales;
  throw new VolcastError(
    'INVALID_DATA',
    'The values are too large or too small to scale. Change their units.',
  );
}

/** The sample with each column, and the target, scaled on its own. */
export function scaled(sample: Sample, method?: Method): Sample & { scales: Scales } {
  const scales = scalesOf(sample, method);
  const y = sample.y.map((value) => applyScale(value, scales.target));
  return { X: scaleInputs(sample.X, scales), y, scales };
}

export const heldShare = numberWhere((value) => value >= 0 && value <= 0.5, 'a number from 0 to 0.5');
export const holdout = option(
  oneOf(['spread', 'tail']),
  'which rows are held out: spread evenly, or the tail, as suits a time series',
  'spread',
);

/** The sample with the rows to hold out moved to its end, and their number. */
export function heldLast({ X, y }: Sample, share: number, where: 'spread' | 'tail'): HeldSample {
  const held = Math.floor(share * X.rows);
  if (where === 'tail') return { X, y, held };
  const passed = (row: number): number => Math.floor((row * held) / X.rows + 0.5);
  const isHeld = (row: number): boolean => passed(row + 1) > passed(row);
  const rows = Array.from(y.keys());
  const order = [...rows.filter((row) => !isHeld(row)), ...rows.filter(isHeld)];
  const reordered = matrixOf(X.rows, X.columns, (i, j) => X.values[order[i] * X.columns + j]);
  return { X: reordered, y: pick(y, order), held };
}
