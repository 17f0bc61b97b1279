/** The inputs and metrics of Agrawal (2011). Gaps are filled and outliers dropped before differencing and scaling. */
import { clamp, ln, mean } from '../../base/math.js';
import { count, plural } from '../../base/text.js';
import { significantLags } from '../../diagnose/correlation.js';
import { directionAccuracy, mae, mse, pearson, theilU2 } from '../../evaluate/stats/losses.js';
import { type Matrix, matrixOf } from '../../learn/matrix.js';
import { checkMoves } from '../../models/rate/prices.js';
import { inferCalendar, timesAfter } from '../../series/calendar/calendar.js';
import { columnOf } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import { applySteps, fitSteps, scalingOf } from '../../series/steps.js';
import { DAY } from '../../series/time.js';
import type { Outcome, Settings } from '../paper.js';
import { clarkWestP, type RateSetup, rateSetup } from '../shared/rate-setup.js';
import { firstTestRow, sampleOf } from '../shared/split.js';

const TEST_SHARE = 0.2;
/** A share of the rows before the test. The thesis trains on 70% and validates on 10%. */
const VALIDATION_SHARE = 1 / 8;
const LEAST_ROWS = { train: 200, test: 20 };
/** In days. A longer closure is not taken for a holiday, and is not filled. */
const LONGEST_GAP = 5;

export interface Data extends RateSetup {
  /** The first validation row. */
  validation: number;
  /** Row i holds the inputs for price `start` + i, and `y` its scaled change. */
  start: number;
  X: Matrix;
  y: Float64Array;
  scale: { offset: number; divisor: number };
}

/** Daily prices with a gap, as NaN, on each day of the trading week that has none. */
function withHolidays(rows: Rows, prices: Float64Array): { prices: Float64Array; time?: Float64Array } {
  const { time } = rows;
  const calendar = time && inferCalendar(time);
  if (!time || calendar?.step !== DAY) return { prices, time };
  const days = Array.from(time).flatMap((day, row) => {
    const missing = timesAfter(day, calendar, LONGEST_GAP + 1).filter(
      (next) => next < time[row + 1] - DAY / 2,
    );
    return [[day, prices[row]], ...(missing.length > LONGEST_GAP ? [] : missing).map((next) => [next, NaN])];
  });
  return {
    time: Float64Array.from(days, ([day]) => day),
    prices: Float64Array.from(days, ([, price]) => price),
  };
}

function splitOf(rows: Rows, settings: Settings): { validation: number; first: number } {
  const first = firstTestRow(rows, settings.split, 1 - TEST_SHARE, LEAST_ROWS);
  return { first, validation: Math.round((1 - VALIDATION_SHARE) * first) };
}

export async function prepareData(source: Rows, settings: Settings): Promise<Data> {
  const causal = settings.protocol === 'causal';
  const grid = withHolidays(source, columnOf(source, 'prices', 'The fx-networks study'));
  const whole = splitOf({ ...source, ...grid, length: grid.prices.length }, settings);

  const seen = grid.prices.subarray(0, causal ? whole.validation : undefined);
  const steps = fitSteps(
    [{ step: 'fill-gaps', method: causal ? 'previous' : 'neighbours' }, 'outliers'],
    seen,
  );
  const filled = applySteps(steps.slice(0, 1), grid.prices).values;
  const outliers = new Set(applySteps(steps, seen).lost[1].map(([row]) => row));
  const isKept = (_: number, row: number): boolean => !outliers.has(row);
  const [prices, quotes] = [filled.filter(isKept), grid.prices.filter(isKept)];
  const kept = { ...source, time: grid.time?.filter(isKept), length: prices.length };
  const { validation, first } = causal
    ? { validation: whole.validation - outliers.size, first: whole.first - outliers.size }
    : splitOf(kept, settings);

  const changes = applySteps([{ step: 'difference' }], prices).values;
  checkMoves(changes.subarray(0, validation - 1));
  const known = causal ? changes.subarray(0, validation - 1) : changes;
  const scale = scalingOf('min-max', known);
  const scaled = applySteps([{ step: 'scale', ...scale }], changes).values;
  const significant = await significantLags(known);
  const lags = significant.length > 0 ? significant : [1];
  const longest = Math.max(...lags);
  // A change beyond the training range is shown to the network as the edge of that range.
  const X = matrixOf(changes.length - longest, lags.length, (i, j) =>
    clamp(scaled[longest + i - lags[j]], 0, 1),
  );

  const scored = Array.from(prices.keys()).filter(
    (row) => row >= first && !(causal && Number.isNaN(quotes[row])),
  );
  const gaps = grid.prices.filter(Number.isNaN).length;
  const lagNote = significant.length > 0 ? `lags ${lags.join(', ')}` : 'no significant lag, so lag 1';
  return {
    ...settings,
    ...rateSetup(kept, prices, scored),
    sample: { ...sampleOf(kept, first), train: validation, validation: first - validation },
    details: { lags, gaps, outliers: outliers.size },
    notes: [
      `${settings.protocol}: ${plural(gaps, 'gap')} filled, ${plural(outliers.size, 'outlier')} dropped, ${lagNote}; ${count(scored.length)} rows scored.`,
    ],
    ...{ first, validation, start: longest + 1, X, y: scaled.subarray(longest), scale },
  };
}

/** Metrics in price units, and those that differ on the scaled changes that the thesis scores. */
export async function outcomeOf(data: Data, forecast: Float64Array, parameters: number): Promise<Outcome> {
  const { actual, origin, scale } = data;
  const [moves, predicted] = [actual, forecast].map((prices) => prices.map((price, i) => price - origin[i]));
  const scaledMse = mse(actual, forecast) / scale.divisor ** 2;
  const deviance = actual.length * ln(scaledMse);
  const hitRate = (sign: number): number =>
    mean(predicted.filter((_, i) => sign * moves[i] > 0).map((move) => Number(sign * move > 0)));
  const metrics = {
    mse: mse(actual, forecast),
    mae: mae(actual, forecast),
    theil_u2: theilU2(actual, forecast, origin),
    ...(await clarkWestP(data, forecast)),
    direction: directionAccuracy(actual, forecast, origin),
    correct_up: hitRate(1),
    correct_down: hitRate(-1),
    pearson: pearson(moves, predicted),
    mse_scaled: scaledMse,
    mae_scaled: mae(actual, forecast) / scale.divisor,
    direction_scaled: directionAccuracy(moves, predicted),
    theil_u2_scaled: theilU2(moves, predicted),
    aic: deviance + 2 * parameters,
    bic: deviance + ln(actual.length) * parameters,
  };
  return { metrics, forecast };
}
