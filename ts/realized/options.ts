/** The options of `realized`, and the rules that they make for the core. */
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { type Checked, flag, type Input, numberWhere, text } from '../base/options.js';
import { RUN_OPTIONS } from '../engine/context.js';
import { EVERY_SYMBOL } from '../input/dialect.js';
import { duration, microseconds, textWhere, TICK_OPTIONS } from '../input/ticks/options.js';
import { DAY, MINUTE, SECOND } from '../series/time.js';
import { MILLISECOND, type Rules } from '../input/ticks/core.js';
import { zoneNamed } from '../input/ticks/zone.js';

/** In microseconds, as every length here. */
const WHOLE_DAY = DAY * MILLISECOND;
const CLOCK = String.raw`(?:(?:[01]?\d|2[0-3]):[0-5]\d|24:00)`;
/** The steps of the signature table. */
const SIGNATURE = ['tick', '1s', '5s', '15s', '30s', '1m', '2m', '5m', '10m', '15m', '30m', '1h'];

/** What decides the rows. A partial keeps these, and they must agree between partials. */
export const SETTINGS = {
  /** The step of the grid, from `10ms` up, or `tick`. */
  sample: v.optional(
    textWhere(
      (value) => value === 'tick' || microseconds(value) >= 10 * MILLISECOND,
      'tick, or a duration from 10ms up, such as 5m',
    ),
  ),
  /** The length of a row. */
  period: v.optional(
    textWhere(
      (value) => microseconds(value) >= SECOND * MILLISECOND && WHOLE_DAY % microseconds(value) === 0,
      '1d, or a duration from 1s up that divides a day, such as 1h',
    ),
  ),
  /** The zone of days and sessions. */
  tz: v.optional(text),
  dayEnd: v.optional(
    textWhere((value) => new RegExp(`^${CLOCK}$`).test(value), 'a time of day, such as 17:00'),
  ),
  /** Trading hours, as `09:30-16:00` or `09:00-11:30,12:30-15:30`. */
  session: v.optional(
    textWhere(
      (value) => value.split(',').every((part) => new RegExp(`^${CLOCK}-${CLOCK}$`).test(part)),
      'trading hours, such as 09:30-16:00',
    ),
  ),
  /** A longer silence is a closure. */
  maxGap: v.optional(duration('10ms', '3650d', '4h')),
  /** How far a tick may lie behind an earlier line. */
  maxDisorder: v.optional(duration('0s', '3650d', '1m')),
  /** The least relative move that can be a lone spike; 0 keeps every spike. */
  spike: v.optional(numberWhere((value) => value >= 0 && value < Infinity, 'a share such as 0.02, or 0')),
  /** Also give mean RV at a range of sampling steps. */
  signature: v.optional(flag),
  /** Also give the realized covariances of all symbols. */
  covariance: v.optional(flag),
};

export const OPTIONS = {
  ...SETTINGS,
  ...RUN_OPTIONS,
  ...TICK_OPTIONS,
  /** The name of a source that has none, for messages and for a .bi5. */
  name: v.optional(text),
  /** Give a summary that can be merged, in place of rows. */
  partial: v.optional(flag),
  /** The sources are such summaries. */
  merge: v.optional(flag),
};

/** The options of `realized`: the flags of `volcast realized`, in camel case. */
export type RealizedOptions = Input<typeof OPTIONS>;
export type Options = Checked<typeof OPTIONS>;
export type Settings = Required<Omit<Checked<typeof SETTINGS>, 'session' | 'covariance'>> & {
  session?: string;
  covariance?: true;
};

function sinceMidnight(clock: string): number {
  const [hours, minutes] = clock.split(':').map(Number);
  return (60 * hours + minutes) * MINUTE * MILLISECOND;
}

/** Fills in the defaults. A day ends at midnight, or with its session if that runs across midnight. */
export function settingsOf(given: Checked<typeof SETTINGS>): Settings {
  const { sample = '5m', period = '1d', tz = 'UTC', session, maxGap = '4h', maxDisorder = '1m' } = given;
  const edges = session?.split(/[-,]/) ?? [];
  const overnight = edges.map(sinceMidnight).some((edge, at, all) => edge <= all[at - 1]);
  const { dayEnd = (overnight && edges.at(-1)) || '24:00', spike = 0.02, signature = false } = given;
  return {
    sample,
    period,
    tz,
    dayEnd,
    ...(session && { session }),
    maxGap,
    maxDisorder,
    spike,
    signature,
    ...(given.covariance && { covariance: true }),
  };
}

/** Covariances need every symbol. */
export function symbolOf({ symbol, covariance }: Options): string | undefined {
  if (!covariance || (symbol ?? EVERY_SYMBOL) === EVERY_SYMBOL) return covariance ? EVERY_SYMBOL : symbol;
  throw new VolcastError(
    'INVALID_OPTION',
    'One symbol has no covariances. Give `symbol: all`, or leave `covariance` out.',
  );
}

function sessionsOf({ session, dayEnd }: Settings): [number, number][] {
  const sinceDayStart = (clock: string): number =>
    (sinceMidnight(clock) - sinceMidnight(dayEnd) + WHOLE_DAY) % WHOLE_DAY;
  const sessions = (session?.split(',') ?? [])
    .map((hours) => hours.split('-').map(sinceDayStart))
    .map(([open, close]): [number, number] => [open, close || WHOLE_DAY])
    .sort((a, b) => a[0] - b[0]);
  if (sessions.flat().some((edge, at, all) => edge <= all[at - 1])) {
    const cause = `The session ${session} overlaps itself, or the end of the day at ${dayEnd}.`;
    throw new VolcastError('INVALID_OPTION', `${cause} Change \`session\` or \`dayEnd\`.`);
  }
  return sessions;
}

/** The steps of the signature table that fit into a period. */
export function signatureSteps({ signature, period }: Settings): string[] {
  return signature ? SIGNATURE.filter((step) => microseconds(step) <= microseconds(period)) : [];
}

export async function rulesOf(settings: Settings): Promise<Rules> {
  const [sample, period] = [microseconds(settings.sample), microseconds(settings.period)];
  if (sample > period) {
    const cause = `A sample of ${settings.sample} is longer than the period of ${settings.period}.`;
    throw new VolcastError('INVALID_OPTION', `${cause} Give a shorter \`sample\`.`);
  }
  // A closure within one step of the grid would give a symbol two returns there.
  if (settings.covariance && !(sample > 0 && sample <= microseconds(settings.maxGap))) {
    const remedy = 'Give a `sample` such as 5m, and no shorter a `maxGap`.';
    throw new VolcastError('INVALID_OPTION', `Covariances need a grid that all symbols share. ${remedy}`);
  }
  // A day is named after the date on which most of it falls.
  const end = sinceMidnight(settings.dayEnd);
  const calendar = {
    zone: await zoneNamed(settings.tz, '`tz`'),
    dayStart: end < WHOLE_DAY / 2 ? end : end - WHOLE_DAY,
    period: period % WHOLE_DAY,
    sessions: sessionsOf(settings),
  };
  return {
    calendar,
    sample,
    maxGap: microseconds(settings.maxGap),
    maxDisorder: microseconds(settings.maxDisorder),
    spike: settings.spike || null,
    signature: signatureSteps(settings).map(microseconds),
    covariance: !!settings.covariance,
  };
}
