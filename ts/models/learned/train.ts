/** Fitting a learned forecaster: one direct model for each horizon, calibrated on rows that it did not see. */
import { VolcastError } from '../../base/errors.js';
import { ascending } from '../../base/math.js';
import { count, plural } from '../../base/text.js';
import { inParallel, quiet } from '../../engine/context.js';
import { yieldToEventLoop } from '../../engine/local.js';
import type { Training } from '../../learn/learner.js';
import { type Matrix, sliceMatrix, splitColumns } from '../../learn/matrix.js';
import { lastRows, withReturns } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import { dynamicsOf } from '../shared/dynamics.js';
import { volatilityOf } from '../shared/volatility.js';
import type { Estimate } from '../forecaster.js';
import { shortSampleNotes, supportedHorizons } from '../shared/direct-forecasts.js';
import { appendShocks } from '../shared/state.js';
import { initialMemory, inputNames, observe, proxySpecOf } from './inputs.js';
import { scaledColumns, standardScaling } from './scaling.js';
import type { HorizonModel, LearnedState, LearnerCall } from './state.js';
import { calibrate, defineTarget, levelsOf, meanRatio, targetValue } from './target.js';

/** The first rows, in which the averages still depend on their starting values. They are not trained on. */
const WARM_UP = 22;

interface Plan {
  horizons: number[];
  range: boolean;
  maxRows: number;
}

/**
 * Trains on all origins. It also trains on each half, less the origins whose targets reach into the other,
 * and so gets a prediction for every origin from a learner that did not see it.
 */
async function crossTrain(
  { learner, options, context }: LearnerCall,
  X: Matrix,
  y: Float64Array,
  horizon: number,
): Promise<{ training: Training<unknown>; predictions: Float64Array }> {
  const training = await learner.train(X, y, options, context);
  const middle = Math.floor(X.rows / 2);
  const folds = [
    { asked: sliceMatrix(X, 0, middle), start: middle + horizon, end: X.rows },
    { asked: sliceMatrix(X, middle), start: 0, end: middle - horizon },
  ];
  const halves = await inParallel(folds, quiet(context), async ({ asked, start, end }, inner) => {
    const half = [sliceMatrix(X, start, end), y.subarray(start, end), options, inner] as const;
    const state = await (learner.retrain?.(training.state, ...half) ??
      learner.train(...half).then((trained) => trained.state));
    return learner.predict(state, asked, options, inner);
  });
  const predictions = Float64Array.from(halves.flat());
  if (predictions.every(Number.isFinite)) return { training, predictions };
  throw new VolcastError('FIT_FAILED', `The ${learner.name} learner diverged. Try its default options.`);
}

export async function fitLearned(
  learning: LearnerCall,
  all: Rows,
  plan: Plan,
): Promise<Estimate<LearnedState>> {
  const { learner, options } = learning;
  const available = withReturns(all);
  const rows = lastRows(available, plan.maxRows);
  const proxySpec = proxySpecOf(rows, plan.range);
  const observed = observe(rows, proxySpec, initialMemory(proxySpec));
  const proxy = observed.proxy.subarray(WARM_UP);
  const [averages, unscaled] = [observed.averages, observed.inputs].map((all) => sliceMatrix(all, WARM_UP));
  const scalings = splitColumns(unscaled).map(standardScaling);
  const X = scaledColumns(unscaled, scalings);
  const last = sliceMatrix(X, X.rows - 1);
  const inputs = Array.from(last.values);

  const wanted = ascending([1, ...plan.horizons]);
  const horizons = supportedHorizons(wanted, X.rows);
  const fits = await inParallel(horizons, learning.context, async (horizon, context) => {
    await yieldToEventLoop();
    const { target, ratios } = defineTarget(proxy, averages, horizon, proxySpec);
    const y = ratios.map((ratio) => targetValue(ratio, target));
    const origins = sliceMatrix(X, 0, y.length);
    const { training, predictions } = await crossTrain({ ...learning, context }, origins, y, horizon);
    const levels = levelsOf(averages, target);
    const horizonModel: HorizonModel = {
      target,
      calibration: calibrate(predictions, ratios, target),
      trained: training.state,
      ...(learner.adapt && { waiting: { inputs, level: levels[X.rows - 1], total: 0, rows: 0 } }),
    };
    return { horizonModel, training, predictions, levels };
  });

  const [{ horizonModel: first, predictions, levels }] = fits;
  const variance = (prediction: number, origin: number): number =>
    levels[origin] * meanRatio(prediction, first.target, first.calibration);
  const heldOut = predictions.map(variance);
  const [prediction] = await learner.predict(first.trained, last, options, quiet(learning.context));
  const shocks = appendShocks([], rows.returns?.subarray(WARM_UP + 1) ?? [], heldOut);

  const notes = fits.flatMap(({ training }) => training.notes ?? []);
  if (rows.length < available.length)
    notes.push(
      `Trained on the last ${count(rows.length)} of ${plural(available.length, 'row')}. maxRows sets that.`,
    );
  notes.push(...shortSampleNotes(horizons, wanted));
  return {
    status: 'converged',
    parameters: Object.fromEntries(
      fits.flatMap(({ horizonModel: { target, calibration } }) => [
        [`span${target.horizon}`, target.span],
        [`pull${target.horizon}`, target.pull],
        [`intercept${target.horizon}`, calibration.intercept],
        [`slope${target.horizon}`, calibration.slope],
      ]),
    ),
    longRun: volatilityOf(proxySpec.longRun, rows.periodsPerYear),
    ...(rows.returns && proxySpec.proxy !== 'squares' && { scale: proxySpec.scale }),
    details: {
      proxy: proxySpec.proxy,
      inputs: inputNames(proxySpec),
      learners: fits.map(({ training }, i) => ({ horizon: horizons[i], ...training.details })),
    },
    notes: [...new Set(notes)],
    state: {
      reading: proxySpec,
      scalings,
      rungs: fits.map(({ horizonModel }) => horizonModel),
      dynamics: dynamicsOf(heldOut, proxySpec.longRun),
      memory: observed.memory,
      inputs,
      next: variance(prediction, X.rows - 1),
      shocks,
    },
  };
}
