/** The flags that bring in data from beyond a series' prices: a column of its file, another file, or `FILE#COLUMN`. */
import { basename } from 'node:path';
import type { Command } from 'commander';
import { isInputError } from '../base/errors.js';
import { warningOf } from '../base/warnings.js';
import {
  type EventList,
  eventsOf,
  readEventList,
  soleSymbolNotes,
  symbolAmong,
} from '../input/prices/events.js';
import { type ReadOptions, type ReadSeries, readSeries } from '../input/prices/read.js';
import { EXCHANGES } from '../series/calendar/holidays.js';
import { withRegressor } from '../series/check.js';
import { JOINED, type Series } from '../series/series.js';
import { type OtherFile, otherFile } from './files/other-file.js';
import { readInput } from './files/read-file.js';
import { usageError } from './flags.js';
import { warnNotes } from './terminal.js';

export type OutsideFlags = Partial<Record<'events' | 'implied' | 'market' | 'holidays', string>>;

export function withOutsideFlags(command: Command): Command {
  return command
    .option(
      '--events <source>',
      'dates of reports or other scheduled news, past and future; or a column of 0 and 1',
    )
    .option('--implied <source>', 'an implied-volatility index: a column, a file, or FILE#COLUMN')
    .option('--market <source>', 'the prices of a market index: a column, a file, or FILE#COLUMN')
    .option(
      '--holidays <days>',
      'nyse, lse, target, none, or a file of dates (default: recognised from the rows)',
    );
}

const namesOf = (path: string): Pick<ReadOptions, 'name'> => ({ name: basename(path) });

async function readOther({ path, column }: OtherFile, changes?: boolean): Promise<Series> {
  const bytes = await readInput(path);
  const options = { ...namesOf(path), changes };
  // After the #, a long file's symbol does as well as a wide file's column.
  const series = await readSeries(bytes, { ...options, column }).catch((error: unknown) =>
    column !== undefined && isInputError(error)
      ? readSeries(bytes, { ...options, symbol: column }).catch(() => Promise.reject(error))
      : Promise.reject(error),
  );
  // A volatility index does double in a day, which in a price would be a split.
  const notes = series.input.notes.filter((note) => !/ split|such jumps/.test(note));
  warnNotes(notes.map((note) => `${options.name}: ${note}`));
  return series;
}

async function readDates(path: string): Promise<EventList> {
  const list = await readEventList(await readInput(path), namesOf(path));
  warnNotes(list.log.notes.map((note) => `${list.log.name}: ${note}`));
  return list;
}

async function holidaysOf(value: string | undefined): Promise<Series['holidays']> {
  const name = [...EXCHANGES, 'none' as const].find((known) => known === value?.toLowerCase());
  if (value === undefined || name) return name;
  if (otherFile(value)) return eventsOf(await readDates(value));
  throw usageError(`--holidays is ${value}, and must be ${EXCHANGES.join(', ')}, none or a file of dates.`);
}

export interface Outside {
  /** What is to be read from the series' own file. */
  columns: Pick<ReadOptions, 'events' | 'implied' | 'market' | 'regressors'>;
  /** Whether the events are of several symbols. */
  hasSymbols: boolean;
  /** Adds what other files hold. `names` may be the series' symbol, likeliest first. One of `many` may have no events. */
  attach(series: ReadSeries, names: { symbol?: string; guesses: string[]; many?: boolean }): ReadSeries;
}

/** Reads each other file once. */
export async function loadOutside(flags: OutsideFlags, regressors: string[]): Promise<Outside> {
  const inFile = (value?: string): string | undefined => (otherFile(value) ? undefined : value);
  const fields: Series = { holidays: await holidaysOf(flags.holidays) };
  for (const name of JOINED) {
    const file = otherFile(flags[name]);
    if (file) fields[name] = await readOther(file);
  }
  const joined: [string, Series][] = [];
  for (const name of regressors) {
    const file = otherFile(name);
    if (file) joined.push([name, await readOther(file, true)]);
  }
  const source = otherFile(flags.events);
  const list = source && (await readDates(source.path));
  const own = regressors.filter(inFile);
  return {
    columns: {
      events: inFile(flags.events),
      implied: inFile(flags.implied),
      market: inFile(flags.market),
      regressors: own.length > 0 ? own : undefined,
    },
    hasSymbols: !!list?.symbols,
    attach(read, { symbol, guesses, many }) {
      let series = { ...read, ...Object.fromEntries(Object.entries(fields).filter(([, value]) => value)) };
      for (const [name, other] of joined) series = withRegressor(series, name, other);
      if (!list) return series;
      const wanted = source.column ?? symbol ?? symbolAmong(list, guesses);
      if (!many) warnNotes(soleSymbolNotes(list, wanted));
      if (!many || !list.symbols || wanted !== undefined)
        return { ...series, events: eventsOf(list, wanted) };
      const doubt = warningOf('EVENTS', `${list.log.name} has no events of this symbol, so none were used.`);
      return { ...series, input: { ...read.input, warnings: [...(read.input.warnings ?? []), doubt] } };
    },
  };
}
