/** From backtests to the league table of one horizon. */
import { VolcastError } from '../base/errors.js';
import { mean, pick } from '../base/math.js';
import { type Context, quiet } from '../engine/context.js';
import { yieldToEventLoop } from '../engine/local.js';
import { clarkWest, dieboldMariano, mincerZarnowitz } from './stats/accuracy-tests.js';
import type { Backtest } from './backtest.js';
import type { Schedule } from './schedule.js';
import {
  defaultBlockLength,
  type Membership,
  modelConfidenceSet,
  type Superiority,
  superiorPredictiveAbility,
} from './stats/bootstrap-tests.js';
import type { Comparison, ComparisonForecast, ComparisonResult, Losses } from './comparison.js';
import { riskBacktests } from './risk-record.js';
import * as measure from './stats/losses.js';
import { actualsOf } from './proxy.js';
import { blownUp } from './soundness.js';

/** With fewer origins than this, or than two horizons, the tests mean nothing. */
const LEAST_ORIGINS = 10;

export interface Scoring extends Pick<Comparison, 'loss' | 'confidence'> {
  schedule: Schedule;
  runs: Backtest[];
  /** Indices into `runs`; −1 where there is no random walk. */
  against: number;
  randomWalk: number;
  /** The name of each origin. */
  origins: (string | number)[];
}

interface Table {
  /** Both in the order of the runs. */
  results: ComparisonResult[];
  forecasts: ComparisonForecast[][];
  spa?: Superiority;
  /** Origins whose outcome was not measured. */
  unscored: number;
}

