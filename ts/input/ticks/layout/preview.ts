/** What the start of one table says of it, before the other tables have been seen. */
import { shareOfSteps } from '../../../base/lists.js';
import { keyOf } from '../../cells/names.js';
import type { DecimalMark } from '../../cells/numbers.js';
import type { Layout } from '../core.js';
import type { Meter } from '../../formats/bytes.js';
import type { Feed, Job } from '../feed.js';
import type { Options } from '../options.js';
import { findEvents } from './events.js';
import { findDecimal, findPrices, findSymbol, type PriceColumns } from './prices.js';
import { cellsOf, type Table } from './table.js';
import { type TimeColumns, timeOf } from './times.js';

/** Where a table keeps what. */
export type Columns = Pick<Layout, 'time' | 'stamp' | 'sides' | 'symbol' | 'events' | 'scale'> & {
  decimal: DecimalMark;
};

/** A table whose start has been seen. */
export interface Preview extends Pick<Feed, 'size' | 'cost' | 'place'> {
  table: Table;
  time: TimeColumns;
  /** Whether `symbol` named a sheet, and so names no instrument. */
  chosen?: boolean;
  /** Rows from further on, here and there, to the last. */
  furtherRows(): AsyncIterable<string[]>;
  jobs(columns: Columns, meter: Meter, newestFirst: boolean): AsyncIterable<Job>;
}

export type Inferred = Preview &
  PriceColumns &
  Pick<Columns, 'decimal' | 'symbol' | 'events' | 'scale'> &
  Pick<Feed, 'sidesAreTrades'> & { newestFirst: boolean };

function symbolOf(table: Table, column: number | undefined, wanted: string | undefined): Layout['symbol'] {
  if (column === undefined) return undefined;
  const names = cellsOf(table, column);
  const name =
    wanted === undefined
      ? names[0]
      : (names.find((cell) => cell === wanted) ??
        names.find((cell) => keyOf(cell) === keyOf(wanted)) ??
        wanted);
  return name === undefined ? undefined : { column, name, chosen: wanted !== undefined };
}

/** Whether nearly every step goes back in time. Within a day, the order of a date's parts does not matter. */
function runsNewestFirst({ table, time }: Preview, events: Layout['events'], options: Options): boolean {
  // The orders in the opening picture of a book keep the times at which they were placed.
  const kinds = events?.sides.flat().map((kind) => kind.toLowerCase());
  const counted = table.rows.filter((row) => !events || kinds?.includes(row[events.column]?.toLowerCase()));
  const isPicture = events && table.header?.some((name) => /^order_?id$/i.test(name));
  const times = (isPicture ? counted : table.rows)
    .map((row) => timeOf(row, time, options.dateOrder ?? 'dmy', options))
    .filter(Number.isFinite);
  const [back, forward] = [-1, 1].map((sign) => shareOfSteps(times, (a, b) => sign * (b - a) > 0));
  return back * (times.length - 1) > 1.5 && back > 4 * forward;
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
  const wanted = preview.chosen ? undefined : options.symbol;
  const taken = [...time.columns, ...(events.events ? [events.events.column] : [])];
  const symbol = symbolOf(table, findSymbol(table, taken, sides, options), wanted);
  if (wanted && !symbol)
    options.notes.add(
      '`symbol` chose nothing where there is no column of symbols. Name one with `symbolColumn`.',
    );
  const newestFirst = runsNewestFirst(preview, events.events, options);
  if (newestFirst) options.notes.add('The rows run newest first, and were reversed.');
  if (priceKind !== 'bar') table.rows.splice(1, table.rows.length - 2);
  return { ...preview, ...events, decimal, sides, priceKind, symbol, newestFirst };
}
