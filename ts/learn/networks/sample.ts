/** Making a sample ready for a network: its scaling, and the rows that are held out. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { finite, numberWhere, oneOf, option, positive } from '../../base/options.js';
import { type SCALINGS, scalingOf } from '../../series/steps.js';
import { type Matrix, matrixOf } from '../matrix.js';

export const scale = v.object({ offset: finite, divisor: positive });
export type Scale = v.InferOutput<typeof scale>;
export const scales = v.object({ inputs: v.array(scale), target: scale });
export type Scales = v.InferOutput<typeof scales>;

export interface Sample {
  X: Matrix;
  y: Float64Array;
}

export function scaleInputs(X: Matrix, { inputs }: Pick<Scales, 'inputs'>): Matrix {
  if (inputs.length !== X.columns) {
    const message = `The model was trained on ${inputs.length} inputs, and is given ${X.columns}. Train it again.`;
    throw new VolcastError('INVALID_MODEL', message);
  }
  return matrixOf(
    X.rows,
    X.columns,
    (i, j) => (X.values[i * X.columns + j] - inputs[j].offset) / inputs[j].divisor,
  );
}

export function unscale(values: readonly number[], { offset, divisor }: Scale): number[] {
  return values.map((value) => offset + divisor * value);
}

/** The sample with each column, and the target, scaled on its own. */
export function scaled(
  { X, y }: Sample,
  method: (typeof SCALINGS)[number] = 'z-score',
): Sample & { scales: Scales } {
  const column = (j: number): Float64Array => y.map((_, i) => X.values[i * X.columns + j]);
  const inputs = Array.from({ length: X.columns }, (_, j) => scalingOf(method, column(j)));
  const target = scalingOf(method, y);
  if (!v.is(scales, { inputs, target })) {
    throw new VolcastError(
      'INVALID_DATA',
      'The values are too large or too small to scale. Change their units.',
    );
  }
  return {
    X: scaleInputs(X, { inputs }),
    y: y.map((value) => (value - target.offset) / target.divisor),
    scales: { inputs, target },
  };
}

export const heldShare = numberWhere((value) => value >= 0 && value <= 0.5, 'a number from 0 to 0.5');
export const holdout = option(
  oneOf(['spread', 'tail']),
  'which rows are held out: spread evenly, or the tail, as suits a time series',
  'spread',
);

/** The sample with the rows to hold out moved to its end, and their number. */
export function heldLast(
  { X, y }: Sample,
  share: number,
  where: 'spread' | 'tail',
): Sample & { held: number } {
  const held = Math.floor(share * X.rows);
  if (where === 'tail') return { X, y, held };
  const passed = (row: number): number => Math.floor((row * held) / X.rows + 0.5);
  const isHeld = (row: number): boolean => passed(row + 1) > passed(row);
  const rows = Array.from(y.keys());
  const order = [...rows.filter((row) => !isHeld(row)), ...rows.filter(isHeld)];
  return {
    X: matrixOf(X.rows, X.columns, (i, j) => X.values[order[i] * X.columns + j]),
    y: y.map((_, i) => y[order[i]]),
    held,
  };
}
