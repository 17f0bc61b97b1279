/**
 * Moving a model over screened rows, for `fit`, `update` and backtests alike. A jump or an unchanged price is taken in
 * at once, but the state from before it is kept, so that it can be taken back if later rows show it to be wrong.
 */
import * as v from 'valibot';
import { isInputError } from '../../base/errors.js';
import { finite, text } from '../../base/options.js';
import { sliceRows } from '../../series/rows.js';
import { keptRows } from '../../series/screen/kept.js';
import { type Memory, memorySchema, openingMemory } from '../../series/screen/memory.js';
import { screen, type Screening } from '../../series/screen/screen.js';
import { PRICES, type Rows, TIMED_COLUMNS } from '../../series/series.js';
import type { Forecaster, Requirements } from '../forecaster.js';
import { checkRequirements } from './requirements.js';
import type { Resolved } from '../resolve.js';

const column = v.array(v.nullable(finite));

/** Rows whose verdict is not final, with null for a gap, and the screen's memory and the model's state before them. */
const pendingSchema = v.object({
  memory: memorySchema,
  columns: v.record(text, column),
  regressors: v.record(text, column),
  /** Absent just after a fit, which cannot be taken back. */
  state: v.optional(v.unknown()),
});
type Pending = v.InferOutput<typeof pendingSchema>;

export const screenedSchema = v.pipe(
  v.object({
    memory: memorySchema,
    pending: v.optional(pendingSchema),
  }),
  v.check(({ memory, pending }) => {
    const main = pending && (pending.columns['returns'] ?? pending.columns['rv']);
    return !pending || main?.length === memory.rows - pending.memory.rows;
  }),
);
export type Screened = v.InferOutput<typeof screenedSchema>;

/** A model's state, and how far the screen has come with it. */
export interface Position {
  state: unknown;
  screened: Screened;
}

/** What moves a state. */
interface Mover extends Pick<Forecaster, 'rebase'> {
  update(state: unknown, rows: Rows): Promise<unknown>;
}

function stored(columns: [string, Float64Array | undefined][]): Pending['columns'] {
  return Object.fromEntries(
    columns.flatMap(([name, values]) =>
      values ? [[name, Array.from(values, (value) => (Number.isFinite(value) ? value : null))]] : [],
    ),
  );
}

function pendingOf(rows: Rows, { row, memory }: NonNullable<Screening['undecided']>): Pending {
  const waiting = sliceRows(rows, row);
  return {
    memory,
    columns: stored(TIMED_COLUMNS.map((name) => [name, waiting[name]])),
    regressors: stored(Object.entries(waiting.regressors)),
  };
}

/** The pending rows and then `rows`, in the columns of `rows`. */
function joined({ memory, pending }: Screened, rows: Rows): Rows {
  if (!pending) return rows;
  const count = memory.rows - pending.memory.rows;
  const join = (earlier: Pending['columns'], name: string, later: Float64Array): Float64Array => {
    const values = new Float64Array(count + later.length);
    const known = Object.hasOwn(earlier, name) ? earlier[name] : [];
    for (let row = 0; row < count; row++) values[row] = known[row] ?? NaN;
    values.set(later, count);
    return values;
  };
  const all: Rows = { ...rows, length: count + rows.length, regressors: {} };
  for (const name of TIMED_COLUMNS) all[name] &&= join(pending.columns, name, all[name]);
  for (const [name, values] of Object.entries(rows.regressors))
    all.regressors[name] = join(pending.regressors, name, values);
  return all;
}

/**
 * The rows to fit a model on, and the screen after them. Where too little would be left of a series, as of a peg that
 * has hardly moved, the model gets it whole. Throws if the model cannot use that either.
 */
export function screenForFit(
  resolved: Resolved | undefined,
  all: Rows,
  mends: boolean,
): { rows: Rows; screened: Screened; screening: Screening; needed?: Requirements } {
  const screening = screen(all, openingMemory(all, mends));
  const { undecided, leftOut } = screening;
  const [lastStart, lastEnd] = leftOut.at(-1) ?? [];
  // Rows at the end that were left out are not in the state, and may yet be let in.
  const fitted = lastEnd === all.length ? (lastStart ?? 0) : all.length;
  const pending = undecided && pendingOf(all, { ...undecided, memory: { ...undecided.memory, fitted } });
  const screened = { memory: { ...screening.memory, fitted }, ...(pending && { pending }) };
  const { rows } = keptRows(screening);
  try {
    return { rows, screened, screening, needed: resolved && checkRequirements(resolved, rows) };
  } catch (error) {
    if (rows.length === all.length || !isInputError(error)) throw error;
    return screenForFit(resolved, all, false);
  }
}

/** Moves a position over the rows that follow it. In one call or in many, it ends the same. */
export async function advance({ state, screened }: Position, rows: Rows, mover: Mover): Promise<Position> {
  const { pending } = screened;
  const before: Memory = pending?.memory ?? screened.memory;
  const all = joined(screened, rows);
  const screening = screen(all, before);
  const { memory, undecided } = screening;
  const moved = async (from: unknown, start: number, end: number): Promise<unknown> => {
    if (start >= end) return from;
    const { rows: kept, factor } = keptRows(screening, start, end);
    const scaled = factor !== 1 && mover.rebase ? mover.rebase(from, factor) : from;
    return kept.length > 0 ? mover.update(scaled, kept) : scaled;
  };

  // Rows that go in as they are need never be taken back.
  const first = memory.mends ? Math.max(0, before.fitted - before.rows) : all.length - rows.length;
  const final = memory.mends && undecided ? Math.max(first, undecided.row) : all.length;
  const settled = await moved(pending?.state ?? state, first, final);
  const waiting = undecided && { ...pendingOf(all, undecided), ...(memory.mends && { state: settled }) };
  return {
    state: await moved(settled, final, all.length),
    screened: { memory, ...(waiting && { pending: waiting }) },
  };
}

/** A screen that from now on mends what it finds, or only reports it. What is pending then stands as it is. */
export function mending(screened: Screened, mends: boolean): Screened {
  return screened.memory.mends === mends ? screened : { memory: { ...screened.memory, mends } };
}

/** The position as it would be had every price been `factor` times as large. */
export function rebased({ state, screened }: Position, { rebase }: Forecaster, factor: number): Position {
  const scaled = (own: unknown): unknown => rebase?.(own, factor) ?? own;
  const { pending } = screened;
  if (!pending) return { state: scaled(state), screened };
  const columns = Object.entries(pending.columns).map(([name, values]) => [
    name,
    PRICES.some((price) => price === name) ? values.map((price) => price && factor * price) : values,
  ]);
  const earlier = pending.state !== undefined && { state: scaled(pending.state) };
  return {
    state: scaled(state),
    screened: { ...screened, pending: { ...pending, columns: Object.fromEntries(columns), ...earlier } },
  };
}
