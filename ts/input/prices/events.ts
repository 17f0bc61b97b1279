/** Lists of dates: events and holidays. */
import * as v from 'valibot';
import { best, share } from '../../base/lists.js';
import { checkOptions, type Input, text } from '../../base/options.js';
import { listNames, plural, quote, suggest } from '../../base/text.js';
import { timeOfDay } from '../../series/time.js';
import { keyOf } from '../cells/names.js';
import { DIALECT_OPTIONS } from '../dialect.js';
import { openSource, type Source } from '../formats/open.js';
import { ambiguity, type Log, refusal } from '../log.js';
import { PriceFile } from './file.js';
import { isCounter } from './table/choose.js';
import type { Column } from './table/table.js';
import type { TimeColumns } from './time/time-columns.js';
import type { Times } from './time/times.js';

const OPTIONS = { ...DIALECT_OPTIONS, name: v.optional(text, 'The events') };
/** The options of `readEvents`. */
export type EventOptions = Input<typeof OPTIONS>;

/** The dates of a file, with the symbol of each if it has any. */
export interface EventList {
  times: number[];
  symbols?: string[];
  log: Log;
}

/** A date stays as it is written, whatever its zone. */
export function eventTime({ local, offset }: Times, row: number): number {
  return timeOfDay(local[row]) === 0 ? local[row] : local[row] - (offset[row] || 0);
}

const FLAGS = { yes: /^(?:1(?:[.,]0+)?|true|yes|y|x)$/i, no: /^(?:0(?:[.,]0+)?|false|no|n|nan?|)$/i };

/** Whether a column of flags marks a row. Throws for a cell that is no flag. */
export function isFlagged(file: PriceFile, column: Column, row: number, log: Log): boolean {
  const cell = String(file.table.grid.row(file.table.start + row)[column.index] ?? '');
  if (FLAGS.yes.test(cell) || FLAGS.no.test(cell)) return FLAGS.yes.test(cell);
  const cause = `${file.place(row)} has ${quote(cell)} in ${quote(column.name)}.`;
  throw refusal('INVALID_DATA', log, `${cause} Give \`events\` a column of 0 and 1, or a file of dates.`);
}

const TICKER = /^[A-Z][A-Z0-9.-]{0,6}$/;
/** Beside the day of the news, a file may give the quarter that it is about, or the first day of a meeting. */
const [NEWS_DAY, OTHER_DAY] = [
  /earn|report|announce|release|decision|rdq/i,
  /fiscal|period|quarter|datadate|start|begin/i,
];

/** The one column of dates, or one for each symbol where they are named so. */
function dateColumns({ timeColumns, table }: PriceFile, log: Log): TimeColumns[] {
  const isSymbol = ({ date }: TimeColumns): boolean => TICKER.test(date.name) && date.role === 'unknown';
  if (timeColumns.length > 1 && share(timeColumns, isSymbol) > 0.7) return timeColumns;
  const found = best(
    timeColumns,
    ({ date }) => Number(NEWS_DAY.test(date.name)) - 2 * Number(OTHER_DAY.test(date.name)),
  );
  if (!found) {
    const cause = `has no column of dates that volcast can read; its first row is ${quote(table.grid.row(table.start).join(' '))}.`;
    throw refusal('MISSING_COLUMN', log, `${cause} Write each as YYYY-MM-DD.`);
  }
  if (timeColumns.length > 1) log.notes.push(`Took ${quote(found.date.name)} as the dates.`);
  return [found];
}

/** A column named for symbols or companies, or else one of short codes in capitals under no name. Tickers come before numbers. */
function symbolColumn({ table }: PriceFile): Column | undefined {
  const isNamed = ({ role, name }: Column): boolean =>
    role === 'symbol' || /^(?:company|issuer|firm)/i.test(name);
  const hasTickers = ({ cells }: Column): boolean => share(cells, (cell) => TICKER.test(String(cell))) > 0.8;
  const candidates = table.columns.filter(
    (column) => column.kind !== 'date' && (table.header ? isNamed(column) : hasTickers(column)),
  );
  return best(candidates, (column) => Number(hasTickers(column)) + Number(column.plain) / 2);
}

/** A file that lists every day, with nothing beside it but a flag. */
function flagColumn({ table }: PriceFile, dates: TimeColumns, symbols?: Column): Column | undefined {
  const [only, second] = table.columns.filter(
    (column) => ![dates.date, dates.clock, symbols].includes(column) && !isCounter(column),
  );
  const isUnset = (cell: unknown): boolean => FLAGS.no.test(String(cell));
  const isFlag =
    only?.cells.every((cell) => isUnset(cell) || FLAGS.yes.test(String(cell))) &&
    share(only.cells, isUnset) > 0.5;
  return isFlag && !second && only.kind !== 'missing' ? only : undefined;
}

