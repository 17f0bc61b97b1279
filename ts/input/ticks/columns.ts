/** Ticks that are numbers already: typed arrays, and the values that hyparquet gives. */
import { yieldToEventLoop } from '../../engine/local.js';
import { epochUnit } from '../cells/dates.js';
import { parseTime } from '../../series/time.js';
import { INSTANTS, MILLISECOND } from './core.js';
import { EPOCH_UNITS, type Options } from './options.js';
import { EVERY_SYMBOL } from '../dialect.js';
import { refusal } from '../log.js';
import type { Columns, Feed, Job } from './feed.js';
import type { TickColumns } from './sources.js';

export const ROWS_PER_JOB = 1 << 16;
/** Milliseconds to scan a row. */
const ROW_COST = 5e-6;
const MICROSECONDS = { s: 1e6, ms: 1e3, us: 1, ns: 1e-3 };
/** A smaller number is no epoch in seconds, and is taken as milliseconds, as everywhere in a series. */
const LEAST_SECONDS = 1e8;

/** Nanoseconds are rounded up, as the core rounds them. */
export function fromNanoseconds(count: bigint): number {
  return Number((count + 999n) / 1000n);
}

/** Microseconds from an epoch, a Date or ISO text. Anything else gives a time that the core refuses. */
export function instantOf(value: unknown, unit?: keyof typeof EPOCH_UNITS): number {
  const number = typeof value === 'bigint' ? Number(value) : value;
  if (typeof number !== 'number' || Number.isNaN(number)) {
    const time = parseTime(value);
    return Number.isNaN(time) ? Infinity : MILLISECOND * time;
  }
  const each = unit ? MICROSECONDS[unit] : MILLISECOND * (number < LEAST_SECONDS ? 1 : epochUnit(number));
  return each < 1 && typeof value === 'bigint' ? fromNanoseconds(value) : Math.round(number * each);
}

/** A missing price is NaN. Anything else that is no number gives a price that the core refuses. */
function priceOf(value: unknown): number {
  if (typeof value === 'number') return value;
  if (typeof value === 'bigint') return Number(value);
  return value == null ? NaN : Infinity;
}

/** The symbol of each row, and which of them are wanted. */
interface Symbols {
  cells: ArrayLike<unknown>;
  wanted: NonNullable<Columns['symbol']>;
}

const nameOf = (cell: unknown): string => String(cell ?? '').trim();

/** A scan of the rows from `start`. A row whose time is NaN is passed over. */
export function columnsJob(
  start: number,
  timeAt: (row: number) => number,
  bids: ArrayLike<unknown>,
  asks: ArrayLike<unknown>,
  symbols?: Symbols,
): Job {
  const rows = Math.min(ROWS_PER_JOB, bids.length - start);
  const values = new Float64Array((symbols ? 4 : 3) * rows);
  for (let row = 0; row < rows; row++) {
    values[row] = timeAt(start + row);
    values[rows + row] = priceOf(bids[start + row]);
    values[2 * rows + row] = priceOf(asks[start + row]);
  }
  const names = new Map<unknown, number>();
  for (let row = 0; symbols && row < rows; row++) {
    const cell = symbols.cells[start + row];
    if (!names.has(cell)) names.set(cell, names.size);
    values[3 * rows + row] = names.get(cell) ?? 0;
  }
  const columns = symbols ? ([symbols.wanted, [...names.keys()].map(nameOf)] as const) : null;
  return { input: { columns }, attachment: new Uint8Array(values.buffer), cost: rows * ROW_COST };
}

const isList = (value: unknown): value is ArrayLike<unknown> => typeof value === 'object' && value !== null;

export function columnsFeed(
  name: string,
  object: object,
  { epochUnit: unit, symbol: wanted }: Options,
): Feed {
  const given = object as TickColumns & { prices?: number[] };
  const { time, price = given.prices, bid = price, ask = price, symbol } = given;
  if (!isList(time) || !isList(bid) || !isList(ask)) {
    const kinds = 'a path, text, bytes, a Blob, a stream, { time, price } or { time, bid, ask }';
    const remedy = `Pass ${kinds}, or set \`merge\` for partials.`;
    throw refusal('INVALID_OPTION', { name }, `is not a source of ticks. ${remedy}`);
  }
  const { length } = time;
  if ([bid, ask, symbol].some((column) => isList(column) && column.length !== length))
    throw refusal(
      'INVALID_DATA',
      { name },
      'has columns of different lengths. Give each tick a time and a price.',
    );
  const isMixed = isList(symbol) && wanted === EVERY_SYMBOL;
  const own = isList(symbol) ? (wanted ?? nameOf(symbol[0])) : undefined;
  const chosen = { column: 0, name: isMixed ? null : own, chosen: wanted !== undefined };
  const symbols = isList(symbol) ? { cells: symbol, wanted: chosen } : undefined;
  return {
    name,
    symbol: isMixed ? undefined : own,
    isMixed,
    priceKind: bid === price ? 'trade' : 'mid',
    clock: INSTANTS,
    start: instantOf(time[0], unit) / MILLISECOND,
    size: length,
    cost: length * ROW_COST,
    place: (record) => `${name} at index ${record}`,
    async *jobs(meter) {
      for (let start = 0; start < length; start += ROWS_PER_JOB) {
        meter.bytes += Math.min(ROWS_PER_JOB, length - start);
        yield columnsJob(start, (row) => instantOf(time[row], unit), bid, ask, symbols);
        await yieldToEventLoop();
      }
    },
  };
}
