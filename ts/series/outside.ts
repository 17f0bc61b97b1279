/** What a series can carry from outside its own prices: implied volatility, a market, events and holidays. */
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { count, plural, quote } from '../base/text.js';
import { type Warning, warningOf } from '../base/warnings.js';
import { EXCHANGES, type Holidays } from './calendar/holidays.js';
import { JOINED, type Rows, type Series } from './series.js';
import { DAY, formatTime, parseTime, startOfDay } from './time.js';

export const OUTSIDE = ['events', ...JOINED] as const;
export type OutsideName = (typeof OUTSIDE)[number];

const field = <Name extends keyof Series>(): v.OptionalSchema<
  v.GenericSchema<Series[Name] & {}>,
  undefined
> => v.optional(v.custom<Series[Name] & {}>(() => true));

/** Each stands in for the series' field of the same name. */
export const OUTSIDE_OPTIONS = {
  implied: field<'implied'>(),
  market: field<'market'>(),
  events: field<'events'>(),
  holidays: field<'holidays'>(),
};

/** The series with those options in it, and the other options. */
export function withOutside<Options extends Pick<Series, keyof typeof OUTSIDE_OPTIONS>>(
  series: Series,
  { implied, market, events, holidays, ...rest }: Options,
): [Series, Omit<Options, keyof typeof OUTSIDE_OPTIONS>] {
  const given = Object.entries({ implied, market, events, holidays }).filter(([, value]) => value);
  return [given.length > 0 ? { ...series, ...Object.fromEntries(given) } : series, rest];
}

function invalid(message: string): VolcastError {
  return new VolcastError('INVALID_DATA', message);
}

/** Distinct times, in order. */
function checkTimes(name: string, given: unknown): number[] {
  if (!Array.isArray(given) && !ArrayBuffer.isView(given))
    throw invalid(`\`${name}\` must be a list of dates. To read one from a file, use readEvents.`);
  const times = Array.from(given as ArrayLike<unknown>, (value, i) => {
    const time = parseTime(value);
    if (!Number.isNaN(time)) return time;
    throw invalid(
      `\`${name}\` at index ${i} is ${String(value)}. Give ISO 8601 text, a Date or epoch milliseconds.`,
    );
  });
  return [...new Set(times)].sort((a, b) => a - b);
}

export function checkHolidays(given: NonNullable<Series['holidays']>): Holidays {
  if (typeof given !== 'string') return checkTimes('holidays', given).map(startOfDay);
  if (given === 'none') return [];
  const exchange = EXCHANGES.find((name) => name === given);
  if (exchange) return exchange;
  const cause = `\`holidays\` is ${quote(given)}, and must be ${EXCHANGES.join(', ')}, none or a list of dates.`;
  throw new VolcastError('INVALID_OPTION', cause);
}

/** The times of events. A list of 0 and 1, one for each row, marks the rows that have one. */
export function checkEvents(given: NonNullable<Series['events']>, time?: Float64Array): Float64Array {
  const times = checkTimes('events', given);
  if (times.length === 0 || !times.every((value) => value === 0 || value === 1))
    return Float64Array.from(times);
  if (time?.length === given.length) return time.filter((_, row) => given[row] === 1);
  throw invalid(
    '`events` holds only 0 and 1, which needs dated rows, and one such flag for each. Give dates.',
  );
}

/** An implied volatility changes by less than this factor in a row, and is below this in percent. */
const [WIDEST_STEP, HIGHEST] = [5, 300];

/**
 * An implied volatility in the units of the value before it, which may be `previous`: a step by about 100 is a change
 * between percent and decimal. Throws for any other step that no index takes.
 */
export function steadyImplied({ implied, time, intraday }: Rows, previous = NaN): Float64Array | undefined {
  let last = previous;
  return implied?.map((given, row) => {
    const power = [0, 1, -1].find((each) => {
      const step = (given * [0.01, 1, 100][each + 1]) / last;
      return !(step > WIDEST_STEP || step < 1 / WIDEST_STEP);
    });
    if (power === undefined && (row === 0 || implied[row - 1] > 0)) {
      const where = time ? `on ${formatTime(time[row], intraday)}` : `at index ${row}`;
      const cause = `\`implied\` goes from ${last} to ${given} ${where}, which no volatility index does.`;
      throw invalid(`${cause} Correct that value, or check that it is the same index.`);
    }
    const value = power ? (power > 0 ? given * 100 : given / 100) : given;
    last = value || last;
    return value;
  });
}

/** Warns of an implied volatility that is more likely a price. */
export function impliedDoubts({ implied }: Rows): Warning[] {
  const last = implied?.findLast(Number.isFinite) ?? 0;
  const cause = `\`implied\` stands at ${last}, which is more like a price than a volatility.`;
  return last > HIGHEST ? [warningOf('UNITS', `${cause} An index of prices belongs in \`market\`.`)] : [];
}