/** The rows that have a date. One that was passed over would be an event that the forecast misses, and so is refused. */
function datedRows(file: PriceFile, { date }: TimeColumns, { local }: Times, log: Log): number[] {
  const { grid, start, header } = file.table;
  const rows = [...local.keys()];
  const cellOf = (row: number): string => String(grid.row(start + row)[date.index] ?? '');
  const faulty = rows.filter(
    (row) => Number.isNaN(local[row]) && cellOf(row) !== '' && cellOf(row) !== header?.[date.index],
  );
  const wrong = faulty.find(
    (row) => /\d/.test(cellOf(row)) && (row < local.length - 1 || /^\W*\d/.test(cellOf(row))),
  );
  if (wrong !== undefined) {
    const cause = `${file.place(wrong)} has ${file.shown(wrong, date)} where a date is expected.`;
    throw refusal('INVALID_DATA', log, `${cause} Write it as YYYY-MM-DD, or check \`dateOrder\`.`);
  }
  if (faulty.length > 0)
    log.notes.push(
      `Skipped ${plural(faulty.length, 'line')} with no date, the first at ${file.place(faulty[0])}.`,
    );
  return rows.filter((row) => Number.isFinite(local[row]));
}

export async function readEventList(source: Source, options?: EventOptions): Promise<EventList> {
  const checked = { ...checkOptions('readEvents', OPTIONS, options), symbol: undefined };
  const log: Log = { name: checked.name, notes: [] };
  const file = await PriceFile.open(await openSource(source, checked, log), checked, log);
  const columns = dateColumns(file, log);
  const named = columns.length === 1 ? symbolColumn(file) : undefined;
  const labels = named && (await file.labels(named, log));
  const flags = flagColumn(file, columns[0], named);
  if (flags) log.notes.push(`Took the rows that ${quote(flags.name)} flags.`);
  const [times, symbols]: [number[], string[]] = [[], []];
  for (const column of columns) {
    const own = await file.times(column, log);
    for (const row of datedRows(file, column, own, log)) {
      if (flags && !isFlagged(file, flags, row, log)) continue;
      times.push(eventTime(own, row));
      symbols.push(labels ? (labels.names[labels.ids[row]] ?? '') : column.date.name);
    }
  }
  return { times, ...((labels || columns.length > 1) && { symbols }), log };
}

/** The first of `names` that is a symbol of the list. */
export function symbolAmong({ symbols = [] }: EventList, names: readonly string[]): string | undefined {
  const known = [...new Set(symbols)].filter(Boolean);
  return names.flatMap((name) => known.filter((symbol) => keyOf(symbol) === keyOf(name)))[0];
}

/** What a series' symbol may be, likeliest first: the name of its column or its file, or a word in capitals there. */
export function symbolGuesses(column: string, fileName: string): string[] {
  const stem = fileName.replace(/(?:\.(?:gz|zip|zst))?$/, '').replace(/\.[^.]*$/, '');
  return [column, stem].flatMap((name) => [name, ...(name.match(/\b[A-Z]+(?![a-z])/g) ?? [])]);
}

/** Says that the list has one symbol, where nothing showed that it is the series'. */
export function soleSymbolNotes({ symbols, log }: EventList, wanted?: string): string[] {
  return wanted === undefined && new Set(symbols).size === 1
    ? [`${log.name} has the events of ${symbols?.[0]} alone, and they were taken as this series'.`]
    : [];
}

/** The times of one symbol, with those that have none, in order. `wanted` may be left out if there is only one. */
export function eventsOf(list: EventList, wanted?: string): number[] {
  const { times, symbols = [], log } = list;
  const known = [...new Set(symbols)].filter(Boolean);
  if (wanted === undefined && known.length > 1)
    throw ambiguity(log, `has the events of ${plural(known.length, 'symbol')}`, '`symbol`', known);
  const symbol = wanted === undefined ? known[0] : symbolAmong(list, [wanted]);
  if (wanted !== undefined && symbol === undefined && known.length > 0) {
    const cause = `has no events of ${quote(wanted)}.${suggest(wanted, known.slice(0, 2000))}`;
    throw refusal('INVALID_DATA', log, `${cause} It has those of: ${listNames(known)}.`);
  }
  const key = keyOf(symbol ?? '');
  return [...new Set(times.filter((_, i) => !symbols[i] || keyOf(symbols[i]) === key))].sort((a, b) => a - b);
}

/**
 * Reads the dates of events or holidays from a file in any format that `readSeries` takes, as epoch milliseconds in
 * order. Where the file has a column of several symbols, `symbol` chooses one. Throws for a date that it cannot read.
 *
 * @example
 * const events = await readEvents(bytes, { symbol: 'AAPL' });
 */
export async function readEvents(source: Source, options?: EventOptions): Promise<number[]> {
  return eventsOf(await readEventList(source, options), options?.symbol);
}

/** What `matchEvents` returns. */
export interface MatchedEvents {
  /** Epoch milliseconds, in order. */
  events: number[];
  /** The symbol that was given or recognised, where the file has symbols. */
  symbol?: string;
  /** What was assumed or passed over. */
  notes: string[];
}

/**
 * As `readEvents`, but with no `symbol` it looks for one in the names of the series' column and file, as `--events`
 * does. It also says what it assumed.
 *
 * @example
 * const { events, notes } = await matchEvents(bytes, { column: 'Close', file: 'AAPL.csv' });
 */
export async function matchEvents(
  source: Source,
  { column = '', file = '' }: { column?: string; file?: string } = {},
  options?: EventOptions,
): Promise<MatchedEvents> {
  const list = await readEventList(source, options);
  const symbol = list.symbols && (options?.symbol ?? symbolAmong(list, symbolGuesses(column, file)));
  const notes = list.log.notes.map((note) => `${list.log.name}: ${note}`);
  return { events: eventsOf(list, symbol), symbol, notes: [...notes, ...soleSymbolNotes(list, symbol)] };
}
