/** What a fitted model makes of the events, holidays and joined columns that came with its rows. */
import { type Warning, warningOf } from '../../base/warnings.js';
import { withHolidays } from '../../series/calendar/calendar.js';
import { lateValues, OUTSIDE, type OutsideName, overdueEvents, steadyImplied } from '../../series/outside.js';
import { sliceRows } from '../../series/rows.js';
import type { Context } from '../../engine/context.js';
import type { Rows } from '../../series/series.js';
import type { Resolved } from '../resolve.js';
import type { FittedModel, Sample } from './fitted.js';

/** So many past events are kept, to show their usual spacing. */
const KEPT_EVENTS = 9;

/** The sample with the events and holidays that `rows` bring. */
export function withSchedule(sample: Sample, { events, holidays }: Rows): Sample {
  const { lastTime = Infinity, calendar } = sample;
  const past = (times: Iterable<number> = []): number[] => [...times].filter((time) => time <= lastTime);
  const earlier = [...new Set([...past(sample.events), ...past(events)])].sort((a, b) => a - b);
  const coming = [...(events ?? [])].filter((time) => time > lastTime);
  return {
    ...sample,
    ...(calendar && { calendar: withHolidays(calendar, holidays) }),
    ...(events && { events: [...earlier.slice(-KEPT_EVENTS), ...coming] }),
  };
}

/** The model with the figures that follow its state, and the warnings on what came with its latest `rows`. */
export function withReading(
  model: FittedModel,
  { forecaster }: Resolved,
  rows: Rows,
): [FittedModel, Warning[]] {
  const {
    reads,
    warnings = [],
    details,
    ...figures
  } = forecaster.read?.(model.state, model.periodsPerYear) ?? {};
  const current = { ...model, ...figures, ...(details && { details: { ...model.details, ...details } }) };
  const unread = OUTSIDE.filter((name) => rows[name] && !reads?.includes(name));
  if (!reads) {
    const notes = unread.map((name) => `\`${name}\` is read only by auto.`);
    return [{ ...current, notes: [...new Set([...model.notes, ...notes])] }, warnings];
  }
  const { events = [], lastTime } = model.sample;
  const late = lateValues(rows, reads);
  const unused = (name: OutsideName): Warning[] => {
    if (late.some(({ message }) => message.startsWith(`\`${name}\``))) return [];
    const cause = `\`${name}\` was not used: the model was fitted without it, or on too few rows that have it.`;
    return [
      warningOf(name === 'events' ? 'EVENTS' : 'STALE_PRICES', `${cause} Fit it again, on enough of them.`),
    ];
  };
  const overdue = reads.includes('events') && lastTime !== undefined ? overdueEvents(events, lastTime) : [];
  return [current, [...late, ...unread.flatMap(unused), ...overdue, ...warnings]];
}

/** Warns when a model is first given events that lie among the rows that it has already taken in. */
export function unlearnedEvents({ model, sample }: FittedModel, { events }: Rows): Warning[] {
  if (model !== 'auto' || sample.events || !events?.some((time) => time <= (sample.lastTime ?? NaN)))
    return [];
  const cause = 'The model was fitted without `events`, and cannot learn from their past dates now.';
  return [warningOf('EVENTS', `${cause} Refit it, or the size and the day of each jump are a guess.`)];
}

/** The model with the `implied` and `market` that `rows` now have on its own last row, the one before `start`. */
export async function withLateValues(
  model: FittedModel,
  { forecaster }: Resolved,
  rows: Rows,
  start: number,
  context: Context,
): Promise<FittedModel> {
  const { screened, lastImplied } = model.sample;
  // A row that the screen left out never reached the state.
  if (!forecaster.revise || screened?.memory.halted || !(rows.implied ?? rows.market)) return model;
  const last = sliceRows(rows, start - 1, start);
  const implied = steadyImplied(last, lastImplied);
  const state = await forecaster.revise(model.state, { ...last, implied }, context);
  return { ...model, state, sample: { ...model.sample, ...(implied?.[0] && { lastImplied: implied[0] }) } };
}
