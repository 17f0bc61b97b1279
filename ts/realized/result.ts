/** From measured periods to the result, with its notes. */
import { VolcastError } from '../base/errors.js';
import { mean } from '../base/math.js';
import { plural } from '../base/text.js';
import type { Core } from '../engine/operations.js';
import { foldStubs, type Values } from '../input/prices/stubs.js';
import { MEASURES, type Series } from '../series/series.js';
import { DAY, formatTime } from '../series/time.js';
import { type Counts, MILLISECOND, type Part, type Piece, SKIPPED, type Tick } from '../input/ticks/core.js';
import type { Description } from './description.js';
import { microseconds } from '../input/ticks/options.js';
import { type Settings, signatureSteps } from './options.js';
import type { Realized, RealizedPeriod, TickInput } from './rows.js';

const REASONS: Record<keyof TickInput['reasons'], [noun: string, rest: string]> = {
  noPrice: ['line', ' with no price'],
  nonPositive: ['tick', ' with a zero or negative price'],
  crossed: ['crossed quote', ''],
  spikes: ['lone spike', ' (`spike: 0` keeps them)'],
  outsideSession: ['tick', ' outside the session'],
  otherSymbols: ['tick', ' of other symbols'],
  otherEvents: ['other event', ''],
  headers: ['repeated header', ''],
};
/** A Sunday with less coverage than this is the few hours after FX opens. */
const STUB = 0.25;
const [SUNDAY, SATURDAY] = [0, 6];

/** A mid has a rounding error in its last digit, which no quote had. */
const tidy = (price: number): number => Number(price.toPrecision(15));

function pointOf([time, price]: Tick): TickInput['first'] {
  const milliseconds = Math.floor(time / MILLISECOND);
  const finer = time - MILLISECOND * milliseconds;
  const exact = new Date(milliseconds).toISOString().replace('Z', `${String(finer).padStart(3, '0')}Z`);
  return { time: finer === 0 ? formatTime(milliseconds, true) : exact, price: tidy(price) };
}

function periodOf(
  { start, ticks, high, low, first, last }: Part,
  row: Core.Row,
  daily: boolean,
): RealizedPeriod {
  const { rv, bv, medrv, rsv_down, rsv_up, rq, rk, jump, samples } = row.measures;
  return {
    time: daily ? formatTime(row.date * DAY, false) : formatTime(start / MILLISECOND, true),
    open: tidy(first[1]),
    high: tidy(high),
    low: tidy(low),
    close: tidy(last[1]),
    ticks,
    coverage: row.coverage,
    rv,
    rv_sub: row.subsampled,
    bv,
    medrv,
    rsv_down,
    rsv_up,
    rq,
    rk,
    jump,
    overnight: row.overnight,
    samples,
  };
}

function countNotes(counts: Counts): string[] {
  const dropped = SKIPPED.filter((reason) => counts[reason] > 0).map(
    (reason) => plural(counts[reason], REASONS[reason][0]) + REASONS[reason][1],
  );
  return [
    ...(dropped.length > 0 ? [`Left out: ${dropped.join('; ')}.`] : []),
    ...(counts.outOfOrder > 0
      ? [`Time went back a little at ${plural(counts.outOfOrder, 'tick')}, which were put in order.`]
      : []),
  ];
}

function stubNotes(periods: RealizedPeriod[]): string[] {
  const on = (day: number): RealizedPeriod[] =>
    periods.filter(({ time }) => new Date(time).getUTCDay() === day);
  const isFx = periods.length > 1 && on(SATURDAY).length === 0 && on(SUNDAY).length > 0;
  if (!isFx || on(SUNDAY).some(({ coverage }) => coverage >= STUB)) return [];
  return [
    'Each Sunday is a stub of a few hours. For whole FX days, give `tz: America/New_York` `dayEnd: 17:00`.',
  ];
}

/** As when the CSV is read, a stub of a day is folded into the next. */
function seriesOf(periods: RealizedPeriod[], daily: boolean): Series {
  const column = (name: Exclude<keyof RealizedPeriod, 'time'>): Float64Array =>
    Float64Array.from(periods, (period) => period[name] ?? NaN);
  const values: Values = { prices: column('close') };
  for (const name of ['open', 'high', 'low', ...MEASURES] as const) values[name] = column(name);
  const kept = daily ? [...foldStubs(values, column('coverage'), [])] : [...periods.keys()];
  const columns = Object.entries(values).map(([name, all]) => [
    name,
    Float64Array.from(kept, (at) => all[at]),
  ]);
  return { time: kept.map((at) => periods[at].time), ...Object.fromEntries(columns), units: 'decimal' };
}

export function resultOf(
  { parts, counts }: Piece,
  settings: Settings,
  about: Description,
  name: string,
  found: string[],
): Realized {
  const { outOfOrder, ...reasons } = counts;
  const notes = [...found, ...countNotes(counts)];
  if (parts.length === 0) {
    const remedy = countNotes(counts)[0] ?? 'Give a file of trades, quotes or bars.';
    throw new VolcastError('TOO_FEW_ROWS', `${name} has no ticks that can be used. ${remedy}`);
  }
  const daily = microseconds(settings.period) === MILLISECOND * DAY;
  const rows = parts.map(({ row }) => row as Core.Row);
  const periods = parts.map((part, at) => periodOf(part, rows[at], daily));
  if (daily && settings.dayEnd === '24:00' && !settings.session) notes.push(...stubNotes(periods));
  const input: TickInput = {
    ticks: parts.reduce((sum, { ticks }) => sum + ticks, 0),
    priceKind: 'trade',
    ...about,
    first: pointOf(parts[0].first),
    last: pointOf(parts[parts.length - 1].last),
    skipped: SKIPPED.reduce((sum, reason) => sum + reasons[reason], 0),
    reasons,
    outOfOrder,
    notes,
  };
  const signature = signatureSteps(settings).map((sample, at) => ({
    sample,
    rv: mean(rows.map((row) => row.signature[at])),
  }));
  return { input, periods, ...(settings.signature && { signature }), series: seriesOf(periods, daily) };
}
