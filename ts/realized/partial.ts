/** Partials: summaries of some of the ticks, as JSON. Every later release must open format 1. */
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { checkOptions } from '../base/options.js';
import { containerOf } from '../input/formats/signature.js';
import { gunzipped } from '../input/formats/gzip.js';
import { refusal } from '../input/log.js';
import { COUNTS, type Piece } from '../input/ticks/core.js';
import type { Description } from './description.js';
import { type Bytes, peek, readWhole } from '../input/formats/bytes.js';
import { PRICE_KINDS } from '../input/ticks/feed.js';
import type { Opened } from '../input/ticks/sources.js';
import { type Options, SETTINGS, type Settings, settingsOf, signatureSteps } from './options.js';

const FORMAT = 'volcast-ticks';
const FORMAT_VERSION = 1;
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

/** Times and prices in turn. Checked by hand, because there may be millions. */
const POINTS = v.custom<number[]>(
  (list) =>
    Array.isArray(list) &&
    list.length > 0 &&
    list.length % 2 === 0 &&
    list.every((value, at) =>
      at % 2 === 0 ? Number.isSafeInteger(value) : Number.isFinite(value) && value > 0,
    ),
);

const PARTIAL = v.object({
  format: v.literal(FORMAT),
  formatVersion: v.literal(FORMAT_VERSION),
  settings: v.custom<Settings>((value) => typeof value === 'object' && value !== null),
  priceKind: v.optional(v.picklist(PRICE_KINDS)),
  symbol: v.optional(v.string()),
  notes: v.array(v.string()),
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
        points: v.optional(POINTS),
      }),
      v.check(({ row, points }) => (row === undefined) !== (points === undefined)),
    ),
  ),
});

/** A summary of some ticks, which `merge` joins with others. It is plain JSON. */
export type TickPartial = v.InferOutput<typeof PARTIAL>;

interface OpenPartial extends Description {
  name: string;
  settings: Settings;
  notes: string[];
  piece: Piece;
}

export function toPartial(
  { parts, ...piece }: Piece,
  settings: Settings,
  about: Description,
  notes: string[],
): TickPartial {
  const periods = parts.map(({ points, ...part }) => ({
    ...part,
    ...(points && { points: Array.from(new Float64Array(points.slice().buffer)) }),
  }));
  return { format: FORMAT, formatVersion: FORMAT_VERSION, settings, ...about, notes, ...piece, periods };
}

function damaged(name: string, where: string): VolcastError {
  return refusal(
    'INVALID_DATA',
    { name },
    `is not a whole partial (${where}). Make it again with \`partial\`.`,
  );
}

function openPartial(name: string, value: unknown): OpenPartial {
  const { format, formatVersion } = Object(value);
  if (format === FORMAT && formatVersion > FORMAT_VERSION) {
    const cause = `${name} is a partial of format ${Number(formatVersion)}, and this release reads ${FORMAT_VERSION}.`;
    throw new VolcastError('INVALID_DATA', `${cause} Update volcast.`);
  }
  const result = v.safeParse(PARTIAL, value, { abortEarly: true });
  if (!result.success) throw damaged(name, `at ${v.getDotPath(result.issues[0]) ?? 'its start'}`);
  const { priceKind, symbol, notes, counts, head, earliest, carry, periods } = result.output;
  const settings = settingsOf(checkOptions(name, SETTINGS, result.output.settings, true));
  const steps = signatureSteps(settings).length;
  const unfit = periods.findIndex(
    ({ start, row }, at) => start <= periods[at - 1]?.start || (row && row.signature.length !== steps),
  );
  if (unfit >= 0) throw damaged(name, `at periods.${unfit}`);
  if (carry.judged > carry.recent.length || (carry.settled && carry.latest === null))
    throw damaged(name, 'at carry');
  const parts = periods.map(({ points, ...part }) => ({
    ...part,
    points: points && new Uint8Array(Float64Array.from(points).buffer),
  }));
  return { name, settings, priceKind, symbol, notes, piece: { head, parts, counts, earliest, carry } };
}

/** The partials in a text: one document, or one to a line. */
async function partialsIn(source: Bytes): Promise<OpenPartial[]> {
  const bytes = containerOf(await peek(source, 2)) === 'gzip' ? gunzipped(source) : source;
  const { name } = bytes;
  if (!/^\s*(?:\{|$)/.test(new TextDecoder().decode((await peek(bytes, 1)).slice(0, 100))))
    throw damaged(name, 'it is not JSON');
  const content = await readWhole(bytes, 'is larger than', 'Give each partial a file of its own.');
  const documents = new TextDecoder().decode(content).split(/\n(?=\{)/);
  return documents.map((text, at) => {
    const place = documents.length > 1 ? `${name} line ${at + 1}` : name;
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      throw damaged(place, 'its JSON is cut short or broken');
    }
    return openPartial(place, value);
  });
}

function startOf({ piece }: OpenPartial): number {
  return piece.head[0]?.[1] ?? -Number.MAX_VALUE;
}

/** Opens partials, puts them in the order of time, and checks that they and the options agree. */
export async function openPartials(sources: Opened[], options: Options): Promise<OpenPartial[]> {
  const opened: OpenPartial[][] = [];
  for (const source of sources)
    opened.push(
      'object' in source ? [openPartial(source.name, source.object)] : await partialsIn(source.bytes),
    );
  const partials = opened.flat().sort((a, b) => startOf(a) - startOf(b));
  if (partials.length === 0)
    throw new VolcastError('INVALID_OPTION', 'There is nothing to merge. Give some partials.');
  for (const key of Object.keys(SETTINGS) as (keyof Settings)[]) {
    const wanted = options[key] ?? partials[0].settings[key];
    const odd = partials.find(({ settings }) => settings[key] !== wanted);
    if (!odd) continue;
    const cause = `${odd.name} was made with ${key} ${odd.settings[key] ?? 'unset'}, not ${wanted ?? 'unset'}.`;
    throw new VolcastError(
      'INVALID_OPTION',
      `${cause} Make all partials with the same options; merging needs none.`,
    );
  }
  return partials;
}
