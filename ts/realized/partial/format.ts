/** Partials: summaries of some of the ticks, as JSON. Every later release must open formats 1 and 2. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { checkOptions } from '../../base/options.js';
import { refusal } from '../../input/log.js';
import { addCounts, COUNTS, doublesOf, noCounts, type Piece, type Tick } from '../../input/ticks/core.js';
import { PRICE_KINDS } from '../../input/ticks/feed.js';
import { SETTINGS, type Settings, settingsOf, signatureSteps } from '../options.js';
import type { Summed } from '../sum-ticks.js';
import { SOLE } from '../summary.js';
import { READING } from './readings.js';

const FORMAT = 'volcast-ticks';
/** A partial of one series has the first format. The second adds `symbols`, and leaves its own series empty. */
const [ONE_SERIES, MANY_SYMBOLS] = [1, 2] as const;
/** The doubles of a raw record. */
const RECORD_LENGTH = 6;
/** What a scanner carries: 25 ticks on each side of the one that it judges. */
const CARRIED = 50;

const number = v.pipe(v.number(), v.finite());
const whole = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
/** Microseconds since 1970. */
const time = v.pipe(v.number(), v.safeInteger());
const price = v.pipe(number, v.gtValue(0));
const tick = v.strictTuple([time, price]);
const numbers = <const Names extends readonly string[]>(names: Names): Record<Names[number], typeof number> =>
  v.entriesFromList(names as Names & [string], number);

const ROW = v.object({
  ...numbers(['coverage', 'overnight', 'subsampled']),
  date: v.pipe(v.number(), v.integer(), v.minValue(-1e5), v.maxValue(1e5)),
  measures: v.object({
    ...numbers(['samples', 'rv', 'bv', 'rsv_down', 'rsv_up', 'rq', 'rk']),
    ...v.entriesFromList(['medrv', 'jump'], v.nullable(number)),
  }),
  signature: v.array(number),
});

/** Times and values in turn. Checked by hand, because there may be millions. */
function pairs(least: number, isValue: (value: number) => boolean): v.GenericSchema<number[]> {
  return v.custom<number[]>(
    (list) =>
      Array.isArray(list) &&
      list.length >= 2 * least &&
      list.length % 2 === 0 &&
      list.every((value, at) =>
        at % 2 === 0 ? Number.isSafeInteger(value) : Number.isFinite(value) && isValue(value),
      ),
  );
}

const SERIES = v.object({
  counts: v.object({ ...v.entriesFromList(COUNTS, whole), otherEvents: v.optional(whole, 0) }),
  /** The first records, which cannot be cleaned without those before them. */
  head: v.array(v.strictTuple([whole, time, time, v.nullable(number), v.nullable(number), v.boolean()])),
  earliest: v.nullable(v.strictTuple([whole, time])),
  /** The state after the last record. */
  carry: v.object({
    settled: v.boolean(),
    ...v.entriesFromList(['bid', 'ask'], v.nullable(price)),
    ...v.entriesFromList(['previous', 'latest'], v.nullable(time)),
    recent: v.pipe(v.array(tick), v.maxLength(CARRIED)),
    judged: v.pipe(whole, v.maxValue(CARRIED / 2)),
  }),
  /** Each has its row, or if ticks outside the partial may yet change it, its sampled ticks. */
  periods: v.array(
    v.pipe(
      v.object({
        start: time,
        ticks: whole,
        high: price,
        low: price,
        first: tick,
        last: tick,
        row: v.optional(ROW),
        points: v.optional(pairs(1, (value) => value > 0)),
        /** Beside a row, for covariances: the ends of the grid's intervals, and their returns. */
        returns: v.optional(pairs(0, () => true)),
      }),
      v.check(({ row, points }) => (row === undefined) !== (points === undefined)),
    ),
  ),
});

type SeriesPartial = v.InferOutput<typeof SERIES>;

const PARTIAL = v.object({
  format: v.literal(FORMAT),
  formatVersion: v.picklist([ONE_SERIES, MANY_SYMBOLS]),
  settings: v.custom<Settings>((value) => typeof value === 'object' && value !== null),
  priceKind: v.optional(v.picklist(PRICE_KINDS)),
  symbol: v.optional(v.string()),
  notes: v.array(v.string()),
  readings: v.optional(v.array(READING)),
  ...SERIES.entries,
  symbols: v.optional(v.array(v.object({ symbol: v.pipe(v.string(), v.nonEmpty()), ...SERIES.entries }))),
});

/** A summary of some ticks, which `merge` joins with others. It is plain JSON. */
export type TickPartial = v.InferOutput<typeof PARTIAL>;

export interface OpenPartial extends Summed {
  name: string;
  /** The time of its first record. */
  start: number;
}

