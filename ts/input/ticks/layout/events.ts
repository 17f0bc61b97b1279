/** Files whose lines are events of an order book, of which only some are trades or quotes. */
import { share } from '../../../base/lists.js';
import { quote } from '../../../base/text.js';
import { keyOf } from '../../cells/names.js';
import type { Layout } from '../core.js';
import type { TableLayout } from '../feed.js';
import type { Options } from '../options.js';
import type { PriceColumns } from './prices.js';
import { cellsOf, columnsOf, type Table } from './table.js';

type Events = Pick<Layout, 'events' | 'scale'> &
  Pick<PriceColumns, 'priceKind'> &
  Pick<TableLayout, 'sidesAreTrades'>;

const EVENT_COLUMN = /^(?:action|event|kind|(?:event|tick|msg|message|record|update|entry|mdentry)?type)$/;
const TRADES = ['trade', 'trades', 'last', 'match', 'execution', 'executed', 'exec', 'at_trade'];
const [BIDS, ASKS] = [['bid'], ['ask', 'offer']].map((names) =>
  names.flatMap((name) => [name, `best_${name}`, `${name}_best`, `quote ${name}`]),
);
const ORDERS = [
  'add',
  'new',
  'open',
  'insert',
  'received',
  'cancel',
  'delete',
  'done',
  'modify',
  'change',
  'replace',
];
/** Add, cancel, modify, clear, trade, fill and none. A fill is the resting side of a trade that has its own line. */
const DATABENTO = /^[ACMRTFN]$/;
/** LOBSTER's columns, which its files do not name; its executions of visible and of hidden orders; and its unit. */
const LOBSTER = {
  names: ['Time', 'Type', 'OrderId', 'Size', 'Price', 'Direction'],
  trades: ['4', '5'],
  scale: 1e4,
};
const DATABENTO_SCALE = 1e9;

const isWhole = (cell: string): boolean => /^-?\d+$/.test(cell);

/** Whether the rows are LOBSTER's messages: seconds after midnight, a type, an order, a size, a price and a side. */
export function isLobster({ rows, width }: Table): boolean {
  const fits = ([time, type, order, size, price, side]: string[]): boolean =>
    /^\d{1,5}(?:\.\d+)?$/.test(time) &&
    /^[1-7]$/.test(type) &&
    [order, size, price].every(isWhole) &&
    /^-?1$/.test(side);
  return (width === 6 || width === 7) && share(rows, fits) > 0.9;
}

/** The table with names for its columns, where its layout is a known one that has none. */
export function withKnownNames(table: Table): Table {
  if (table.header || !isLobster(table)) return table;
  return { ...table, header: columnsOf(table).map((column) => LOBSTER.names[column] ?? '') };
}

function tradesIn(table: Table, column: number, trades: string[], shown: string, notes: Set<string>): Events {
  const name = table.header?.[column] || `column ${column + 1}`;
  notes.add(`The lines are order events. Only the trades were used, which have ${shown} in ${quote(name)}.`);
  return { priceKind: 'trade', events: { column, sides: [trades, trades] } };
}

/** For a file with one column of prices: which of its lines count, and as what. */
function findKinds(table: Table, { notes, priceColumn, hasLaterTrades }: Options): Events | undefined {
  if (isLobster(table)) return tradesIn(table, 1, LOBSTER.trades, '4 or 5', notes);
  for (const column of columnsOf(table)) {
    const [key, written] = [keyOf(table.header?.[column] ?? ''), [...new Set(cellsOf(table, column))]];
    const among = (names: string[]): string[] => written.filter((cell) => names.includes(cell.toLowerCase()));
    const [trades, bids, asks, orders] = [TRADES, BIDS, ASKS, ORDERS].map(among);
    const isNamed = EVENT_COLUMN.test(key);
    if (key === 'action' && written.length > 0 && written.every((cell) => DATABENTO.test(cell))) {
      // A file of trades alone says so in its first lines, and is then read at full speed.
      const isMixed =
        written.some((cell) => cell !== 'T') || table.header?.some((name) => /^order_?id$/i.test(name));
      return isMixed ? tradesIn(table, column, ['T'], '"T"', notes) : undefined;
    }
    const hasOthers =
      bids.length + asks.length + orders.length > 0 || (isNamed && written.length > trades.length);
    if ((trades.length > 0 && hasOthers) || (isNamed && orders.length > 1))
      return tradesIn(table, column, TRADES, quote(trades[0] ?? TRADES[0]), notes);
    if (!isNamed || bids.length === 0 || asks.length === 0) continue;
    // Some exchanges say so of a trade, for the side that began it. Those number their trades.
    if (table.header?.some((name) => /^(?:t|trade)?id$/.test(keyOf(name)))) continue;
    if (hasLaterTrades) return tradesIn(table, column, TRADES, quote(TRADES[0]), notes);
    const both = [...BIDS, ...ASKS];
    if (priceColumn)
      return { priceKind: 'trade', events: { column, sides: [both, both] }, sidesAreTrades: true };
    const remedy = 'For trades, name their `priceColumn`.';
    notes.add(
      `The lines are bids and asks, by ${quote(table.header?.[column] ?? '')}, and their mid was used. ${remedy}`,
    );
    return { priceKind: 'mid', events: { column, sides: [BIDS, ASKS] } };
  }
  return undefined;
}

/** The written units in one unit of price, where the layout has whole numbers of a smaller one. */
function findScale(table: Table, price: number, { priceScale, notes }: Options): number | undefined {
  const cells = cellsOf(table, price);
  const isDatabento = ['tsevent', 'rtype'].every((key) => table.header?.some((name) => keyOf(name) === key));
  const usual = isLobster(table) ? LOBSTER.scale : isDatabento ? DATABENTO_SCALE : undefined;
  if (
    !usual ||
    cells.length === 0 ||
    !cells.every(isWhole) ||
    (isDatabento && cells.some(({ length }) => length < 6))
  ) {
    if (priceScale) notes.add('`priceScale` was not applied to prices that are written in full.');
    return undefined;
  }
  if (!priceScale)
    notes.add(
      `The prices were divided by ${usual.toLocaleString('en')}. If that is wrong, set \`priceScale\`.`,
    );
  return priceScale ?? usual;
}

export function findEvents(
  table: Table,
  { priceKind, sides: [bid, ask] }: PriceColumns,
  options: Options,
): Events {
  const kinds = priceKind === 'trade' && bid === ask ? findKinds(table, options) : undefined;
  return { priceKind, ...kinds, scale: findScale(table, bid, options) };
}
