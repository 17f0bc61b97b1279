/** The target, inputs and metrics of Hung (2016). */
import { VolcastError } from '../../base/errors.js';
import { mean, squared } from '../../base/math.js';
import { mae, mape, mse } from '../../evaluate/stats/losses.js';
import { matrixOf, sliceMatrix } from '../../learn/matrix.js';
import type { Sample } from '../../learn/sample.js';
import { columnOf, timeOf } from '../../series/rows.js';
import { type Rows, toPercent } from '../../series/series.js';
import { findPrinted } from './printed.js';
import type { Outcome, Settings, Setup } from '../paper.js';
import { axisFrom } from '../shared/plots.js';
import { firstTestRow, sampleOf } from '../shared/split.js';

/** Squared returns in the target. */
export const WINDOW = 5;
export const MOST_LAGS = 20;
/** The paper tests on the last of four years, 2013. */
const TRAINING_SHARE = 0.75;
const PAPER_SPLIT = Date.UTC(2013, 0, 1);
const LEAST_ROWS = { train: 120, test: 20 };

export interface Data extends Setup {
  /** The series' returns alone, in percent. */
  rows: Rows;
  /** For each row, the mean of the five squared returns that end there; NaN before the row `start`. */
  target: Float64Array;
  start: number;
  actual: Float64Array;
}

export async function prepareData(series: Rows, settings: Settings): Promise<Data> {
  const { length, time, periodsPerYear, intraday } = series;
  const unit = toPercent(series.units);
  const returns = columnOf(series, 'returns', 'The fuzzy-svr study').map((value) => unit * value);
  const rows: Rows = { length, time, periodsPerYear, intraday, returns, units: 'percent', regressors: {} };

  const last = timeOf(rows, length - 1);
  const endsAsPaper = last?.startsWith('2013-12') && (time?.[LEAST_ROWS.train] ?? Infinity) < PAPER_SPLIT;
  const split = settings.split ?? (endsAsPaper ? PAPER_SPLIT : undefined);
  const first = firstTestRow(rows, split, TRAINING_SHARE, LEAST_ROWS);

  const squares = squared(returns);
  const start = (Number.isNaN(returns[0]) ? 1 : 0) + WINDOW - 1;
  const target = squares.map((_, i) => (i < start ? NaN : mean(squares.subarray(i + 1 - WINDOW, i + 1))));
  if (target.subarray(start, first).every((value) => value === target[start])) {
    const cause = 'The size of the returns never changes in the training rows, so there is nothing to learn.';
    throw new VolcastError('INVALID_DATA', `${cause} Check the column and the dates.`);
  }
  const sample = sampleOf(rows, first);
  const defaultSplitNote =
    'The last quarter of the rows is tested. The paper has `from: 2010-01-01` `to: 2013-12-31` `split: 2013-01-01`.';
  return {
    ...{ ...settings, rows, target, start, sample },
    actual: target.subarray(first),
    testAxis: axisFrom(rows, first),
    paper: findPrinted({ first: timeOf(rows, 0), firstTest: sample.firstTest, last }, series.prices?.at(-1)),
    notes: split === undefined ? [defaultSplitNote] : [],
  };
}

export type Samples = Record<'training' | 'test', Sample>;

/** Each target beside the `lags` before it, the latest first. */
export function lagged({ target, start, sample }: Data, lags: number): Samples {
  const y = target.subarray(start + lags);
  const X = matrixOf(y.length, lags, (i, j) => target[start + lags + i - 1 - j]);
  const trained = sample.train - start - lags;
  return {
    training: { X: sliceMatrix(X, 0, trained), y: y.subarray(0, trained) },
    test: { X: sliceMatrix(X, trained), y: y.subarray(trained) },
  };
}

/** Equation 23. MPFE is a fraction, as in the paper's tables. */
export function outcomeOf({ actual }: Data, forecast: ArrayLike<number>): Outcome {
  const metrics = { msfe: mse(actual, forecast), mafe: mae(actual, forecast), mpfe: mape(actual, forecast) };
  return { metrics, forecast };
}
