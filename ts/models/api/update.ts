import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { checkOptions, flag, type Input } from '../../base/options.js';
import { type Warning, warningOf } from '../../base/warnings.js';
import { type Context, RUN_OPTIONS, throwIfAborted } from '../../engine/context.js';
import { advanceCalendar, timesAfter, withHolidays } from '../../series/calendar/calendar.js';
import { asChanges } from '../../series/changes.js';
import {
  checkPlaceable,
  mergedEvents,
  OUTSIDE_OPTIONS,
  steadyImplied,
  withOutside,
} from '../../series/outside.js';
import { checkColumns, type Columns } from '../../series/check.js';
import { extendFingerprint } from '../../series/fingerprint.js';
import { DEVIATION_PER_ABSOLUTE } from '../../series/history.js';
import { rescaleMeasures } from '../../series/prepare.js';
import { logReturns, sliceRows } from '../../series/rows.js';
import { initialMemory } from '../../series/screen/memory.js';
import { wholePeriods } from '../../series/screen/partial.js';
import type { Rows, Series } from '../../series/series.js';
import { DAY, formatTime, parseTime } from '../../series/time.js';
import { endOf, type FittedModel, returnFactor, type Sample } from './fitted.js';
import { openModel } from './open.js';
import { unlearnedEvents, withReading, withSchedule } from './outside.js';
import { requireColumns } from '../shared/requirements.js';
import { advance, type Screened, updaterOf, withRepairs } from '../shared/screened.js';
import type { Resolved } from '../resolve.js';
import { nextVolatility, withWarnings } from './warnings.js';

export const UPDATE_OPTIONS = { ...RUN_OPTIONS, ...OUTSIDE_OPTIONS, screen: v.optional(flag) };
/** The options of `update` and `catchUp`. Without `screen`, new rows are treated as the model's earlier ones were. */
export type UpdateOptions = Input<typeof UPDATE_OPTIONS>;

/** The longest market holiday. A longer gap means that rows are missing. */
export const LONGEST_CLOSURE = 12 * DAY;

/** The two ends of the first gap, in the times that follow a sample, that is too long to be a holiday. */
export function firstGap(
  sample: Pick<Sample, 'lastTime' | 'calendar' | 'intraday'>,
  time?: Float64Array,
): string[] | undefined {
  const { lastTime, calendar, intraday } = sample;
  if (lastTime === undefined || !time) return undefined;
  const longest = Math.max(LONGEST_CLOSURE, 1.5 * (calendar?.step ?? 0));
  const row = time.findIndex((value, i) => value - (time[i - 1] ?? lastTime) > longest);
  return row < 0 ? undefined : [time[row - 1] ?? lastTime, time[row]].map((end) => formatTime(end, intraday));
}

/** A series' checked columns. Whether they are changes is the model's to say. */
export function columnsFor({ units }: FittedModel, series: Series, notes?: string[]): Columns {
  if (units === 'changes')
    return checkColumns(Array.isArray(series) ? series : { ...series, changes: true }, notes);
  if (!series?.changes) return checkColumns(series, notes);
  throw new VolcastError(
    'INVALID_OPTION',
    'The model was fitted on log returns. Leave out `changes`, or refit.',
  );
}

/** A series' columns as a model reads them: in its units, with returns that carry on from `lastPrice`. */
export function rowsFor(model: FittedModel, series: Series, lastPrice?: number): Rows {
  const { sample, basis, units, periodsPerYear } = model;
  const checked = columnsFor(model, series);
  const columns = units === 'changes' ? asChanges(checked, lastPrice) : checked;
  if (basis === 'rv') columns.returns = undefined;
  else if (columns.prices && !columns.returns)
    columns.returns = logReturns(columns.prices, lastPrice).map((value) => returnFactor(model) * value);
  rescaleMeasures(columns, sample.measureFactor);
  return { ...columns, units, periodsPerYear, intraday: sample.intraday };
}

/** Refuses new rows that cannot follow a model's own. Undated ones are taken to follow on its calendar. */
export function continuation(model: FittedModel, series: Series): Rows {
  const { lastLevel, lastPrice = lastLevel, lastTime, calendar, intraday, events } = model.sample;
  const rows = rowsFor(model, series, lastPrice);
  if (rows.returns && series.returns && series.units && ![series.units, 'changes'].includes(model.units)) {
    throw new VolcastError(
      'INVALID_DATA',
      `The new returns are in ${series.units} units, and the model's are in ${model.units}. Convert them, or set \`units\` if that is wrong.`,
    );
  }
  if (rows.returns && !series.returns && lastPrice === undefined) {
    throw new VolcastError(
      'MISSING_COLUMN',
      'The model last saw returns, not prices, so update needs the column returns.',
    );
  }
  if (lastTime !== undefined && rows.time && rows.time[0] <= lastTime) {
    const cause = `The new rows start at ${formatTime(rows.time[0], intraday)}, and the model has seen up to ${formatTime(lastTime, intraday)}.`;
    throw new VolcastError('INVALID_DATA', `${cause} Pass only the later rows, or use catchUp.`);
  }
  if (lastTime !== undefined && calendar)
    rows.time ??= new Float64Array(timesAfter(lastTime, withHolidays(calendar, rows.holidays), rows.length));
  checkPlaceable(rows);
  if (events) rows.events = mergedEvents(events, rows.events, rows.time?.at(-1));
  if (rows.implied) rows.implied = steadyImplied(rows, model.sample.lastImplied);
  requireColumns(rows, model.sample, `Updating this ${model.model} model`);
  return rows;
}

