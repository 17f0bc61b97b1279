/** Lists of dates: events and holidays. */
import * as v from 'valibot';
import { checkOptions, type Input, text } from '../../base/options.js';
import { listNames, plural, quote, suggest } from '../../base/text.js';
import { timeOfDay } from '../../series/time.js';
import { keyOf } from '../cells/names.js';
import { DIALECT_OPTIONS } from '../dialect.js';
import { openSource, type Source } from '../formats/open.js';
import { ambiguity, type Log, refusal } from '../log.js';
import { PriceFile } from './file.js';
import { labelColumns } from './table/symbols.js';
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

/** Beside the day of a report, a file may give the end of the quarter that it is about. */
const FISCAL = /fiscal|period|quarter|end/i;

function dateColumn({ timeColumns }: PriceFile, log: Log): TimeColumns {
  const [found] = [...timeColumns.filter(({ date }) => !FISCAL.test(date.name)), ...timeColumns];
  if (!found)
    throw refusal(
      'MISSING_COLUMN',
      log,
      'has no column of dates. Write one date in each row, as YYYY-MM-DD.',
    );
  if (timeColumns.length > 1) log.notes.push(`Took ${quote(found.date.name)} as the dates.`);
  return found;
}

/** A column named as one of symbols, or else one of short codes in capitals under no name. */
function symbolColumn(file: PriceFile): Column | undefined {
  const isTicker = (cell: unknown): boolean => /^[A-Z][A-Z0-9.-]{0,6}$/.test(String(cell));
  const unnamed = file.table.header
    ? []
    : labelColumns(file.table).filter(({ cells }) => cells.every(isTicker));
  return file.namedSymbols()[0] ?? unnamed[0];
}

export async function readEventList(source: Source, options?: EventOptions): Promise<EventList> {
  const checked = { ...checkOptions('readEvents', OPTIONS, options), symbol: undefined };
  const log: Log = { name: checked.name, notes: [] };
  const file = await PriceFile.open(await openSource(source, checked, log), checked, log);
  const columns = dateColumn(file, log);
  const times = await file.times(columns, log);
  const { grid, start, header } = file.table;
  const rows = [...times.local.keys()];
  const isDated = (row: number): boolean => Number.isFinite(times.local[row]);
  const cellOf = (row: number): string => String(grid.row(start + row)[columns.date.index] ?? '');
  const faulty = rows.filter(
    (row) => !isDated(row) && cellOf(row) !== '' && cellOf(row) !== header?.[columns.date.index],
  );
  // A date that was passed over would be an event that the forecast misses.
  const wrong = faulty.find((row) => /^\W*\d/.test(cellOf(row)));
  if (wrong !== undefined) {
    const cause = `${file.place(wrong)} has ${file.shown(wrong, columns.date)} where a date is expected.`;
    throw refusal('INVALID_DATA', log, `${cause} Write it as YYYY-MM-DD, or check \`dateOrder\`.`);
  }
  if (faulty.length > 0)
    log.notes.push(
      `Skipped ${plural(faulty.length, 'line')} with no date, the first at ${file.place(faulty[0])}.`,
    );
  const dated = rows.filter(isDated);
  const column = symbolColumn(file);
  const labels = column && (await file.labels(column, log));
  return {
    times: dated.map((row) => eventTime(times, row)),
    ...(labels && { symbols: dated.map((row) => labels.names[labels.ids[row]] ?? '') }),
    log,
  };
}

/** The first of `names` that is a symbol of the list. */
export function symbolAmong({ symbols = [] }: EventList, names: readonly string[]): string | undefined {
  const known = [...new Set(symbols)].filter(Boolean);
  return names.flatMap((name) => known.filter((symbol) => keyOf(symbol) === keyOf(name)))[0];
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
  return [...new Set(times.filter((_, i) => !symbols[i] || symbols[i] === symbol))].sort((a, b) => a - b);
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
