/** Which columns hold the prices and the symbol: from options, then names, then the numbers themselves. */
import { VolcastError } from '../../../base/errors.js';
import { best, share } from '../../../base/lists.js';
import { quantile } from '../../../base/math.js';
import { quote } from '../../../base/text.js';
import { bySize, majorityMark, tally } from '../../cells/decimal-mark.js';
import { keyOf } from '../../cells/names.js';
import { decimalEvidence, type DecimalMark, parseNumber } from '../../cells/numbers.js';
import { type Meaning, PRICE_ROLES } from '../../cells/roles.js';
import { SIDES, TICK_SYMBOLS } from '../../cells/vocabulary.js';
import type { PriceKind } from '../feed.js';
import type { Options } from '../options.js';
import { partitionOf } from '../paths.js';
import { cellsOf, columnNamed, columnsOf, meaningsOf, noColumn, type Table } from './table.js';

/** The usual step from one price to the next, and the usual spread, are below this share of the price. */
const NEAR = 0.05;
const FEWEST_CONSTANT = 10;
const TICKER = /^(?!(?:true|false|buy|sell|bid|ask)$)(?=.*[a-z])[\w^][\w/.:=!&^-]+$/i;

export interface PriceColumns {
  priceKind: PriceKind;
  /** The bid and the ask, which are one column for trades and bars. */
  sides: [number, number];
}

/**
 * The mark that the numbers show, or else that their sizes do. Where each could be either, as 80,928, its mark is the
 * decimal one, unless commas also part the cells.
 */
export function findDecimal(table: Table, skipped: number[], notes: Set<string>): DecimalMark {
  const columns = columnsOf(table).flatMap((column) =>
    skipped.includes(column) ? [] : [cellsOf(table, column)],
  );
  const cells = columns.flat();
  const shown = majorityMark(tally(cells), 1, 1);
  const example = cells.find((cell) => decimalEvidence(cell) === 'either');
  if (shown || example === undefined) return shown ?? '.';
  const written = example.includes(',') ? ',' : '.';
  const sized = columns.map(bySize).find(Boolean);
  const mark = sized ?? (table.separator === ',' ? '.' : written);
  if (mark !== written || !(sized || (written === '.' && (table.separator ?? ',') === ',')))
    notes.add(
      `${quote(example)} was read as ${parseNumber(example, mark)}. Set \`decimal\` if that is wrong.`,
    );
  return mark;
}

function byName(
  header: string[],
  roles: Meaning[],
  { usable, isConstant }: { usable: number[]; isConstant: (column: number) => boolean },
  notes: Set<string>,
): PriceColumns | undefined {
  const [bid, ask] = SIDES.map((side) => header.findIndex((name) => side.test(keyOf(name))));
  const sided = (column: number): boolean => /bid|ask|offer/.test(roles[column].rest);
  const withRole = (role: string): number[] => usable.filter((column) => roles[column].role === role);
  // A snapshot repeats the session's open and the last settlement beside each price.
  const prices = PRICE_ROLES.flatMap(withRole).filter((column) => !sided(column));
  const price = prices.find((column) => !isConstant(column)) ?? prices[0];
  const opens = roles.flatMap(({ role }, column) => (role === 'open' ? [column] : []));
  const isSnapshot =
    roles[price]?.role === 'last' && opens.every(isConstant) && (bid >= 0 || !isConstant(price));
  const hasBars = (opens.length > 0 && !isSnapshot) || roles[price]?.role === 'close';
  const closes = (column: number): boolean => roles[column].role === 'close';
  const quoted = bid >= 0 && ask >= 0 && (!hasBars || closes(bid));
  if (quoted && (price === undefined || (usable.includes(bid) && usable.includes(ask)))) {
    if (price !== undefined)
      notes.add(`The mid of the quotes was used. For trades, give \`priceColumn: ${header[price]}\`.`);
    return { priceKind: hasBars ? 'bar' : 'mid', sides: [bid, ask] };
  }
  // A short piece of a file may have no price yet.
  const lone =
    price ?? [bid, ask, roles.findIndex(({ role }) => role === 'price')].find((column) => column >= 0);
  if (lone === undefined) return undefined;
  const isMid = keyOf(header[lone]).startsWith('mid');
  return { priceKind: hasBars ? 'bar' : isMid ? 'mid' : 'trade', sides: [lone, lone] };
}

