/** From backtests to the league table of one horizon. */
import { VolcastError } from '../base/errors.js';
import { mean, sum } from '../base/math.js';
import { type Context, quiet } from '../engine/context.js';
import { yieldToEventLoop } from '../engine/local.js';
import { clarkWest, dieboldMariano, mincerZarnowitz } from './stats/accuracy-tests.js';
import type { Backtest } from './backtest.js';
import type { Schedule } from './schedule.js';
import {
  type ConfidenceSetOptions,
  defaultBlockLength,
  type Membership,
  modelConfidenceSet,
  type Superiority,
  superiorPredictiveAbility,
} from './stats/bootstrap-tests.js';
import type { Comparison, ComparisonForecast, ComparisonResult, Losses, RiskBacktest } from './comparison.js';
import { christoffersen, kupiec } from './stats/coverage-tests.js';
import * as measure from './stats/losses.js';
import { actualsOf } from './proxy.js';
import { blownUp } from './soundness.js';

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

async function riskBacktest(
  level: number,
  valueAtRisk: Float64Array,
  returns: Float64Array,
): Promise<RiskBacktest[]> {
  const given = [...valueAtRisk.keys()].filter((i) => Number.isFinite(valueAtRisk[i] + returns[i]));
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
  const { first, horizons, levels } = schedule;
  const { proxy, returns } = schedule.outcomes;
  const outcomes = actualsOf(proxy, first, horizon);
  const index = [...outcomes.keys()].filter((i) =>
    proxy.name === 'rv' ? outcomes[i] > 0 : outcomes[i] >= 0,
  );
  const actual = pick(outcomes, index);
  const form = proxy.name === 'rv' ? 'ratio' : 'log';
  const forecasts = runs.map((run) => pick(run.forecasts[horizons.indexOf(horizon)], index));
  return {
    horizon,
    index,
    unscored: outcomes.length - index.length,
    actual,
    naive: proxy.name === 'price' ? pick(proxy.values.subarray(first), index) : undefined,
    returns: horizon === 1 && levels.length > 0 ? returns?.subarray(first + 1) : undefined,
    form,
    forecasts,
    losses: forecasts.map((forecast) =>
      loss === 'qlike'
        ? measure.qlikeLosses(actual, forecast, form)
        : measure.squaredErrors(actual, forecast),
    ),
  };
}

/** For each run, whether it gave an implausible forecast or its losses blew up at some horizon. */
export function unsoundRuns(scoring: Scoring): boolean[] {
  const blown = scoring.schedule.horizons.map((horizon) => {
    const { actual, forecasts, naive } = scoredOf(scoring, horizon);
    return blownUp(actual, forecasts, !!naive);
  });
  return scoring.runs.map(({ implausible }, i) => implausible.size > 0 || blown.some((flags) => flags[i]));
}

/** Wild losses vary too much to be rejected, and would keep others in too. So unsound runs stay out of the set. */
async function confidenceSet(
  losses: Float64Array[],
  unsound: boolean[],
  options: ConfidenceSetOptions,
): Promise<Membership[]> {
  const sound = losses.filter((_, i) => !unsound[i]);
  const set = sound.length > 0 ? await modelConfidenceSet(sound, options) : [];
  return losses.map((own) => set[sound.indexOf(own)] ?? { p: 0, included: false });
}

/** The tests of all the runs at once. */
function jointTests(
  { against, confidence }: Scoring,
  { horizon, index, losses }: Scored,
  unsound: boolean[],
  context: Context,
): Promise<[set: Membership[], spa?: Superiority]> {
  // Losses overlap by the horizon, so a block must be at least as long.
  const resampling = { ...quiet(context), blockLength: Math.max(horizon, defaultBlockLength(index.length)) };
  const rivals = losses.filter((_, i) => i !== against);
  return Promise.all([
    confidenceSet(losses, unsound, { ...resampling, confidence }),
    rivals.length > 0 ? superiorPredictiveAbility(losses[against], rivals, resampling) : undefined,
  ]);
}

/** The tests of one run against what came, the benchmark and the random walk. */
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
  const { model, status, valueAtRisk } = runs[run];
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
export async function scoreHorizon(
  scoring: Scoring,
  horizon: number,
  unsound: boolean[],
  context: Context,
): Promise<Table> {
  const { schedule, runs } = scoring;
  const scored = scoredOf(scoring, horizon);
  const { actual, naive, returns, form, unscored } = scored;
  const means = scored.losses.map(mean);
  const lost = means.findIndex((value) => !Number.isFinite(value));
  if (lost >= 0) {
    const message = `The loss of ${runs[lost].model} is too large to hold. Leave that model out.`;
    throw new VolcastError('FIT_FAILED', message);
  }
  const testable = actual.length >= Math.max(LEAST_ORIGINS, 2 * horizon);
  const [set, spa] = testable ? await jointTests(scoring, scored, unsound, context) : [];

  const table: Table = { results: [], forecasts: [], spa, unscored };
  for (const [i, { model, failures, seconds, valueAtRisk }] of runs.entries()) {
    await yieldToEventLoop();
    const tested = returns
      ? schedule.levels.map((level, j) => riskBacktest(level, valueAtRisk[j], returns))
      : [];
    const risk = (await Promise.all(tested)).flat();
    table.results.push({
      model,
      horizon,
      origins: actual.length,
      failed: failures.size,
      seconds,
      rank: 1 + means.filter((other) => other < means[i]).length,
      sound: !unsound[i],
      losses: lossesOf(actual, scored.forecasts[i], form, naive),
      ...(set && { ...(await ownTests(scoring, scored, i)), mcs: set[i] }),
      ...(risk.length > 0 && { risk }),
    });
    table.forecasts.push(forecastRows(scoring, scored, i));
  }
  return table;
}
