/** The target and metrics of Yao and others. */
import { VolcastError } from '../../base/errors.js';
import { mean } from '../../base/math.js';
import { plural } from '../../base/text.js';
import type { Rows } from '../../series/series.js';
import { summaryOf } from './summary.js';
import type { Outcome, Settings, Setup } from '../paper.js';
import { axisFrom } from '../shared/plots.js';
import { firstTestRow, sampleOf } from '../shared/split.js';

/** The paper's windows of steps ahead, both ends included. */
const WINDOWS = [
  [1, 5],
  [1, 20],
  [1, 100],
  [100, 200],
  [260, 360],
  [400, 500],
];
export const HORIZON = 500;
/** The window that the verdict and the tests use is that of steps 1 to this. */
const TESTED_STEPS = 100;
/** The steps, past the first, whose forecasts are kept: the ends of the windows. */
const KEPT_STEPS = WINDOWS.map(([, to]) => to);
const TRAINING_SHARE = 0.55;
const LEAST_ROWS = { train: 100, test: 20 };

export interface Data extends Setup {
  rows: Rows;
  /** With a gap filled by the value before it. Gaps are never scored. */
  rv: Float64Array;
  actual: Float64Array;
}

export async function prepareData(rows: Rows, settings: Settings): Promise<Data> {
  if (!rows.rv) {
    const cause = 'The nne2c study needs the column rv, which the series lacks.';
    const remedy =
      'Build it from ticks or bars with `volcast realized` or realized(), or name its column with `rv`.';
    throw new VolcastError('MISSING_COLUMN', `${cause} ${remedy}`);
  }
  const first = firstTestRow(rows, settings.split, TRAINING_SHARE, LEAST_ROWS);
  let last = rows.rv.subarray(0, first).find((value) => value > 0) ?? NaN;
  if (Number.isNaN(last)) {
    const cause = 'rv is zero or missing on every training row.';
    throw new VolcastError('INVALID_DATA', `${cause} Check the column and the dates.`);
  }
  const rv = rows.rv.map((value) => (last = Number.isNaN(value) ? last : value));
  const known = rows.rv.filter(Number.isFinite);
  const gaps = rows.length - known.length;
  const note = `rv is missing on ${plural(gaps, 'row')}. Models read the value before; scores leave them out.`;
  const notes = gaps > 0 ? [note] : [];
  return {
    ...{ ...settings, ...(await summaryOf(known)), notes, rows, rv },
    sample: sampleOf(rows, first),
    actual: rows.rv.subarray(first),
    testAxis: axisFrom(rows, first),
    lossHorizon: TESTED_STEPS,
  };
}

/** Squared errors by step, pooled over the test origins. */
export class StepErrors {
  private readonly sums = new Float64Array(HORIZON);
  private readonly counts = new Float64Array(HORIZON);
  private readonly actual: Float64Array;
  private readonly forecast: number[] = [];
  private readonly ahead = KEPT_STEPS.map((): number[] => []);
  private readonly losses: number[] = [];

  constructor({ actual }: Data) {
    this.actual = actual;
  }

  /** Adds the forecasts made at the next origin. Step 0 is the row after it. */
  add(forecast: (step: number) => number): void {
    const later = this.actual.subarray(this.forecast.length, this.forecast.length + HORIZON);
    let tested = 0;
    for (let step = 0; step < later.length; step++) {
      if (Number.isNaN(later[step])) continue;
      const square = (forecast(step) - later[step]) ** 2;
      this.sums[step] += square;
      this.counts[step]++;
      if (step < TESTED_STEPS) tested += square;
    }
    this.forecast.push(forecast(0));
    KEPT_STEPS.forEach((steps, k) => steps <= later.length && this.ahead[k].push(forecast(steps - 1)));
    if (later.length >= TESTED_STEPS) this.losses.push(tested);
  }

  /** A window whose last step lies past the data has no figure. */
  outcome(): Outcome {
    const rmse = (from: number, to: number): number | null =>
      to > this.actual.length
        ? null
        : Math.sqrt(mean(this.sums.subarray(from - 1, to)) / mean(this.counts.subarray(from - 1, to)));
    return {
      metrics: Object.fromEntries(WINDOWS.map(([from, to]) => [`rmse_${from}_${to}`, rmse(from, to)])),
      forecast: this.forecast,
      ahead: Object.fromEntries(KEPT_STEPS.map((steps, k) => [steps, this.ahead[k]])),
      losses: this.losses,
    };
  }
}
