/** What the start of one table says of it, before the other tables have been seen. */
import { EVERY_SYMBOL } from '../../dialect.js';
import type { Layout } from '../core.js';
import type { Columns, Feed, Job, Pace, Range, TableLayout } from '../feed.js';
import type { Options } from '../options.js';
import { partitionOf } from '../paths.js';
import { withSymbol } from '../symbols.js';
import { findEvents } from './events.js';
import { findDecimal, findPrices, findSymbol, type PriceColumns } from './prices.js';
import { cellsOf, type Table } from './table.js';
import { type TimeColumns, timeOf } from './times.js';

/** With fewer steps from one tick of a symbol to its next, those between any two ticks show the order. */
const FEWEST_STEPS = 3;

/** A table whose start has been seen. */
export interface Preview extends Pick<Feed, 'size' | 'cost' | 'place' | 'cuts' | 'source' | 'isPacked'> {
  table: Table;
  time: TimeColumns;
  /** Whether `symbol` named a sheet, and so names no instrument. */
  chosen?: boolean;
  /** Rows from further on, here and there, to the last. */
  furtherRows(): AsyncIterable<string[]>;
  jobs(layout: TableLayout, pace: Pace, range?: Range): AsyncIterable<Job>;
}

export type Inferred = Preview &
  PriceColumns &
  Pick<Columns, 'decimal' | 'symbol' | 'events' | 'scale'> &
  Pick<TableLayout, 'sidesAreTrades' | 'newestFirst' | 'partition'>;

function symbolOf(table: Table, column: number | undefined, wanted: string | undefined): Layout['symbol'] {
  if (column === undefined) return undefined;
  if (wanted === EVERY_SYMBOL) return { column, name: null, chosen: true };
  const names = cellsOf(table, column);
  const name = wanted === undefined ? names[0] : (withSymbol(names, String, wanted)[0] ?? wanted);
  return name === undefined ? undefined : { column, name, chosen: wanted !== undefined };
}

/** Whether nearly every step goes back in time. Within a day, the order of a date's parts does not matter. */
function runsNewestFirst(
  { table, time }: Preview,
  { events, symbol }: Pick<Columns, 'events' | 'symbol'>,
  options: Options,
): boolean {
  // The orders in the opening picture of a book keep the times at which they were placed.
  const kinds = events?.sides.flat().map((kind) => kind.toLowerCase());
  const counted = table.rows.filter((row) => !events || kinds?.includes(row[events.column]?.toLowerCase()));
  const isPicture = events && table.header?.some((name) => /^order_?id$/i.test(name));
  // Each symbol need only be in order within itself.
  const latest = new Map<string | undefined, number>();
  const times = (isPicture ? counted : table.rows)
    .map((row) => [row, timeOf(row, time, options.dateOrder ?? 'dmy', options)] as const)
    .filter(([, at]) => Number.isFinite(at));
  const own = times.flatMap(([row, at]) => {
    const key = row[symbol?.column ?? -1];
    const step = at - (latest.get(key) ?? NaN);
    latest.set(key, at);
    return Number.isNaN(step) ? [] : step;
  });
  const steps =
    own.length >= FEWEST_STEPS ? own : times.slice(1).map(([, at], before) => at - times[before][1]);
  const [back, forward] = [-1, 1].map((sign) => steps.filter((step) => sign * step > 0).length);
  return back > 1 && back > 4 * forward;
}

/** Finds the prices and the symbol, and then lets go of the rows that are no longer needed: there may be many files. */
export function inferColumns(preview: Preview, options: Options): Inferred {
  const { table, time } = preview;
  const decimal = options.decimal ?? findDecimal(table, time.columns, options.notes);
  const prices = findPrices(table, time.columns, decimal, options);
  const { sides } = prices;
  const { priceKind, ...events } = findEvents(
    table,
    options.bar ? { sides, priceKind: 'bar' } : prices,
    options,
  );
  const partition = partitionOf(table.name, options);
  const wanted = preview.chosen || partition !== undefined ? undefined : options.symbol;
  const taken = [...time.columns, ...(events.events ? [events.events.column] : [])];
  const symbol = symbolOf(table, findSymbol(table, taken, sides, options), wanted);
  const newestFirst = runsNewestFirst(preview, { events: events.events, symbol }, options);
  if (newestFirst) options.notes.add('The rows run newest first, and were reversed.');
  if (priceKind !== 'bar') table.rows.splice(1, table.rows.length - 2);
  return { ...preview, ...events, decimal, sides, priceKind, symbol, newestFirst, partition };
}
