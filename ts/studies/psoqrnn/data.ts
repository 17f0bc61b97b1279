/** The target, inputs and metrics of Pradeepkumar and Ravi (2017). */
import { VolcastError } from '../../base/errors.js';
import { ewmaLevels, exp, mean, squared } from '../../base/math.js';
import { dstat, mse, theilU1 } from '../../evaluate/stats/losses.js';
import { type Matrix, matrixOf, sliceMatrix } from '../../learn/matrix.js';
import type { Sample } from '../../learn/sample.js';
import { columnOf, timeOf } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import type { Metrics, Outcome, Settings, Setup } from '../paper.js';
import { findPrinted } from './printed.js';
import { axisFrom } from '../shared/plots.js';
import { firstTestRow, sampleOf } from '../shared/split.js';

/** Days in the rolling window, and in a year. */
export const WINDOW = 252;
const TRAINING_SHARE = 0.8;
const LEAST_ROWS = { train: WINDOW + 100, test: 20 };
/** The hidden units that the paper chooses most often, for a series that it does not have. */
const USUAL_HIDDEN: [number, number] = [3, 5];
const RISKMETRICS = 0.94;

/** The lists start at the first row that has a full window before it. */
export interface Data extends Setup {
  /** The series, with the paper's returns in place of its own. */
  rows: Rows;
  /** Yesterday's target and a demeaned return. */
  inputs: Matrix;
  training: Sample;
  actual: Float64Array;
  hidden: [quantile: number, mlp: number];
  noChange: Float64Array;
  windowAware: Float64Array;
}

/** (Pₜ − Pₜ₋₁)/Pₜ, the paper's equation 9, as a decimal. */
function paperReturns(rows: Rows): Float64Array {
  const unit = rows.units === 'percent' ? 100 : 1;
  return columnOf(rows, 'returns', 'The psoqrnn study').map((value) => 1 - exp(-value / unit));
}

/** The mean of `values`, and the sum of their squared distances from it. */
function meanAndSquares(values: Float64Array): [centre: number, squares: number] {
  const centre = mean(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) ** 2;
  return [centre, squares];
}

const annualized = (squares: number): number => Math.sqrt((squares / (WINDOW - 1)) * WINDOW);

export async function prepareData(series: Rows, settings: Settings): Promise<Data> {
  const returns = paperReturns(series);
  const rows: Rows = { ...series, returns, prices: undefined, units: 'decimal' };
  const first = firstTestRow(rows, settings.split, TRAINING_SHARE, LEAST_ROWS);
  const firstReturn = Number.isNaN(returns[0]) ? 1 : 0;
  const start = firstReturn + WINDOW;
  const along = (length: number, value: (row: number) => number): Float64Array =>
    new Float64Array(length).map((_, i) => value(start + i));

  const volatility = along(rows.length - start + 1, (end) =>
    annualized(meanAndSquares(returns.subarray(end - WINDOW, end))[1]),
  );
  const [noChange, target] = [volatility.slice(0, -1), volatility.slice(1)];
  if (target.subarray(0, first - start).every((value) => value === 0)) {
    const cause = 'The price never changes in the training rows, so there is no volatility to model.';
    throw new VolcastError('INVALID_DATA', `${cause} Check the column and the dates.`);
  }

  // Today's return enters today's window, so the paper's second input gives away part of its target.
  const published = settings.protocol === 'published';
  const centre = mean(returns.subarray(firstReturn, published ? rows.length : first));
  const shock = (i: number): number => returns[start + i - (published ? 0 : 1)] - centre;
  const inputs = matrixOf(target.length, 2, (i, column) => (column === 0 ? noChange[i] : shock(i)));

  const squares = squared(returns.subarray(firstReturn));
  const levels = ewmaLevels(squares, RISKMETRICS, mean(squares.subarray(0, WINDOW)));
  const windowAware = along(target.length, (row) => {
    const [known, spread] = meanAndSquares(returns.subarray(row - WINDOW + 1, row));
    return annualized(spread + ((WINDOW - 1) / WINDOW) * (levels[row - firstReturn] + known * known));
  });

  const printed = findPrinted(rows.length, timeOf(rows, rows.length - 1), settings.column);
  const note = `The study keeps the paper's window and year of ${WINDOW} rows.`;
  return {
    sample: sampleOf(rows, first),
    actual: target.subarray(first - start),
    testAxis: axisFrom(rows, first),
    paper: settings.split === undefined ? printed : undefined,
    notes: rows.periodsPerYear === WINDOW ? [] : [note],
    ...{ ...settings, rows, inputs, noChange, windowAware },
    training: { X: sliceMatrix(inputs, 0, first - start), y: target.subarray(0, first - start) },
    hidden: printed?.hidden ?? USUAL_HIDDEN,
  };
}

function metricsOf(actual: Float64Array, forecast: Float64Array): Metrics {
  return { mse: mse(actual, forecast), dstat: dstat(actual, forecast), u1: theilU1(actual, forecast) };
}

/** Scores forecasts of the training and the test rows together. */
export function outcomeOf({ training, actual }: Data, forecasts: ArrayLike<number>): Outcome {
  const all = Float64Array.from(forecasts);
  const forecast = all.subarray(training.y.length);
  return {
    metrics: metricsOf(actual, forecast),
    training: metricsOf(training.y, all.subarray(0, training.y.length)),
    forecast,
  };
}
