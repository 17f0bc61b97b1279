/** The options that say how ticks are read. */
import * as v from 'valibot';
import { type Checked, oneOf, positive, type Schema, text } from '../../base/options.js';
import type { Context } from '../../engine/context.js';
import { DAY, HOUR, MINUTE, parseTime, SECOND } from '../../series/time.js';
import { DIALECT_OPTIONS } from '../dialect.js';
import { MILLISECOND } from './core.js';

const UNITS: Record<string, number> = { ms: 1, s: SECOND, m: MINUTE, min: MINUTE, h: HOUR, d: DAY };
/** Digits after the seconds. */
export const EPOCH_UNITS = { s: 0, ms: 3, us: 6, ns: 9 } as const;

/** The microseconds in a duration such as `5m`; 0 for `tick`, and NaN for anything else. */
export function microseconds(duration: string): number {
  const [, amount, unit] = /^(\d+(?:\.\d+)?)(ms|s|m|min|h|d)$/.exec(duration) ?? [];
  return duration === 'tick' ? 0 : MILLISECOND * Math.round(+amount * UNITS[unit]);
}

export function textWhere(test: (value: string) => boolean, expected: string): Schema<string> {
  return v.custom<string>((value) => typeof value === 'string' && test(value), expected);
}

export function duration(least: string, most: string, example: string): Schema<string> {
  const fits = (length: number): boolean => length >= microseconds(least) && length <= microseconds(most);
  return textWhere(
    (value) => fits(microseconds(value)),
    `a duration from ${least} to ${most}, such as ${example}`,
  );
}

/** A name, or a number that counts from 1. */
const column = v.optional(v.pipe(v.union([text, positive], 'a name or a number'), v.transform(String)));

export const TICK_OPTIONS = {
  /** The zone of stamps that name none. */
  inputTz: v.optional(text),
  ...DIALECT_OPTIONS,
  separator: v.optional(
    textWhere((value) => /^(?:tab|[^\w"\n\u0080-\uffff])$/.test(value), 'one mark, or tab'),
  ),
  /** Two, with a comma between, where the date and the time of day stand apart. */
  timeColumn: column,
  priceColumn: column,
  bidColumn: column,
  askColumn: column,
  symbolColumn: column,
  epochUnit: v.optional(oneOf(['s', 'ms', 'us', 'ns'])),
  /** The length of a bar. */
  bar: v.optional(duration('1ms', '1d', '1m')),
  /** The end of a bar that its stamp gives. */
  barStamp: v.optional(oneOf(['start', 'end'])),
  /** The day of ticks that have only a time of day. */
  date: v.optional(
    textWhere(
      (value) => /^\d{4}-\d\d-\d\d$/.test(value) && !Number.isNaN(parseTime(value)),
      'a date such as 2019-02-04',
    ),
  ),
  /** When a .bi5 file starts, in ISO 8601. */
  hour: v.optional(text),
  /** The points in one unit of price, in a .bi5 file or one of order events. */
  priceScale: v.optional(positive),
};

export interface Options extends Checked<typeof TICK_OPTIONS>, Context {
  /** The settings that the length of a bar is checked against. */
  sample: string;
  maxGap: string;
  /** What was assumed or passed over so far. */
  notes: Set<string>;
  /** Set where even a large file must be searched for line breaks in quotes. */
  searchesQuotes?: boolean;
  /** Set once lines of bids and asks have turned out to have other events among them. */
  hasLaterTrades?: boolean;
}
