import * as v from 'valibot';
import { isInputError, messageOf, VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { checkOptions, fraction, type Input, integer, listOf, numberWhere, oneOf } from '../base/options.js';
import { count, plural } from '../base/text.js';
import { type Context, quiet, RUN_OPTIONS } from '../engine/context.js';
import { SCREEN_OPTION } from '../models/api/fit.js';
import { SIDES } from '../risk/figures.js';
import { refuseChanges } from '../series/changes.js';
import { eventFindings, lateValues, OUTSIDE, OUTSIDE_OPTIONS, withOutside } from '../series/outside.js';
import { initialMemory } from '../series/screen/memory.js';
import { wholePeriods } from '../series/screen/partial.js';
import { screen } from '../series/screen/screen.js';
import { findingsText } from '../series/screen/wording.js';
import { prepare, SERIES_OPTIONS } from '../series/prepare.js';
import { timeOf } from '../series/rows.js';
import type { Series } from '../series/series.js';
import { type Backtest, backtest } from './backtest.js';
import { CONFIDENCE } from './stats/bootstrap-tests.js';
import type { Comparison } from './comparison.js';
import type { Candidate } from './candidate.js';
import { chooseCandidates, type ComparedModel } from './choose-candidates.js';
import { RANDOM_WALK } from './default-set.js';
import { type Schedule, scheduleOf, trainingRows } from './schedule.js';
import { scoreRuns, type Scoring } from './score.js';
import { soundnessWarnings } from './soundness.js';
import { verdictOf } from './verdict.js';

const DEFAULT_REFIT = 20;
const DEFAULT_LEVEL = 0.01;
const tailLevel = numberWhere(
  (value) => value > 0 && value < 0.5,
  'the chance of a breach, above 0 and below 0.5',
);

export const COMPARE_OPTIONS = {
  ...RUN_OPTIONS,
  ...SERIES_OPTIONS,
  ...OUTSIDE_OPTIONS,
  ...SCREEN_OPTION,
  target: v.optional(oneOf(['variance', 'rate']), 'variance'),
  /** 1, 5 and 22 by default, where the test span is long enough for them. */
  horizons: v.optional(listOf(integer(1, LIMITS.horizon))),
  /** The last rows, which are forecast; by default a third, and at most 1,000. */
  test: v.optional(integer(1, LIMITS.rows)),
  /** Rows between fits. */
  refit: v.optional(integer(1, LIMITS.rows), DEFAULT_REFIT),
  /** The rows of a rolling window; an expanding one if absent. */
  window: v.optional(integer(2, LIMITS.rows)),
  /** The benchmark, one of the models: by default the first, or for rates the random walk. */
  against: v.optional(v.custom<ComparedModel | string>((value) => value !== null, 'one of the models')),
  /** The loss that ranks the models: by default `qlike`, and for rates `mse`. */
  loss: v.optional(oneOf(['qlike', 'mse'])),
  /** Of the risk that is tested. An empty list leaves it out. */
  levels: v.optional(v.array(tailLevel, 'a list of levels'), [DEFAULT_LEVEL]),
  /** 1 by default. Longer ones are tested on windows that do not overlap. */
  riskHorizons: v.optional(listOf(integer(1, LIMITS.horizon))),
  side: v.optional(oneOf(SIDES), 'long'),
  /** Of the model confidence set. */
  confidence: v.optional(fraction, CONFIDENCE),
};
/** The options of `compare`: the flags of `volcast compare`, in camel case. */
export type CompareOptions = Input<typeof COMPARE_OPTIONS>;

/** One model after another, so that each has the threads to itself and its time means something. */
async function runAll(candidates: Candidate[], schedule: Schedule, context: Context): Promise<Backtest[]> {
  const runs: Backtest[] = [];
  const listener = context.onProgress;
  for (const [i, candidate] of candidates.entries()) {
    const onProgress: typeof listener =
      listener &&
      (({ fraction }) => listener({ fraction: (i + fraction) / candidates.length, stage: candidate.label }));
    onProgress?.({ fraction: 0 });
    runs.push(await backtest(candidate, schedule, { ...context, onProgress }));
  }
  return runs;
}

function firstFailure({ failures }: Backtest): [number, unknown] {
  return [...failures].reduce((first, failure) => (failure[0] < first[0] ? failure : first));
}

function failureNote(run: Backtest, { refit }: Schedule, origins: Scoring['origins']): string {
  const [window, error] = firstFailure(run);
  const lacking = run.status.filter((status) => status === 'stand-in').length;
  const remedy =
    lacking > 0
      ? `At ${plural(lacking, 'origin')} it had no good fit to fall back on, and a naive forecast stood in.`
      : 'The last good fit was used there.';
  const cause = `The first starts at ${origins[window * refit]}: ${messageOf(error)}`;
  return `${run.model} failed in ${count(run.failures.size)} of ${plural(run.windows, 'window')}. ${remedy} ${cause}`;
}

function totalFailure(run: Backtest): VolcastError {
  const [, cause] = firstFailure(run);
  const message = `${run.model} failed in every window. ${messageOf(cause)}`;
  return new VolcastError(isInputError(cause) ? cause.code : 'FIT_FAILED', message, { cause });
}

/**
 * Walks models forward over the last rows of a series, and ranks them with tests of their differences. The forecast
 * at horizon h is the mean variance over steps 1 to h, or for rates the price at step h. With no models it takes a
 * default set. A model that does not suit the series is refused before any work starts.
 *
 * @example
 * const { results, verdict } = await compare(['garch', 'log-har', 'auto'], series, { horizons: [1, 5], test: 500 });
 */
export async function compare(
  models: readonly ComparedModel[] | ComparedModel | undefined,
  given: Series,
  options?: CompareOptions,
): Promise<Comparison> {
  const [series, settings] = withOutside(given, checkOptions('compare', COMPARE_OPTIONS, options));
  const context = { ...quiet(settings), onProgress: settings.onProgress };
  const { target, confidence, loss = target === 'rate' ? 'mse' : 'qlike' } = settings;
  if (target === 'rate' && loss === 'qlike')
    throw new VolcastError('INVALID_OPTION', 'qlike is a loss for variances. For rates, use `loss: mse`.');
  const prepared = prepare(series, settings);
  if (target === 'rate') refuseChanges(prepared.rows, 'A rate model');
  const whole = wholePeriods(prepared.rows, { input: series.input, repair: settings.screen });
  const schedule = scheduleOf(whole.rows, settings);
  const { rows, first, horizons, levels, refit, window } = schedule;
  const training = trainingRows(schedule, first);
  const chosen = chooseCandidates([models ?? []].flat(), target, training, settings.against);

  const attempts = await runAll(chosen.candidates, schedule, context);
  const runs = attempts.filter(({ status }) => status.some((value) => value !== 'stand-in'));
  if (runs.length === 0) throw totalFailure(attempts[0]);
  const errors = attempts
    .filter((run) => !runs.includes(run))
    .map((run) => ({ model: run.model, message: totalFailure(run).message }));
  const against = Math.max(0, runs.indexOf(attempts[chosen.against]));
  const randomWalk = runs.indexOf(
    attempts[chosen.candidates.findIndex(({ resolved }) => resolved?.label === RANDOM_WALK)],
  );
  const origins = runs[0].status.map((_, i) => timeOf(rows, first + i) ?? first + i + 1);
  const scoring = { schedule, runs, against, randomWalk, origins, loss, confidence };
  const { tables, unsound } = await scoreRuns(scoring, context);

  const benchmark = runs[against].model;
  const findings = {
    target,
    against: benchmark,
    horizons,
    results: runs.flatMap((_, i) => tables.map((table) => table.results[i])),
    spa: tables.flatMap(({ spa }, i) => (spa ? [{ horizon: horizons[i], against: benchmark, ...spa }] : [])),
  };
  const { unscored } = tables[0];
  const { memory } = screen(rows, initialMemory(rows, settings.screen));
  const found = findingsText(memory, { intraday: rows.intraday, priced: !!(rows.prices ?? rows.levels) });
  const ofEvents = eventFindings(rows);
  const unmeasured = schedule.proxy.name === 'rv' ? 'rv is zero or missing' : 'The price is stale';
  const notes = [
    ...prepared.notes.filter((note) => !series.input?.notes.includes(note)),
    ...found.notes,
    ...ofEvents.notes,
    ...OUTSIDE.flatMap((name) =>
      rows[name] && !runs.some(({ model }) => model === 'auto') ? `\`${name}\` is read only by auto.` : [],
    ),
    ...chosen.notes,
    ...(unscored > 0 ? [`${unmeasured} after ${plural(unscored, 'origin')}, where no model is scored.`] : []),
    ...runs.filter(({ failures }) => failures.size > 0).map((run) => failureNote(run, schedule, origins)),
  ];
  return {
    ...(series.input && { input: series.input }),
    proxy: schedule.proxy.name,
    units: rows.units,
    periodsPerYear: rows.periodsPerYear,
    loss,
    test: origins.length,
    refit,
    ...(window && { window }),
    windows: runs[0].windows,
    levels,
    ...(settings.side === 'short' && { side: settings.side }),
    confidence,
    ...findings,
    errors,
    notes,
    warnings: [
      ...soundnessWarnings(runs, unsound, origins),
      ...prepared.warnings,
      ...found.warnings,
      ...whole.warnings,
      ...ofEvents.warnings,
      ...lateValues(rows, OUTSIDE),
    ],
    verdict: verdictOf(findings),
    forecasts: runs.flatMap((_, i) => tables.flatMap((table) => table.forecasts[i])),
  };
}
