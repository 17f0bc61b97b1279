/** Putting assets on common rows. Which times become rows never depends on a later one. */
import { VolcastError } from '../../base/errors.js';
import { sum } from '../../base/math.js';
import { inferPeriodsPerYear, isIntraday, medianGap } from '../../series/calendar/calendar.js';
import { pickRows, sliceRows } from '../../series/rows.js';
import { MEASURES, type Rows } from '../../series/series.js';
import { startOfDay } from '../../series/time.js';
import type { Asset, Assets } from './assets.js';

/** An asset has a say in which times are rows until it has been absent from so many in turn. */
export const LONGEST_ABSENCE = 10;
/** The rows in a year are counted on these last ones, since a calendar changes with the assets. */
const RECENT_ROWS = 750;
/** Assets whose usual gaps differ by more than this factor are of different frequencies. */
const WIDEST_GAPS = 3;

/** An asset's own rows, and the panel's row of each. */
export interface Placed extends Omit<Asset, 'stamps'> {
  at: Int32Array;
}

export interface Aligned extends Pick<Rows, 'length' | 'time' | 'units' | 'periodsPerYear' | 'intraday'> {
  assets: Placed[];
  /** For each row, the realized correlations. */
  realized?: (Float64Array | undefined)[];
  /** The times that too few assets have. */
  dropped: number;
}

/** The first index at which `values` are at least `least`. */
function firstFrom(values: ArrayLike<number>, least: number): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < least) low = middle + 1;
    else high = middle;
  }
  return low;
}

function isSame(a: Float64Array, b: Float64Array): boolean {
  for (let row = 0; row < a.length; row++) if (a[row] !== b[row]) return false;
  return a.length === b.length;
}

/** The times that over half of the assets then trading have. At first that is none of them, or with `all` every one.
 * Of `daily` times, one at a weekend must be had by all: coins beside stocks keep the stocks' week. */
function commonTimes(
  stamps: Float64Array[],
  all: boolean,
  daily: boolean,
): { times: Float64Array; dropped: number } {
  if (stamps.every((own) => isSame(own, stamps[0]))) return { times: stamps[0], dropped: 0 };
  const next = stamps.map(() => 0);
  const absences = stamps.map((): number => (all ? 0 : LONGEST_ABSENCE));
  const times: number[] = [];
  for (let dropped = 0; ;) {
    let now = Infinity;
    for (let i = 0; i < stamps.length; i++) if (stamps[i][next[i]] < now) now = stamps[i][next[i]];
    if (now === Infinity) return { times: Float64Array.from(times), dropped };
    let [present, absent] = [0, 0];
    for (let i = 0; i < stamps.length; i++) {
      if (stamps[i][next[i]] === now) {
        [next[i], absences[i]] = [next[i] + 1, 0];
        present++;
      } else if (++absences[i] <= LONGEST_ABSENCE) absent++;
    }
    if (absent === 0 || (present > absent && !(daily && new Date(now).getUTCDay() % 6 === 0)))
      times.push(now);
    else dropped++;
  }
}

/** What an asset did at a time that is no row goes into its next row. */
function place({ stamps, ...asset }: Asset, times: Float64Array): Placed {
  if (isSame(stamps, times)) {
    const every = new Int32Array(times.length);
    for (let row = 0; row < every.length; row++) every[row] = row;
    return { ...asset, at: every };
  }
  const [kept, at]: number[][] = [[], []];
  for (let row = 0, next = 0; row < stamps.length; row++) {
    while (times[next] < stamps[row]) next++;
    if (times[next] !== stamps[row]) continue;
    kept.push(row);
    at.push(next);
  }
  if (kept.length === stamps.length) return { ...asset, at: Int32Array.from(at) };
  const rows = pickRows(asset.rows, kept);
  for (const name of ['returns', ...MEASURES] as const) {
    const all = asset.rows[name];
    rows[name] &&= rows[name].map((_, i) =>
      sum((all as Float64Array).subarray((kept[i - 1] ?? -1) + 1, kept[i] + 1)),
    );
  }
  return { ...asset, rows, at: Int32Array.from(at) };
}

function checkFrequencies(assets: Asset[]): void {
  const gaps = assets.flatMap(({ name, rows: { time } }) =>
    time && time.length > 5 ? [{ name, gap: medianGap(time) }] : [],
  );
  gaps.sort((a, b) => a.gap - b.gap);
  const [fast, slow] = [gaps[0], gaps[gaps.length - 1]];
  if (!fast || slow.gap <= WIDEST_GAPS * fast.gap) return;
  const cause = `${fast.name} has about ${Math.round(slow.gap / fast.gap)} rows for each of ${slow.name}.`;
  throw new VolcastError('INVALID_DATA', `${cause} Give every asset at one frequency.`);
}

/** `known` is for rows that follow a model's: every asset is then trading, and the frequency is settled. */
export function align(
  { assets: given, dated, units, realized }: Assets,
  periodsPerYear?: number,
  known?: Pick<Rows, 'intraday'>,
): Aligned {
  if (!known) checkFrequencies(given);
  const intraday = known?.intraday ?? given.some(({ rows }) => rows.time && isIntraday(rows.time));
  // Markets close at different hours of one date.
  const assets =
    dated && !intraday ? given.map((asset) => ({ ...asset, stamps: asset.stamps.map(startOfDay) })) : given;
  const { times, dropped } = commonTimes(
    assets.map(({ stamps }) => stamps),
    !!known,
    dated && !intraday,
  );
  const time = dated ? times : undefined;
  const yearly = periodsPerYear ?? inferPeriodsPerYear(intraday ? time : time?.subarray(-RECENT_ROWS), []);
  return {
    assets: assets
      .map((asset) => place(asset, times))
      .map((own) => ({ ...own, rows: { ...own.rows, periodsPerYear: yearly, intraday } })),
    length: times.length,
    time,
    units,
    periodsPerYear: yearly,
    intraday,
    realized: realized && Array.from(times, (stamp) => realized.get(stamp)),
    dropped,
  };
}

/** Rows `start` up to `end`. */
export function sliceAligned(panel: Aligned, start: number, end = panel.length): Aligned {
  const assets = panel.assets.map((asset) => {
    const [from, to] = [firstFrom(asset.at, start), firstFrom(asset.at, end)];
    return {
      ...asset,
      rows: sliceRows(asset.rows, from, to),
      at: asset.at.slice(from, to).map((row) => row - start),
    };
  });
  const { time, realized } = panel;
  return {
    ...panel,
    assets,
    length: end - start,
    time: time?.subarray(start, end),
    realized: realized?.slice(start, end),
  };
}

/** The assets at `places` alone. */
export function keepAssets(panel: Aligned, places: number[]): Aligned {
  const size = panel.assets.length;
  if (places.length === size && places.every((place, i) => place === i)) return panel;
  const among = (matrix?: Float64Array): Float64Array | undefined =>
    matrix && Float64Array.from(places.flatMap((i) => places.map((j) => matrix[i * size + j])));
  return { ...panel, assets: places.map((i) => panel.assets[i]), realized: panel.realized?.map(among) };
}