const toBytes = (doubles: number[]): Uint8Array => new Uint8Array(Float64Array.from(doubles).buffer);

function inRuns(bytes: Uint8Array, length: number): number[][] {
  const doubles = doublesOf(bytes);
  return Array.from({ length: doubles.length / length }, (_, at) => [
    ...doubles.subarray(at * length, (at + 1) * length),
  ]);
}

function toSeries({ head, parts, counts, earliest, carry }: Piece): SeriesPartial {
  const side = (value: number): number | null => (Number.isNaN(value) ? null : value);
  return {
    head: inRuns(head, RECORD_LENGTH).map(([line, earlier, later, bid, ask, bar]) => [
      line,
      earlier,
      later,
      side(bid),
      side(ask),
      bar > 0,
    ]),
    counts,
    earliest,
    carry: { ...carry, recent: inRuns(carry.recent, 2) as Tick[] },
    periods: parts.map(({ points, returns, ...part }) => ({
      ...part,
      ...(points && { points: Array.from(doublesOf(points)) }),
      ...(returns && { returns: Array.from(doublesOf(returns)) }),
    })),
  };
}

export function toPartial({
  pieces,
  counts,
  settings,
  about,
  bySymbol,
  notes,
  readings,
}: Summed): TickPartial {
  const common = { settings, ...about, notes, readings };
  const sole = pieces.get(SOLE);
  if (sole && !bySymbol)
    return {
      format: FORMAT,
      formatVersion: ONE_SERIES,
      ...common,
      ...toSeries(sole),
      counts: addCounts({ ...counts }, sole.counts),
    };
  const carry = { settled: false, bid: null, ask: null, previous: null, latest: null, recent: [], judged: 0 };
  const symbols = [...pieces].map(([symbol, piece]) => ({ symbol, ...toSeries(piece) }));
  return {
    format: FORMAT,
    formatVersion: MANY_SYMBOLS,
    ...common,
    head: [],
    counts,
    earliest: null,
    carry,
    periods: [],
    symbols,
  };
}

export function damaged(name: string, where: string): VolcastError {
  return refusal(
    'INVALID_DATA',
    { name },
    `is not a whole partial (${where}). Make it again with \`partial\`.`,
  );
}

/** `refuse` is told where it is damaged. */
function toPiece(
  { head, counts, earliest, carry, periods }: SeriesPartial,
  settings: Settings,
  refuse: (where: string) => never,
): Piece {
  const steps = signatureSteps(settings).length;
  const unfit = periods.findIndex(
    ({ start, row, returns }, at) =>
      start <= periods[at - 1]?.start ||
      (row && (row.signature.length !== steps || !returns !== !settings.covariance)),
  );
  if (unfit >= 0) refuse(`periods.${unfit}`);
  if (carry.judged > carry.recent.length || (carry.settled && carry.latest === null)) refuse('carry');
  return {
    head: toBytes(head.flatMap((record) => record.map((field) => Number(field ?? NaN)))),
    parts: periods.map(({ points, returns, ...part }) => ({
      ...part,
      points: points && toBytes(points),
      returns: returns && toBytes(returns),
    })),
    counts,
    earliest,
    carry: { ...carry, recent: toBytes(carry.recent.flat()) },
  };
}

export function openPartial(name: string, value: unknown): OpenPartial {
  const { format, formatVersion, symbols: listed } = Object(value);
  if (format === FORMAT && formatVersion > (listed ? MANY_SYMBOLS : ONE_SERIES)) {
    const cause = `${name} is a partial of format ${Number(formatVersion)}, in a form that this release does not read.`;
    throw new VolcastError('INVALID_DATA', `${cause} Update volcast.`);
  }
  const refuse = (where: string): never => {
    throw damaged(name, `at ${where}`);
  };
  const result = v.safeParse(PARTIAL, value, { abortEarly: true });
  const partial = result.success ? result.output : refuse(v.getDotPath(result.issues[0]) ?? 'its start');
  const { priceKind, symbol, notes, readings = [], symbols } = partial;
  const settings = settingsOf(checkOptions(name, SETTINGS, partial.settings, true));
  const all = symbols ?? [{ ...partial, symbol: SOLE }];
  const pieces = new Map(
    all.map((series, at) => [
      series.symbol,
      toPiece(series, settings, (where) => refuse(symbols ? `symbols.${at}.${where}` : where)),
    ]),
  );
  if (pieces.size < all.length || (formatVersion === MANY_SYMBOLS) !== !!symbols) refuse('symbols');
  return {
    ...{ name, settings, notes, readings, pieces, about: { priceKind, symbol }, bySymbol: !!symbols },
    counts: symbols ? partial.counts : noCounts(),
    start: all.reduce((least, { head }) => Math.min(least, head[0]?.[1] ?? least), Number.MAX_VALUE),
  };
}
