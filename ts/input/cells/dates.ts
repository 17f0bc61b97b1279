/** One date or time of day, as text. What only a whole column can settle is left to date-order.ts. */
import { DAY, HOUR, MINUTE, SECOND, utcDate } from '../../series/time.js';
import { ASIAN_WORDS, fillerWords, monthNames } from './calendar-words.js';
import { fold } from './names.js';
import { ZONES } from './zones.js';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];
const ORDER_NAMES = { dmy: 'day, month, year', mdy: 'month, day, year', ymd: 'year, month, day' };

/** The note on the order in which `dates` were read. Where that needed a `reason`, it may be wrong. */
export function orderNote(dates: string, order: DateOrder, reason?: string): string {
  return `${dates} were read as ${ORDER_NAMES[order]}${reason ? `, ${reason}. Set \`dateOrder\` if that is wrong` : ''}.`;
}

export const askOrder = (orders: readonly DateOrder[]): string =>
  `Set \`dateOrder\` to ${orders.join(' or ')}.`;

export interface Clock {
  /** Milliseconds after midnight. */
  clock: number;
  /** Milliseconds ahead of UTC; NaN where no zone is stated. */
  offset: number;
}

/** A date as it is written. */
export interface Stamp extends Clock {
  /** Three numbers in the order of `orders`. A year of two digits is left as it is. */
  fields: [number, number, number];
  /** The orders that the spelling allows. */
  orders: readonly DateOrder[];
  /** Set where the text names a month or a quarter and no day. */
  months?: 1 | 3;
  /** The place whose clocks it was read from, as US/Eastern, where it names one and gives no offset. */
  place?: string;
}

const LONGEST = 80;
/** A year outside these is a slip, or of another era. */
export const FIRST_YEAR = 1000;
export const END_YEAR = 2450;
const YMD = ['ymd'] as const;
const YEAR_LAST = ['dmy', 'mdy'] as const;
const MONTH_INSIDE = ['dmy', 'ymd'] as const;

const ISO_DAY = /^\d{4}-\d\d-\d\d$/;
const ISO = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d:\d\dZ?)?$/;
const ZONE = String.raw`(?: ?([a-z]{1,3}t|${[...ZONES.keys()].join('|')})(?![a-z]))?(?: ?([+-])(\d\d?)(?::?(\d\d))?(?![\d/.-]))?(?: [a-z]{3,4}$)?`;
const COLON_CLOCK = new RegExp(
  String.raw`(?:^|[ t_,-]|(?<=\d{4}):)(?:([ap])m ?)?(\d\d?)[:h](\d\d)(?::(\d\d)(?:[.,:](\d+))?)?(?: ?([ap])\.? ?m\b\.?)?${ZONE}`,
);
/** With points or dashes or no marks at all, a time is only known by its place after a date. */
const OTHER_CLOCK = new RegExp(
  String.raw`(?<=^\d{8}|^\d+[-/.]\d+[-/.]\d+)[ t_;-]()(\d\d?)[.-]?(\d\d)(?:[.-]?(\d\d)[., ]?(\d+)?)?()${ZONE}$`,
);

const PLACE = /(?<=:\d\d(?:\.\d+)?) ([a-z]+\/[a-z_/]+)$/i;
const ASIAN = ASIAN_WORDS.map(([words, plain]) => [new RegExp(words, 'g'), plain] as const);

