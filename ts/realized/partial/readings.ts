/** How the sources of a partial were read, so that a merge can refuse two that read one source differently. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { quote } from '../../base/text.js';
import type { Feed, TableLayout } from '../../input/ticks/feed.js';
import { isAnonymous } from '../../input/ticks/sources.js';

export const READING = v.object({
  sources: v.array(v.string()),
  width: v.number(),
  header: v.optional(v.array(v.string())),
  /** The columns that were used, counted from 1; and all else that was assumed. Each by its name in a message. */
  columns: v.record(v.string(), v.array(v.number())),
  assumed: v.record(v.string(), v.string()),
});
export type Reading = v.InferOutput<typeof READING>;

function readingOf({ width, header, columns, zone, delay }: TableLayout): Omit<Reading, 'sources'> {
  const { time, sides, stamp, decimal, scale = 1, events } = columns;
  const numbered = (indices: readonly number[]): number[] => [...new Set(indices)].map((at) => at + 1);
  const order = 'written' in stamp ? stamp.written[0] : 'ymd';
  return {
    ...{ width, ...(header && { header }) },
    columns: {
      time: numbered(time),
      price: numbered(sides),
      'kind of event': numbered(events ? [events.column] : []),
    },
    assumed: {
      zone,
      'price scale': String(scale),
      "time to a bar's end": `${delay / 1e6}s`,
      // These two are also what a part gets that shows neither.
      ...(order !== 'ymd' && { 'date order': order }),
      ...(decimal !== '.' && { 'decimal mark': decimal }),
    },
  };
}

/** One for each way of reading, with all the sources that were read so. */
export function joinReadings(readings: Reading[]): Reading[] {
  const joined = new Map<string, [Reading, Set<string>]>();
  for (const reading of readings) {
    const key = JSON.stringify({ ...reading, sources: [] });
    const [, sources] = joined.get(key) ?? [reading, new Set<string>()];
    for (const source of reading.sources) sources.add(source);
    joined.set(key, [reading, sources]);
  }
  return [...joined.values()].map(([reading, sources]) => ({ ...reading, sources: [...sources] }));
}

export function readingsOf(feeds: Feed[]): Reading[] {
  // Jobs that were written for release 0.1 name each part of a file so.
  const sourceOf = (name: string): string => name.replace(/ \(split \d+\)$/, '');
  return joinReadings(
    feeds.flatMap(({ name, layout }) => (layout ? { sources: [sourceOf(name)], ...readingOf(layout) } : [])),
  );
}

/** What two readings disagree on, as a phrase for each; nothing if they need not be of one source. */
function disagreement(a: Reading, b: Reading): [source: string, ...phrases: string[]] | undefined {
  const named = new Set(a.sources.filter((name) => !isAnonymous(name)));
  const shared = b.sources.find((name) => named.has(name));
  const [hasHeaders, isUnnamed] = [
    a.header && b.header,
    [a, b].some(({ sources }) => sources.some(isAnonymous)),
  ];
  const isAlike = hasHeaders ? String(a.header) === String(b.header) : isUnnamed || shared !== undefined;
  if (a.width !== b.width || !isAlike) return undefined;
  const source = shared ?? 'their columns';
  const role = Object.keys(a.columns).find((key) => String(a.columns[key]) !== String(b.columns[key]));
  const names = a.header ?? b.header;
  const nameOf = (column: number): string =>
    names?.[column - 1] ? quote(names[column - 1]) : `column ${column}`;
  if (role)
    return [
      source,
      ...[a, b].map(
        ({ columns }) => `the ${role} from ${columns[role]?.map(nameOf).join(' and ') || 'no column'}`,
      ),
    ];
  // Two files of one layout may well be in different zones.
  const key =
    shared && Object.keys(a.assumed).find((key) => (b.assumed[key] ?? a.assumed[key]) !== a.assumed[key]);
  return key ? [source, ...[a, b].map(({ assumed }) => `the ${key} as ${assumed[key]}`)] : undefined;
}

export function checkReadings(partials: { name: string; readings: Reading[] }[]): void {
  const all = joinReadings(partials.flatMap(({ readings }) => readings));
  const wayOf = ({ columns, assumed }: Reading): string => JSON.stringify([columns, assumed]);
  const partialWith = (reading: Reading): string | undefined =>
    partials.find(({ readings }) => readings.some((own) => wayOf(own) === wayOf(reading)))?.name;
  for (const [at, a] of all.entries()) {
    for (const b of all.slice(at + 1)) {
      const [source, first, second] = disagreement(a, b) ?? [];
      // Within one partial, a single pass has accepted both.
      if (!source || partialWith(a) === partialWith(b)) continue;
      const cause = `The partials read ${source} differently: ${partialWith(a)} took ${first}, and ${partialWith(b)} ${second}.`;
      const remedy =
        "Make them again with the same options, and give each part its file's header or name its columns.";
      throw new VolcastError('AMBIGUOUS_INPUT', `${cause} ${remedy}`);
    }
  }
}