/** A saved event stays, though a new list lacks it, if that list starts this long after it. */
const RESCHEDULED = 30 * DAY;

/** The events for new rows that end at `end`. A list of coming dates drops one that those very rows hold. */
export function mergedEvents(
  saved: readonly number[],
  given: Float64Array | undefined,
  end = -Infinity,
): Float64Array {
  const stays = (time: number): boolean =>
    !given || (startOfDay(time) <= end && !(given[0] - time < RESCHEDULED));
  return Float64Array.from([...saved.filter(stays), ...(given ?? [])]);
}

/** Refuses events that cannot be placed among the rows. */
export function checkPlaceable({ events, time, intraday }: Rows): void {
  if (!events?.length) return;
  if (!time) throw invalid('The series has no dates, so `events` cannot be placed in it. Add its dates.');
  if (!intraday || events.some((event) => event !== startOfDay(event))) return;
  const cause =
    'The rows are intraday, and `events` has only dates, which do not say which row an event moves.';
  throw invalid(`${cause} Give each its time and zone, as 2024-03-20T18:00Z.`);
}

/** Events this far past the last row are of no use to it. */
const FARTHEST_NEXT = 200 * DAY;
/** As a share of the rows: one in each month of monthly rows is no news either. */
const MOST_EVENTS = 0.4;
/** A list has ended if the wait since its last event, up to a month ahead, is this many times the usual. */
const [MONTH, OVERDUE] = [30 * DAY, 1.05];

/** Doubts about the events of a fit, as a whole. */
export function eventFindings({ events, time, intraday }: Rows): { notes: string[]; warnings: Warning[] } {
  if (!events || !time) return { notes: [], warnings: [] };
  const [first, last] = [time[0], time[time.length - 1]];
  const within = events.filter((event) => event >= first && event < last + DAY).length;
  if (within > 0) {
    const days = new Set(time.map(startOfDay));
    const astray = events.filter(
      (event) => event >= first && event <= last && !days.has(startOfDay(event)),
    ).length;
    if (within > MOST_EVENTS * time.length) {
      const cause = `\`events\` has ${plural(within, 'date')} among ${plural(time.length, 'row')}, too many to be news.`;
      return { notes: [], warnings: [warningOf('EVENTS', `${cause} Keep those of this series alone.`)] };
    }
    const isDaily = (last - first) / days.size < 2 * DAY;
    if (!isDaily || astray === 0) return { notes: [], warnings: [] };
    const cause = `${count(astray)} of ${plural(within, 'event')} fell on a day with no row, and went to the next row.`;
    const doubt = warningOf(
      'EVENTS',
      `${cause} Check the dates of \`events\`, and their order of day and month.`,
    );
    return 2 * astray > within ? { notes: [], warnings: [doubt] } : { notes: [cause], warnings: [] };
  }
  const span = `from ${formatTime(first, intraday)} to ${formatTime(last, intraday)}`;
  const next = events.find((event) => event > last && event - last < FARTHEST_NEXT);
  const effect = next
    ? 'so the size of the next is a guess. Add past dates.'
    : 'or soon after it, so they change nothing. Check their dates and their symbol.';
  return {
    notes: [],
    warnings: [warningOf('EVENTS', `No date of \`events\` lies in the series, ${span}, ${effect}`)],
  };
}

/** Warns if the next event is about due and the list has none. `events` needs only its latest. */
export function overdueEvents(events: readonly number[], lastTime: number): Warning[] {
  const last = events.at(-1);
  if (last === undefined || last > lastTime || events.length < 3) return [];
  const usual = (last - events[0]) / (events.length - 1);
  if (lastTime + Math.min(MONTH, usual / 3) - last < OVERDUE * usual) return [];
  const cause = `\`events\` ends at ${formatTime(last, false)}, and at its usual ${Math.round(usual / DAY)} days apart the next is due.`;
  return [warningOf('EVENTS', `${cause} Add the coming dates: the forecast expects none.`)];
}

/** A warning for each joined column that the last row has no value of. */
export function lateValues(rows: Rows, used: readonly OutsideName[]): Warning[] {
  return JOINED.flatMap((name) => {
    const values = rows[name];
    if (!values || values.length === 0 || !Number.isNaN(values[values.length - 1])) return [];
    const first = values.findLastIndex(Number.isFinite) + 1;
    const time = rows.time && formatTime(rows.time[first], rows.intraday);
    const cause = `\`${name}\` has no recent value on the last ${plural(values.length - first, 'row')}${time ? `, from ${time}` : ''}.`;
    const effect = used.includes(name)
      ? 'Its last value serves for three rows, and then fades.'
      : 'It was not used.';
    return [warningOf('STALE_PRICES', `${cause} ${effect} Give its later values.`, time)];
  });
}