/** `before` has for each row the previous one of its symbol. */
function byContent(values: number[][], usable: number[], before: number[]): PriceColumns | undefined {
  const steps = (column: number): number[] =>
    values[column].map((value, row) => value / values[column][before[row]] - 1).filter(Number.isFinite);
  const isWhole = (column: number): boolean => values[column].every((value) => !(value % 1));
  // Trade numbers and second stamps only rise, by a tiny share of their size.
  const isCounter = (column: number): boolean =>
    isWhole(column) &&
    steps(column).length >= Math.min(1, values[column].length - 1) &&
    steps(column).every((step) => step >= 0) &&
    (values[column][0] >= 1e6 || (values[column].length > 3 && steps(column).every((step) => step > 0)));
  const isSmooth = (column: number): boolean => !(quantile(steps(column).map(Math.abs), 0.75) > NEAR);
  const isLevel = (column: number): boolean => isWhole(column) && steps(column).every((step) => step === 0);
  const numbers = usable.filter((column) => !isCounter(column));
  const smooth = numbers.filter(isSmooth);
  const holds = (test: (row: number) => boolean): number => share(values[0], (_, row) => test(row));
  const near = (a: number, b: number): boolean =>
    holds((row) => !(Math.abs(values[a][row] / values[b][row] - 1) > NEAR)) > 0.8;

  const first =
    smooth.find((column) => !isLevel(column) && (!isWhole(column) || column === smooth[0])) ??
    smooth[0] ??
    numbers[0];
  if (first === undefined) return undefined;
  const lead = smooth.find((column) => near(column, first)) ?? first;
  const alike = numbers.filter(
    (column) => near(column, lead) && (isLevel(column) === isLevel(lead) || !isWhole(column)),
  );
  if (alike.length >= 4 && alike[3] === lead + 3) {
    const [open, high, low, close] = alike.map((column) => values[column]);
    const isBar = (row: number): boolean =>
      high[row] >= Math.max(open[row], close[row]) && low[row] <= Math.min(open[row], close[row]);
    if (holds(isBar) > 0.9) return { priceKind: 'bar', sides: [lead + 3, lead + 3] };
  }
  const pairs = alike.flatMap((a) => alike.flatMap((b): [number, number][] => (a === b ? [] : [[a, b]])));
  const quotes = pairs.filter(([bid, ask]) => holds((row) => values[bid][row] > values[ask][row]) < 0.3);
  const sides = best(quotes, ([bid, ask]) => holds((row) => values[bid][row] < values[ask][row]));
  return sides ? { priceKind: 'mid', sides } : { priceKind: 'trade', sides: [lead, lead] };
}

export function findPrices(
  table: Table,
  time: number[],
  decimal: DecimalMark,
  options: Options,
): PriceColumns {
  const { priceColumn, bidColumn, askColumn } = options;
  if ((bidColumn === undefined) !== (askColumn === undefined) || (bidColumn && priceColumn))
    throw new VolcastError(
      'INVALID_OPTION',
      'Give either `priceColumn`, or both `bidColumn` and `askColumn`.',
    );
  if (bidColumn && askColumn) {
    const bid = columnNamed(table, bidColumn, '`bidColumn`');
    return { priceKind: 'mid', sides: [bid, columnNamed(table, askColumn, '`askColumn`')] };
  }
  const values = columnsOf(table).map((column) =>
    table.rows.map((row) => parseNumber(row[column] ?? '', decimal)),
  );
  const usable = columnsOf(table).filter(
    (column) =>
      !time.includes(column) &&
      2 * values[column].filter((value) => value > 0).length >= Math.max(1, cellsOf(table, column).length),
  );
  const [{ header }, roles] = [table, meaningsOf(table)];
  const isConstant = (column: number): boolean =>
    table.rows.length >= FEWEST_CONSTANT &&
    new Set(values[column].filter((value) => value > 0)).size <= 1 + table.rows.length / 50;
  const named =
    header && byName(header, roles, { usable, isConstant }, priceColumn ? new Set() : options.notes);
  const unnamed = usable.filter((column) => roles[column].role === 'unknown');
  const symbol = named ? undefined : findSymbol(table, time, usable.slice(0, 1), options);
  const symbols = table.rows.map((row) => row[symbol ?? -1]);
  const before = symbols.map((own, row) => symbols.slice(0, row).lastIndexOf(own));
  const found = named ?? byContent(values, unnamed, before);
  if (priceColumn) {
    const column = columnNamed(table, priceColumn, '`priceColumn`');
    return { priceKind: found?.priceKind === 'bar' ? 'bar' : 'trade', sides: [column, column] };
  }
  if (!found) throw noColumn(table, 'column of prices', '`priceColumn`, or `bidColumn` and `askColumn`');
  const [bid, ask] = found.sides.map((column) => column + 1);
  const taken = {
    mid: `Columns ${bid} and ${ask} were taken as bid and ask`,
    trade: `Column ${bid} was taken as the price of trades`,
    bar: `Column ${bid} was taken as the close of bars`,
  }[found.priceKind];
  if (!named) options.notes.add(`${taken}. If not, set \`priceColumn\`, or \`bidColumn\` and \`askColumn\`.`);
  return found;
}

export function findSymbol(
  table: Table,
  time: number[],
  prices: number[],
  options: Options,
): number | undefined {
  if (options.symbolColumn && partitionOf(table.name, options) === undefined)
    return columnNamed(table, options.symbolColumn, '`symbolColumn`');
  // A column of prices may be called "stock".
  const hasFractions = (column: number): boolean =>
    new Set(cellsOf(table, column).filter((cell) => /^\d+[.,]\d*[1-9]\d*$/.test(cell))).size > 1;
  const free = columnsOf(table).filter(
    (column) => !time.includes(column) && !prices.includes(column) && !hasFractions(column),
  );
  if (table.header) {
    const [keys, roles] = [table.header.map(keyOf), meaningsOf(table)];
    const named = free.filter((column) => TICK_SYMBOLS.test(keys[column]) || roles[column].role === 'symbol');
    const having = (pattern: RegExp): number | undefined =>
      named.find((column) => pattern.test(keys[column]));
    // A name is better known than a number.
    const isFilled = (column?: number): boolean => column !== undefined && cellsOf(table, column).length > 0;
    return [having(/^symbol$/)].find(isFilled) ?? having(/sym|ticker|pair|instrument/) ?? named[0];
  }
  // Where both are given, the exchange comes before the symbol.
  return free.findLast(
    (column) => column < prices[0] && share(cellsOf(table, column), (cell) => TICKER.test(cell)) > 0.9,
  );
}
