/** From backtests to the league table of one horizon. */
import { VolcastError } from '../base/errors.js';
import { mean, sum } from '../base/math.js';
import { type Context, quiet } from '../engine/context.js';
import { breathe } from '../engine/local.js';
import { clarkWest, dieboldMariano, mincerZarnowitz } from './accuracy-tests.js';
import type { Backtest, Schedule } from './backtest.js';
import {
  defaultBlockLength,
  modelConfidenceSet,
  type Superiority,
  superiorPredictiveAbility,
} from './bootstrap-tests.js';
import type { Comparison, ComparisonForecast, ComparisonResult, Losses, RiskBacktest } from './comparison.js';
import { christoffersen, kupiec } from './coverage-tests.js';
import * as measure from './losses.js';
import { actualsOf } from './proxy.js';

/** With fewer origins than this, or than two horizons, the tests mean nothing. */
const LEAST_ORIGINS = 10;

export interface Scoring extends Pick<Comparison, 'loss' | 'confidence'> {
  schedule: Schedule;
  runs: (Backtest & { model: string })[];
  /** Indices into `runs`; −1 where there is no random walk. */
  against: number;
  randomWalk: number;
  /** The name of each origin. */
  origins: (string | number)[];
}

export interface Table {
  /** Both in the order of the runs. */
  results: ComparisonResult[];
  forecasts: ComparisonForecast[][];
  spa?: Superiority;
  /** Origins whose outcome was not measured. */
  unscored: number;
}

function pick(values: ArrayLike<number>, indices: number[]): Float64Array {
  return new Float64Array(indices.length).map((_, i) => values[indices[i]]);
}

/** `naive` is the price at each origin, for rates. */
function lossesOf(
  actual: Float64Array,
  forecast: Float64Array,
  form: measure.QlikeForm,
  naive?: Float64Array,
): Losses {
  const all = {
    qlike: naive ? NaN : measure.qlike(actual, forecast, form),
    mse: measure.mse(actual, forecast),
    rmse: measure.rmse(actual, forecast),
    mae: measure.mae(actual, forecast),
    mape: measure.mape(actual, forecast),
    theilU1: measure.theilU1(actual, forecast),
    ...(actual.length > 1 && {
      theilU2: measure.theilU2(actual, forecast, naive),
      dstat: measure.dstat(actual, forecast, naive),
      directionAccuracy: measure.directionAccuracy(actual, forecast, naive),
      pearson: measure.pearson(actual, forecast),
    }),
  };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => Number.isFinite(value))) as Losses;
}

async function riskOf(
  level: number,
  valueAtRisk: Float64Array,
  returns: Float64Array,
): Promise<RiskBacktest[]> {
  const given = [...valueAtRisk.keys()].filter((i) => Number.isFinite(valueAtRisk[i]));
  if (given.length === 0) return [];
  const [outcomes, quantiles] = [pick(returns, given), pick(valueAtRisk, given).map((loss) => -loss)];
  const breaches = outcomes.map((outcome, i) => Number(outcome < quantiles[i]));
  return [
    {
      level,
      origins: given.length,
      breaches: sum(breaches),
      expected: level * given.length,
      pinball: measure.pinball(outcomes, quantiles, level),
      kupiec: await kupiec(breaches, level),
      ...(await christoffersen(breaches, level)),
    },
  ];
}

/** Scores every run on the same origins: those whose outcome was measured. */
export async function scoreHorizon(scoring: Scoring, horizon: number, context: Context): Promise<Table> {
  const { schedule, runs, against, randomWalk } = scoring;
  const { proxy, first, horizons, levels, rows } = schedule;
  const outcomes = actualsOf(proxy, first, horizon);
  const scored = [...outcomes.keys()].filter((i) => proxy.name !== 'rv' || outcomes[i] > 0);
  const actual = pick(outcomes, scored);
  const naive = proxy.name === 'price' ? pick(proxy.values.subarray(first), scored) : undefined;
  const form = proxy.name === 'rv' ? 'ratio' : 'log';
  const forecasts = runs.map((run) => pick(run.forecasts[horizons.indexOf(horizon)], scored));
  const losses = forecasts.map((forecast) =>
    scoring.loss === 'qlike'
      ? measure.qlikeLosses(actual, forecast, form)
      : measure.squaredErrors(actual, forecast),
  );
  const means = losses.map(mean);
  const lost = means.findIndex((value) => !Number.isFinite(value));
  if (lost >= 0)
    throw new VolcastError(
      'FIT_FAILED',
      `The loss of ${runs[lost].model} is too large to hold. Leave that model out.`,
    );

  const testable = scored.length >= Math.max(LEAST_ORIGINS, 2 * horizon);
  // Losses overlap by the horizon, so a block must be at least as long.
  const resampling = { ...quiet(context), blockLength: Math.max(horizon, defaultBlockLength(scored.length)) };
  const rivals = losses.filter((_, i) => i !== against);
  const [set, spa] = await Promise.all([
    testable ? modelConfidenceSet(losses, { ...resampling, confidence: scoring.confidence }) : undefined,
    testable && rivals.length > 0
      ? superiorPredictiveAbility(losses[against], rivals, resampling)
      : undefined,
  ]);

  const returns = horizon === 1 && levels.length > 0 ? rows.returns?.subarray(first + 1) : undefined;
  const table: Table = { results: [], forecasts: [], spa, unscored: outcomes.length - scored.length };
  for (const [i, { model, failures, seconds, valueAtRisk, status }] of runs.entries()) {
    await breathe();
    const result: ComparisonResult = {
      model,
      horizon,
      origins: scored.length,
      failed: failures.size,
      seconds,
      rank: 1 + means.filter((other) => other < means[i]).length,
      losses: lossesOf(actual, forecasts[i], form, naive),
    };
    if (testable) {
      const regression = await mincerZarnowitz(actual, forecasts[i], { horizon });
      if (Object.values(regression).every(Number.isFinite)) result.mincerZarnowitz = regression;
      if (i !== against)
        result.dm = {
          against: runs[against].model,
          ...(await dieboldMariano(losses[i], losses[against], { horizon })),
        };
      if (naive && randomWalk >= 0 && i !== randomWalk)
        result.cw = {
          against: runs[randomWalk].model,
          ...(await clarkWest(actual, forecasts[i], forecasts[randomWalk], { horizon })),
        };
      result.mcs = set?.[i];
    }
    const risk =
      returns && (await Promise.all(levels.map((level, j) => riskOf(level, valueAtRisk[j], returns)))).flat();
    if (risk?.length) result.risk = risk;
    table.results.push(result);
    table.forecasts.push(
      scored.map((at, j) => ({
        model,
        origin: scoring.origins[at],
        horizon,
        forecast: forecasts[i][j],
        actual: actual[j],
        loss: losses[i][j],
        status: status[at],
        ...(returns &&
          Number.isFinite(valueAtRisk[0][at]) && {
            return: returns[at],
            valueAtRisk: valueAtRisk.map((values) => values[at]),
          }),
      })),
    );
  }
  return table;
}