/** The screen after a model's last row. A model of release 0.1 has none, and starts one from its own forecast. */
export async function screenedOf(
  model: FittedModel,
  resolved: Resolved,
  rows: Rows,
  context: Context,
): Promise<Screened> {
  if (model.sample.screened) return model.sample.screened;
  const move = (await nextVolatility(model, resolved, context)) / DEVIATION_PER_ABSOLUTE;
  const memory = initialMemory(sliceRows(rows, 0, 0), true, move);
  return { memory: { ...memory, rows: model.sample.rows } };
}

/** Moves a model over checked rows, and works out its warnings. `input` says what their file showed. */
export async function moveOver(
  model: FittedModel,
  resolved: Resolved,
  all: Rows,
  given: Pick<Series, 'input'> & { temporary?: Warning[]; repair?: boolean },
  context: Context,
): Promise<FittedModel> {
  const { input, temporary = [] } = given;
  const { lastTime, leastGap = 0, fingerprint, columns, rows: seen } = model.sample;
  const known = await screenedOf(model, resolved, all, context);
  const repair = given.repair ?? known.memory.mends;
  const screened = withRepairs(known, repair);
  const { rows, warnings } = wholePeriods(all, { leastGap, before: lastTime, input, repair });
  const [from, to] = firstGap(model.sample, rows.time) ?? [];
  if (from) {
    const cause = `There is no row between ${from} and ${to}, and the move across counts as one period.`;
    warnings.push(warningOf('STALE_PRICES', `${cause} Give the rows between, or refit.`, to));
  }
  throwIfAborted(context);
  const sample = { ...model.sample, screened };
  warnings.push(...unlearnedEvents(model, rows));
  const finish = (state: unknown, after: Sample): Promise<FittedModel> => {
    const [read, outside] = withReading(
      { ...model, state, sample: withSchedule(after, rows) },
      resolved,
      rows,
    );
    return withWarnings(read, resolved, [...temporary, ...warnings, ...outside], context);
  };
  if (rows.length === 0) {
    const { forecaster, options } = resolved;
    const takesNews =
      (rows.events ?? rows.holidays) &&
      forecaster.read?.(model.state, model.periodsPerYear).reads?.includes('events');
    return finish(
      takesNews ? await forecaster.update(model.state, rows, options, context) : model.state,
      sample,
    );
  }
  const { state, ...moved } = await advance(
    { state: model.state, screened },
    rows,
    updaterOf(resolved),
    context,
  );
  // If the new rows have no prices, the old last price is out of date, and must not be used for the next return.
  delete sample.lastPrice;
  delete sample.lastLevel;
  const read = input?.warnings?.filter(
    ({ code, time }) => code === 'BAD_BAR' && parseTime(time) > (lastTime ?? NaN),
  );
  if (read?.length)
    sample.doubts = [...(sample.doubts ?? []).filter(({ code }) => code !== 'BAD_BAR'), ...read];
  if (sample.calendar && lastTime !== undefined && rows.time)
    sample.calendar = advanceCalendar(sample.calendar, lastTime, rows.time);
  if (fingerprint) sample.fingerprint = extendFingerprint(fingerprint, seen, rows, columns);
  return finish(state, { ...sample, ...moved, rows: seen + rows.length, ...endOf(rows) });
}

/**
 * Moves a model over rows that follow its sample, with the same parameters. They are screened as the sample was, and
 * the result's `warnings` are up to date. The model passed in is not changed. Throws if the rows lack a column that
 * the model was fitted on. New `events` replace those still to come.
 *
 * @example
 * const moved = await update(model, { prices: [101.2, 100.4] });
 */
export async function update(
  fitted: FittedModel,
  given: Series,
  options?: UpdateOptions,
): Promise<FittedModel> {
  const [series, { screen: repair, ...context }] = withOutside(
    given,
    checkOptions('update', UPDATE_OPTIONS, options),
  );
  const [model, resolved] = openModel(fitted);
  return moveOver(model, resolved, continuation(model, series), { input: series.input, repair }, context);
}
