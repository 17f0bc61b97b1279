/** Moving a learned forecaster over new rows, and forecasting from where it stands. */
import { ascending, cumulativeSums, interpolate } from '../../base/math.js';
import { throwIfAborted } from '../../engine/context.js';
import { yieldToEventLoop } from '../../engine/local.js';
import { type Matrix, oneRow, sliceMatrix } from '../../learn/matrix.js';
import { sliceRows, withReturns } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import { withBands } from '../shared/dynamics.js';
import type { ForecastRequest, SamplePath, VariancePath } from '../forecaster.js';
import { pathThrough } from '../shared/direct-forecasts.js';
import { appendShocks } from '../shared/state.js';
import { initialMemory, observe } from './inputs.js';
import { scaledColumns } from './scaling.js';
import type { HorizonModel, LearnedState, LearnerCall } from './state.js';
import { levelsOf, meanRatio, quantileRatio, targetValue } from './target.js';

/** Rows taken at once by a learner that does not adapt: few enough for the event loop to turn between. */
const BATCH = 4096;

/** An entry of a step's `quantiles`. */
export type Quantile = { level: number; variance: number; volatility: number };

/** Trains a horizon's model on each target as it completes. They do not overlap, so that no row is counted twice. */
async function adapted(
  { learner, options, context }: LearnerCall,
  horizonModel: HorizonModel,
  row: { proxy: number; inputs: number[]; averages: Matrix },
): Promise<HorizonModel> {
  const { waiting, target } = horizonModel;
  if (!waiting || !learner.adapt) return horizonModel;
  const [total, rows] = [waiting.total + row.proxy, waiting.rows + 1];
  if (rows < target.horizon) return { ...horizonModel, waiting: { ...waiting, total, rows } };
  const y = Float64Array.of(targetValue(total / rows / waiting.level, target));
  return {
    ...horizonModel,
    trained: await learner.adapt(horizonModel.trained, oneRow(waiting.inputs), y, options, context),
    waiting: { inputs: row.inputs, level: levelsOf(row.averages, target)[0], total: 0, rows: 0 },
  };
}

/** After each row, the variance that the one-step model forecasts for the next. */
async function nextVariances(
  { learner, options, context }: LearnerCall,
  { trained, target, calibration }: HorizonModel,
  X: Matrix,
  averages: Matrix,
): Promise<Float64Array> {
  const predictions = await learner.predict(trained, X, options, context);
  return levelsOf(averages, target).map((level, i) => level * meanRatio(predictions[i], target, calibration));
}

/** The first row gets the long run, from which the averages start. */
export async function learnedInSample(
  learning: LearnerCall,
  { reading: proxySpec, scalings, rungs }: LearnedState,
  all: Rows,
): Promise<SamplePath> {
  const rows = withReturns(all);
  const { inputs, averages } = observe(rows, proxySpec, initialMemory(proxySpec));
  const forecasts = await nextVariances(learning, rungs[0], scaledColumns(inputs, scalings), averages);
  return {
    variance: [proxySpec.longRun, ...forecasts.subarray(0, -1)],
    residuals: Array.from(rows.returns ?? []),
  };
}

async function advance(learning: LearnerCall, state: LearnedState, rows: Rows): Promise<LearnedState> {
  const { proxy, averages, memory, ...observed } = observe(rows, state.reading, state.memory);
  const X = scaledColumns(observed.inputs, state.scalings);
  const inputs = Array.from(sliceMatrix(X, X.rows - 1).values);
  const rungs = await Promise.all(
    state.rungs.map((horizonModel) => adapted(learning, horizonModel, { proxy: proxy[0], inputs, averages })),
  );
  const forecasts = await nextVariances(learning, rungs[0], X, averages);
  const shocks = appendShocks(state.shocks, rows.returns ?? [], [state.next, ...forecasts]);
  return { ...state, rungs, memory, inputs, next: forecasts[X.rows - 1], shocks };
}

export async function updateLearned(
  learning: LearnerCall,
  before: LearnedState,
  rows: Rows,
): Promise<LearnedState> {
  const size = learning.learner.adapt ? 1 : BATCH;
  let state = before;
  for (let start = 0; start < rows.length; start += size) {
    await yieldToEventLoop();
    throwIfAborted(learning.context);
    state = await advance(learning, state, sliceRows(rows, start, Math.min(rows.length, start + size)));
  }
  return state;
}

/**
 * For each step, the quantiles of the proxy's mean from the first step to that one. `shares` holds them for
 * each direct horizon, as multiples of that horizon's forecast.
 */
function quantilesByStep(
  path: number[],
  horizons: number[],
  levels: number[],
  shares: number[][],
): Quantile[][] {
  const knots = horizons.map(Math.sqrt);
  const byLevel = levels.map((_, k) => shares.map((share) => share[k]));
  return cumulativeSums(path).map((total, i) =>
    levels.map((level, k) => {
      const variance = (total / (i + 1)) * interpolate(knots, byLevel[k], Math.sqrt(i + 1));
      return { level, variance, volatility: Math.sqrt(variance) };
    }),
  );
}

export async function forecastLearned(
  { learner, options, context }: LearnerCall,
  { rungs, memory, inputs, next, dynamics }: LearnedState,
  request: ForecastRequest,
): Promise<VariancePath> {
  const levels = ascending((options['quantiles'] as number[] | undefined) ?? []);
  const X = oneRow(inputs);
  const direct = await Promise.all(
    rungs.map(async ({ trained, target, calibration }, i) => {
      const [level] = levelsOf(oneRow(memory.averages), target);
      const [prediction] = i > 0 ? await learner.predict(trained, X, options, context) : [];
      const variance = i > 0 ? level * meanRatio(prediction, target, calibration) : next;
      const [predictions] = (await learner.quantiles?.(trained, X, levels, options, context)) ?? [[]];
      // Quantiles that were learned apart can cross. Sorting mends that, and never raises their loss.
      const shares = predictions.map((value) => (level * quantileRatio(value, target)) / variance);
      return { horizon: target.horizon, variance, shares: shares.sort((a, b) => a - b) };
    }),
  );
  const path = await withBands(pathThrough(direct, dynamics, request.horizon), dynamics, request);
  if (!learner.quantiles) return path;
  const [horizons, shares] = [direct.map(({ horizon }) => horizon), direct.map(({ shares }) => shares)];
  const extras = quantilesByStep(path.variance, horizons, levels, shares).map((quantiles) => ({ quantiles }));
  return { ...path, extras };
}