/** Folded text, with the East Asian words of a date turned into marks. */
function simplify(text: string): string {
  const bare = fold(text)
    .replace(/^'|^="|"$|[\u200b-\u200f]|\([^()]*\)$|\[[^[\]]*\]$/g, '')
    .replace(PLACE, '')
    // kdb+ writes a D between the date and the time, and 0D before a time alone.
    .replace(/(?<=^0|\d[-.]\d\d)d(?=\d\d:)/, ' ')
    .replace(/^0 (?=\d\d:)|\(.\)|星期.|.曜日|.요일/g, '');
  return ASIAN.reduce((simple, [words, plain]) => simple.replace(words, plain), bare)
    .replace(/\s+/g, ' ')
    .trim();
}

function clockOf(parts: RegExpExecArray): Clock | undefined {
  const [, before, hours, minutes, seconds = '0', fraction = '0', after, zone, sign, ahead, extra = '0'] =
    parts;
  const half = before || after;
  if (+hours > (half ? 12 : 24) || +minutes > 59 || +seconds > 60) return undefined;
  const hour = half ? (+hours % 12) + (half === 'p' ? 12 : 0) : +hours;
  const clock = hour * HOUR + +minutes * MINUTE + +seconds * SECOND + +fraction.padEnd(3, '0').slice(0, 3);
  const offset = sign
    ? (sign === '-' ? -1 : 1) * (+ahead * HOUR + +extra * MINUTE)
    : (ZONES.get(zone) ?? NaN) * HOUR;
  return { clock, offset };
}

/** A time of day alone, as `9:30`, `09:30:00.125` or `4:00 PM EST`. */
export function parseClock(text: string): Clock | undefined {
  if (text.length > LONGEST || !text.includes(':')) return undefined;
  const simple = simplify(text);
  const parts = COLON_CLOCK.exec(simple);
  return parts?.[0] === simple ? clockOf(parts) : undefined;
}

type Day = Omit<Stamp, keyof Clock>;

function withMonthName(month: number, [first, second]: string[], monthFirst: boolean): Day | undefined {
  if (second === undefined) {
    const isYear = first?.length === 4 || (first?.length === 2 && monthFirst);
    return isYear ? { fields: [+first, month, 1], orders: YMD, months: 1 } : undefined;
  }
  if (first.length === 4) return { fields: [+first, month, +second], orders: YMD };
  if (second.length === 4 || monthFirst) return { fields: [+second, month, +first], orders: YMD };
  return { fields: [+first, month, +second], orders: MONTH_INSIDE };
}

function inFigures(text: string, numbers: string[]): Day | undefined {
  const [first, second, third] = numbers;
  if (numbers.length === 1) {
    const fields: Stamp['fields'] = [+first.slice(0, 4), +first.slice(4, 6), +first.slice(6)];
    return first.length === 8 ? { fields, orders: YMD } : undefined;
  }
  if (numbers.length === 2) {
    if (!/^(?:\d{4}[-/ ]\d\d?|\d\d?[-/]\d{4})$/.test(text)) return undefined;
    const [year, month] = first.length === 4 ? [first, second] : [second, first];
    return { fields: [+year, +month, 1], orders: YMD, months: 1 };
  }
  // A comma between figures makes a number, not a date.
  if (numbers.length !== 3 || second.length > 2 || /\d,\d/.test(text)) return undefined;
  const fields: Stamp['fields'] = [+first, +second, +third];
  if (first.length > 2) return first.length <= 4 && third.length <= 2 ? { fields, orders: YMD } : undefined;
  if (third.length === 4) return { fields, orders: YEAR_LAST };
  return third.length === 2 ? { fields, orders: DATE_ORDERS } : undefined;
}

function dayOf(text: string): Day | undefined {
  if (/^\d+[-/.]\d+[-/.]\d+$/.test(text)) return inFigures(text, text.split(/\D/));
  const period = /^(\d{4})[- ]?([mq])(\d\d?)$/.exec(text.replace(/^(q\d)[- /]?(\d{4})$/, '$2$1'));
  if (period) {
    const months = period[2] === 'q' ? 3 : 1;
    return { fields: [+period[1], (+period[3] - 1) * months + 1, 1], orders: YMD, months };
  }
  if (/^-|[^\da-zа-я ,./'_-]/.test(text)) return undefined;
  const tokens: string[] = text.match(/\d+|[a-zа-я]+/g) ?? [];
  const numbers = tokens.filter((token) => token < 'a');
  const words = tokens.filter((token) => token >= 'a');
  // The last, because "mar" before another month is a Tuesday.
  const name = words.findLast((word) => monthNames().get(word));
  if (!words.every((word) => word === name || fillerWords().has(word))) return undefined;
  if (name === undefined) return inFigures(text, numbers);
  if (numbers.length > 2 || numbers.some(({ length }) => length === 3 || length > 4)) return undefined;
  return withMonthName(
    monthNames().get(name) ?? NaN,
    numbers,
    tokens.lastIndexOf(name) < tokens.indexOf(numbers[0]),
  );
}

/** The number that the two digits from `at` make. */
function pairAt(text: string, at: number): number {
  return 10 * text.charCodeAt(at) + text.charCodeAt(at + 1) - 11 * 48;
}

/** The UTC midnight of YYYY-MM-DD, which most files use and which needs no `Stamp`. NaN leaves it to `parseStamp`. */
export function parseIsoDay(text: string): number {
  if (!ISO_DAY.test(text)) return NaN;
  const year = 100 * pairAt(text, 0) + pairAt(text, 2);
  return year >= FIRST_YEAR && year < END_YEAR ? utcDate(year, pairAt(text, 5), pairAt(text, 8)) : NaN;
}

function parseIso(text: string): Stamp | undefined {
  const timed = text.length > 10;
  if (timed && (pairAt(text, 11) > 24 || pairAt(text, 14) > 59 || pairAt(text, 17) > 60)) return undefined;
  return {
    fields: [100 * pairAt(text, 0) + pairAt(text, 2), pairAt(text, 5), pairAt(text, 8)],
    orders: YMD,
    clock: timed ? pairAt(text, 11) * HOUR + pairAt(text, 14) * MINUTE + pairAt(text, 17) * SECOND : 0,
    offset: text.length === 20 ? 0 : NaN,
  };
}

/**
 * Takes a written date apart, with its time and zone if it has them. A bare number is no date here,
 * unless it has the eight digits of YYYYMMDD.
 *
 * @example
 * parseStamp('01/05/2012 9:30'); // { fields: [1, 5, 2012], orders: ['dmy', 'mdy'], clock: 34200000, offset: NaN }
 */
export function parseStamp(text: string): Stamp | undefined {
  if (ISO.test(text)) return parseIso(text);
  if (text.length > LONGEST || text.length < 5) return undefined;
  const simple = /^[\d/.-]+$/.test(text) ? text : simplify(text);
  const parts = simple.length > 10 ? (COLON_CLOCK.exec(simple) ?? OTHER_CLOCK.exec(simple)) : null;
  const time = parts ? clockOf(parts) : { clock: 0, offset: NaN };
  const rest = parts
    ? `${simple.slice(0, parts.index)} ${simple.slice(parts.index + parts[0].length)}`
    : simple;
  const day = time && dayOf(rest.trim());
  const place = parts && text.includes('/') ? PLACE.exec(text)?.[1] : undefined;
  return (
    day && { fields: day.fields, orders: day.orders, months: day.months, ...time, ...(place && { place }) }
  );
}

/** Taiwan counts years from 1912 and Thailand from 543 BC, and their exchanges' files do too. */
export function commonEraYear(year: number): number {
  return year >= 100 && year < 200 ? year + 1911 : year >= END_YEAR && year < 2700 ? year - 543 : year;
}

/** The UTC midnight of three fields in an order, or NaN. Years of two digits end at `lastYear`. */
export function dateOf(a: number, b: number, c: number, order: DateOrder, lastYear = 2068): number {
  const written = order === 'ymd' ? a : c;
  const year = written < 100 ? lastYear - ((lastYear - written) % 100) : commonEraYear(written);
  if (!(year >= FIRST_YEAR && year < END_YEAR)) return NaN;
  return order === 'ymd' ? utcDate(year, b, c) : order === 'dmy' ? utcDate(year, b, a) : utcDate(year, a, b);
}

/** The UTC midnights that a written date may mean, under each of `orders` in which it exists. */
export function daysOf(stamp: Stamp | undefined, orders = stamp?.orders ?? []): number[] {
  return stamp ? orders.map((order) => dateOf(...stamp.fields, order)).filter(Number.isFinite) : [];
}

/** Milliseconds in the unit of an epoch, from seconds to nanoseconds, judging by its size. */
export function epochUnit(value: number): number {
  const abs = Math.abs(value);
  return abs < 1e10 ? 1000 : abs < 1e13 ? 1 : abs < 1e16 ? 1e-3 : 1e-6;
}

/** The spreadsheet serial number of 1970-01-01. */
export const SERIAL_EPOCH = 25_569;
/** A serial date with no more than seven decimals cannot show milliseconds. */
const COARSE = 1e7;

/** A spreadsheet's serial date as epoch milliseconds. */
export function fromSerial(serial: number): number {
  const step = Math.round(serial * COARSE) / COARSE === serial ? SECOND : 1;
  return Math.round(((serial - SERIAL_EPOCH) * DAY) / step) * step;
}