function lossesOf({ actual, form, naive }: Scored, forecast: Float64Array): Losses {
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

/** The origins of one horizon whose outcome was measured. Lists of lists are in the order of the runs. */
interface Scored {
  horizon: number;
  /** Each one's index among all the origins. */
  index: number[];
  unscored: number;
  actual: Float64Array;
  /** For rates, the price at each origin. */
  naive?: Float64Array;
  /** Where value at risk is tested, the return after each of all the origins. */
  returns?: Float64Array;
  form: measure.QlikeForm;
  forecasts: Float64Array[];
  losses: Float64Array[];
}

function scoredOf({ schedule, runs, loss }: Scoring, horizon: number): Scored {
  const { first, horizons, levels, riskHorizons } = schedule;
  const { proxy, returns } = schedule.outcomes;
  const outcomes = actualsOf(proxy, first, horizon);
  const isMeasured = (i: number): boolean => (proxy.name === 'rv' ? outcomes[i] > 0 : outcomes[i] >= 0);
  const index = [...outcomes.keys()].filter(isMeasured);
  const actual = pick(outcomes, index);
  const form = proxy.name === 'rv' ? 'ratio' : 'log';
  const forecasts = runs.map((run) => pick(run.forecasts[horizons.indexOf(horizon)], index));
  const lossOf = loss === 'qlike' ? measure.qlikeLosses : measure.squaredErrors;
  return {
    horizon,
    index,
    unscored: outcomes.length - index.length,
    actual,
    naive: proxy.name === 'price' ? pick(proxy.values.subarray(first), index) : undefined,
    returns:
      horizon === 1 && levels.length > 0 && riskHorizons[0] === 1 ? returns?.subarray(first + 1) : undefined,
    form,
    forecasts,
    losses: forecasts.map((forecast) => lossOf(actual, forecast, form)),
  };
}

/** The model confidence set, and the test of superior predictive ability. */
async function jointTests(
  { against, confidence }: Scoring,
  { horizon, index, losses }: Scored,
  unsound: boolean[],
  context: Context,
): Promise<[set: Membership[], spa?: Superiority]> {
  // Losses overlap by the horizon, so a block must be at least as long.
  const resampling = { ...quiet(context), blockLength: Math.max(horizon, defaultBlockLength(index.length)) };
  // Losses that blew up vary too much to be rejected, and would keep other models in the set too.
  const sound = losses.filter((_, i) => !unsound[i]);
  const rivals = losses.filter((_, i) => i !== against);
  const [set, spa] = await Promise.all([
    sound.length > 0 ? modelConfidenceSet(sound, { ...resampling, confidence }) : [],
    rivals.length > 0 ? superiorPredictiveAbility(losses[against], rivals, resampling) : undefined,
  ]);
  return [losses.map((own) => set[sound.indexOf(own)] ?? { p: 0, included: false }), spa];
}

/** The tests of one run against the outcomes, the benchmark and the random walk. */
async function ownTests(
  { runs, against, randomWalk }: Scoring,
  { horizon, actual, naive, forecasts, losses }: Scored,
  run: number,
): Promise<Pick<ComparisonResult, 'mincerZarnowitz' | 'dm' | 'cw'>> {
  const regression = await mincerZarnowitz(actual, forecasts[run], { horizon });
  const dm = run !== against && (await dieboldMariano(losses[run], losses[against], { horizon }));
  const nests = naive && randomWalk >= 0 && run !== randomWalk;
  const cw = nests && (await clarkWest(actual, forecasts[run], forecasts[randomWalk], { horizon }));
  return {
    ...(Object.values(regression).every(Number.isFinite) && { mincerZarnowitz: regression }),
    ...(dm && { dm: { against: runs[against].model, ...dm } }),
    ...(cw && { cw: { against: runs[randomWalk].model, ...cw } }),
  };
}

function forecastRows({ runs, origins }: Scoring, scored: Scored, run: number): ComparisonForecast[] {
  const { model, status, risk } = runs[run];
  const valueAtRisk = risk.flatMap((track) => (track.horizon === 1 ? [track.valueAtRisk] : []));
  const { horizon, index, actual, returns, forecasts, losses } = scored;
  return index.map((at, j) => ({
    model,
    origin: origins[at],
    horizon,
    forecast: forecasts[run][j],
    actual: actual[j],
    loss: losses[run][j],
    status: status[at],
    ...(returns &&
      Number.isFinite(valueAtRisk[0][at]) && {
        return: returns[at],
        valueAtRisk: valueAtRisk.map((values) => values[at]),
      }),
  }));
}

/** Scores every run on the same origins: those whose outcome was measured. */
async function tableOf(
  scoring: Scoring,
  scored: Scored,
  unsound: boolean[],
  context: Context,
): Promise<Table> {
  const { schedule, runs } = scoring;
  const { horizon, actual, unscored } = scored;
  const means = scored.losses.map(mean);
  const lost = means.findIndex((value) => !Number.isFinite(value));
  if (lost >= 0) {
    const message = `The loss of ${runs[lost].model} is too large to hold. Leave that model out.`;
    throw new VolcastError('FIT_FAILED', message);
  }
  const testable = actual.length >= Math.max(LEAST_ORIGINS, 2 * horizon);
  const [set, spa] = testable ? await jointTests(scoring, scored, unsound, context) : [];

  const table: Table = { results: [], forecasts: [], spa, unscored };
  for (const [i, { model, failures, seconds }] of runs.entries()) {
    await yieldToEventLoop();
    const risk = horizon === schedule.horizons[0] ? await riskBacktests(runs[i].risk, schedule) : [];
    table.results.push({
      model,
      horizon,
      origins: actual.length,
      failed: failures.size,
      seconds,
      rank: 1 + means.filter((other) => other < means[i]).length,
      sound: !unsound[i],
      losses: lossesOf(scored, scored.forecasts[i]),
      ...(set && { ...(await ownTests(scoring, scored, i)), mcs: set[i] }),
      ...(risk.length > 0 && { risk }),
    });
    table.forecasts.push(forecastRows(scoring, scored, i));
  }
  return table;
}

/** A table for each horizon. A run is `unsound` if a forecast was implausible, or its losses blew up at any horizon. */
export async function scoreRuns(
  scoring: Scoring,
  context: Context,
): Promise<{ tables: Table[]; unsound: boolean[] }> {
  const byHorizon = scoring.schedule.horizons.map((horizon) => scoredOf(scoring, horizon));
  const blown = byHorizon.map(({ actual, forecasts, naive }) => blownUp(actual, forecasts, !!naive));
  const unsound = scoring.runs.map((run, i) => run.implausible.size > 0 || blown.some((flags) => flags[i]));
  const tables: Table[] = [];
  for (const scored of byHorizon) tables.push(await tableOf(scoring, scored, unsound, context));
  return { tables, unsound };
}
