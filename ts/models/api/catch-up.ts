import { VolcastError } from '../../base/errors.js';
import { checkOptions } from '../../base/options.js';
import { count } from '../../base/text.js';
import { type Warning, warningOf } from '../../base/warnings.js';
import { withOutside } from '../../series/outside.js';
import { DEVIATION_PER_ABSOLUTE } from '../../series/history.js';
import { sliceRows } from '../../series/rows.js';
import { usual } from '../../series/screen/memory.js';
import { leastGapOf } from '../../series/screen/partial.js';
import { screen } from '../../series/screen/screen.js';
import type { Rows, Series } from '../../series/series.js';
import { formatTime } from '../../series/time.js';
import type { Resolved } from '../resolve.js';
import type { FittedModel, Sample } from './fitted.js';
import { openModel } from './open.js';
import { withLateValues } from './outside.js';
import { anotherSeries, checkSameSeries } from './same-series.js';
import { rebased, type Screened, screenForFit, withRepairs } from '../shared/screened.js';
import {
  columnsFor,
  continuation,
  firstGap,
  moveOver,
  rowsFor,
  screenedOf,
  UPDATE_OPTIONS,
  type UpdateOptions,
} from './update.js';

/** With no row in common, a first move of this many standard deviations gives a warning, and of this many an error. */
const [DOUBTFUL_JOIN, FOREIGN_JOIN] = [10, 25];
/** A note that holds only until the next rows. */
const ENDS_EARLY = /^`\w+` ends at /;
/** With this many earlier rows, a series can give a model of release 0.1 the history that it lacks. */
const ENOUGH_HISTORY = 50;

/** The index of the first row that the model has not seen. */
function firstNewRow(sample: Sample, { time, length }: Rows): number {
  const { lastTime } = sample;
  if (lastTime !== undefined && time) {
    const index = time.findIndex((value) => value > lastTime);
    return index < 0 ? length : index;
  }
  if (length >= sample.rows) return sample.rows;
  const cause = `Without dates, new rows are those after the ${count(sample.rows)} that the model has seen, and the series has ${count(length)}.`;
  throw new VolcastError('INVALID_DATA', `${cause} Give the whole series, or refit.`);
}

function checkGap(sample: Sample, next: Float64Array | undefined): void {
  const [from, to] = firstGap(sample, next?.subarray(0, 1)) ?? [];
  if (!from) return;
  const cause = `The model ends at ${from} and the next row is at ${to}.`;
  throw new VolcastError('INVALID_DATA', `${cause} Give the rows between, or refit.`);
}

/** Warns of a series that ends before the model does, since a model cannot be moved back. */
function checkEnd({ lastTime, intraday }: Sample, time: Float64Array | undefined): Warning[] {
  const end = time?.at(-1);
  if (end === undefined || lastTime === undefined || end >= lastTime) return [];
  const [own, seen] = [end, lastTime].map((value) => formatTime(value, intraday));
  const cause = `The series ends at ${own}, and the model has seen rows up to ${seen}, from which it forecasts.`;
  return [warningOf('REVISED_HISTORY', `${cause} Give the later rows, or refit on the earlier ones.`, own)];
}

/** With no row in common, only the first move can show another asset. The screen reports a split or a spike itself. */
function checkJoin({ memory }: Screened, added: Rows, lastPrice?: number): Warning[] {
  const deviation = DEVIATION_PER_ABSOLUTE * usual(memory.move) * Math.sqrt(memory.halted + 1);
  const deviations = Math.abs(added.returns?.[0] ?? 0) / deviation;
  if (!added.prices || !(deviations > DOUBTFUL_JOIN && deviations < Infinity)) return [];
  const [first] = screen(added, memory).findings;
  if (first?.row === memory.rows && ['split', 'spike'].includes(first.kind)) return [];
  const cause = `The price goes from the model's last, ${lastPrice}, to ${added.prices[0]}, and the series holds no row that the model has seen.`;
  if (deviations > FOREIGN_JOIN) throw anotherSeries(`${cause} If the move is real, include earlier rows.`);
  const time = added.time && formatTime(added.time[0], added.intraday);
  const remedy = 'It may be another asset, or unadjusted. Include earlier rows to show it.';
  return [warningOf('SPLIT', `${cause} ${remedy}`, time)];
}

/** A model of release 0.1 has no screening history. This builds one from `seen`, the rows that it has taken in. */
function withHistory(model: FittedModel, seen: Rows): FittedModel {
  if (model.sample.screened || seen.length < ENOUGH_HISTORY) return model;
  const screened = withRepairs(screenForFit(undefined, seen, false).screened, true);
  const sample = { ...model.sample, screened, leastGap: leastGapOf(seen.time) };
  return { ...model, sample };
}

/** The model as it would be if all its prices had been scaled to end at `lastPrice`. */
function endingAt(model: FittedModel, before: Screened, resolved: Resolved, lastPrice?: number): FittedModel {
  const { sample } = model;
  if (lastPrice === undefined || sample.lastPrice === undefined) return model;
  const factor = lastPrice / sample.lastPrice;
  const { state, screened } = rebased({ state: model.state, screened: before }, resolved.forecaster, factor);
  return { ...model, sample: { ...sample, screened, lastPrice }, state };
}

/**
 * Updates a model with the rows of `series` that are newer than it: what `volcast forecast --load` does.
 * The rows that the model has seen must be of the same series, though prices may have been rebased; if some have
 * changed, the result warns of it. Throws for another series, and if rows are missing between the two.
 *
 * @example
 * const current = await catchUp(JSON.parse(saved), await readSeries(file));
 */
export async function catchUp(
  fitted: FittedModel,
  given: Series,
  options?: UpdateOptions,
): Promise<FittedModel> {
  const [series, { screen: repair, ...context }] = withOutside(
    given,
    checkOptions('catchUp', UPDATE_OPTIONS, options),
  );
  const [model, resolved] = openModel(fitted);
  const { sample } = model;
  const rows = rowsFor(model, series);
  const start = firstNewRow(sample, rows);
  const shocks = (): number[] => resolved.forecaster.shocks?.(model.state) ?? [];
  const revised = start > 0 ? checkSameSeries(model, rows, start, shocks) : undefined;
  const { time, prices } = rows;
  const joined = start > 0 && (!time || sample.lastTime === undefined || time[start - 1] === sample.lastTime);
  if (!joined) checkGap(sample, time?.subarray(start));

  let current = joined ? withHistory(model, sliceRows(rows, 0, start)) : model;
  const screened = await screenedOf(current, resolved, rows, context);
  if (joined) current = endingAt(current, screened, resolved, prices?.[start - 1]);
  if (joined && rows.levels)
    current = { ...current, sample: { ...current.sample, lastLevel: rows.levels[start - 1] } };
  // A shared row has already shown that the units agree.
  const units = joined ? undefined : series.units;
  const lately: string[] = [];
  const columns = columnsFor(model, series, lately);
  current = { ...current, notes: [...current.notes.filter((note) => !ENDS_EARLY.test(note)), ...lately] };
  if (joined) current = await withLateValues(current, resolved, rows, start, context);
  const added = continuation(current, { ...sliceRows(columns, start), units, holidays: series.holidays });
  const temporary = joined
    ? []
    : [...checkEnd(sample, time), ...checkJoin(screened, added, sample.lastPrice)];
  if (revised) {
    const doubts = [...(sample.doubts ?? []).filter(({ code }) => code !== revised.code), revised];
    current = { ...current, sample: { ...current.sample, doubts } };
  }
  return moveOver(current, resolved, added, { input: series.input, temporary, repair }, context);
}
