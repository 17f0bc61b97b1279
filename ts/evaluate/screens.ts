/** What the screen makes of a backtest's windows. */
import type { Context } from '../engine/context.js';
import { checkRequirements } from '../models/shared/requirements.js';
import { advance, type Screened, screenForFit, type Updater } from '../models/shared/screened.js';
import { sliceRows } from '../series/rows.js';
import type { Rows } from '../series/series.js';
import type { Candidate } from './candidate.js';
import type { Schedule } from './schedule.js';

type Window = Pick<ReturnType<typeof screenForFit>, 'rows' | 'screened'>;

/** Windows are kept for the next model until they hold so many rows. */
const KEPT_ROWS = 1_000_000;
const kept = new WeakMap<Schedule, { windows: Map<number, Window>; rows: number }>();

/** The rows to fit a window on. Where none is left out, every registered model gets the same. */
export function screenWindow({ resolved }: Candidate, schedule: Schedule, window: number, all: Rows): Window {
  // A custom model may mutate its state, so its updates cannot be undone and its rows are not repaired.
  if (!resolved) return screenForFit(undefined, all, false);
  const store = kept.get(schedule) ?? { windows: new Map<number, Window>(), rows: 0 };
  kept.set(schedule, store);
  const known = store.windows.get(window);
  if (known) return (checkRequirements(resolved, known.rows), known);
  const { rows, screened } = screenForFit(resolved, all, schedule.screen);
  const isShared = rows.length === all.length && screened.memory.mends === schedule.screen;
  if (isShared && (store.rows += rows.length) <= KEPT_ROWS) store.windows.set(window, { rows, screened });
  return { rows, screened };
}

/**
 * The screen after each of `rows`, if it gives a model every return as it is, and is decided at the end. Such rows can be
 * walked over at once.
 */
export async function plainSteps(
  before: Screened,
  rows: Rows,
  context: Context,
): Promise<Screened[] | undefined> {
  // In place of a model's state, how many of the returns it was given as they are.
  const counter: Updater = {
    update: async (count, { returns }) =>
      returns?.every((value, i) => value === rows.returns?.[Number(count) + i])
        ? Number(count) + returns.length
        : NaN,
  };
  const steps: Screened[] = [];
  let current = { state: 0 as unknown, screened: before };
  for (let row = 0; row < rows.length; row++) {
    current = await advance(current, sliceRows(rows, row, row + 1), counter, context);
    if (current.state !== row + 1) return undefined;
    steps.push(current.screened);
  }
  return current.screened.pending ? undefined : steps;
}
