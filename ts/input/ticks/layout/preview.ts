/** What the start of one table says of it, before the other tables have been seen. */
import { keyOf } from '../../cells/names.js';
import type { DecimalMark } from '../../cells/numbers.js';
import type { Layout } from '../core.js';
import type { Meter } from '../../formats/bytes.js';
import type { Feed, Job } from '../feed.js';
import type { Options } from '../options.js';
import { findDecimal, findPrices, findSymbol, type PriceColumns } from './prices.js';
import { cellsOf, type Table } from './table.js';
import type { TimeColumns } from './times.js';

/** Where a table keeps what. */
export type Columns = Pick<Layout, 'time' | 'stamp' | 'sides' | 'symbol'> & { decimal: DecimalMark };

/** A table whose start has been seen. */
export interface Preview extends Pick<Feed, 'size' | 'cost' | 'place'> {
  table: Table;
  time: TimeColumns;
  /** Rows from further on, here and there, to the last. */
  furtherRows(): AsyncIterable<string[]>;
  jobs(columns: Columns, meter: Meter): AsyncIterable<Job>;
}

export type Inferred = Preview & PriceColumns & Pick<Columns, 'decimal' | 'symbol'>;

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

/** Finds the prices and the symbol, and then lets go of the rows that are no longer needed: there may be many files. */
export function inferColumns(preview: Preview, options: Options): Inferred {
  const { table, time } = preview;
  const decimal = options.decimal ?? findDecimal(table, time.columns, options.notes);
  const { sides, priceKind: found } = findPrices(table, time.columns, decimal, options);
  const priceKind = options.bar ? 'bar' : found;
  const symbol = symbolOf(table, findSymbol(table, time.columns, sides, options), options.symbol);
  if (options.symbol && !symbol)
    options.notes.add(
      '`symbol` chose nothing where there is no column of symbols. Name one with `symbolColumn`.',
    );
  if (priceKind !== 'bar') table.rows.splice(1, table.rows.length - 2);
  return { ...preview, decimal, sides, priceKind, symbol };
}
