/** From measured periods to the result, with its notes. */
import { VolcastError } from '../base/errors.js';
import { mean } from '../base/math.js';
import { listNames, plural } from '../base/text.js';
import type { Context } from '../engine/context.js';
import { keyOf } from '../input/cells/names.js';
import { foldStubs, type Values } from '../input/prices/stubs.js';
import { MEASURES, type Series } from '../series/series.js';
import { DAY, formatTime } from '../series/time.js';
import {
  addCounts,
  type Counts,
  MILLISECOND,
  type Part,
  type Row,
  SKIPPED,
  type Tick,
} from '../input/ticks/core.js';
import type { Description } from './description.js';
import { microseconds } from '../input/ticks/options.js';
import { type Settings, signatureSteps } from './options.js';
import type { Realized, RealizedPeriod, RealizedSymbol, TickInput } from './rows.js';
import type { Summed } from './sum-ticks.js';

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

function timeOf({ start, row }: Part, daily: boolean): string {
  return daily ? formatTime((row as Row).date * DAY, false) : formatTime(start / MILLISECOND, true);
}

export function periodOf(part: Part, daily: boolean, symbol?: string): RealizedPeriod {
  const [{ ticks, high, low, first, last }, row] = [part, part.row as Row];
  const { rv, bv, medrv, rsv_down, rsv_up, rq, rk, jump, samples } = row.measures;
  return {
    time: timeOf(part, daily),
    ...(symbol !== undefined && { symbol }),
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

export function countNotes(counts: Counts, bySymbol: boolean): string[] {
  const words = bySymbol ? { ...REASONS, otherSymbols: ['tick', ' with no symbol'] } : REASONS;
  const dropped = SKIPPED.filter((reason) => counts[reason] > 0).map(
    (reason) => plural(counts[reason], words[reason][0]) + words[reason][1],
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
export function seriesOf(periods: RealizedPeriod[], daily: boolean): Series {
  const column = (name: Exclude<keyof RealizedPeriod, 'time' | 'symbol'>): Float64Array =>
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

/** The same order on every host. */
function alphabetically(a: string, b: string): number {
  const compare = (first: string, second: string): number => Number(first > second) - Number(first < second);
  return compare(a.toUpperCase(), b.toUpperCase()) || compare(a, b);
}

/** Some markets do tell symbols apart by case or by a point, so these are not joined. */
function alikeNotes(symbols: string[]): string[] {
  const keys = symbols.map((symbol) => keyOf(symbol.normalize('NFKC')));
  const counts = new Map<string, number>();
  for (const key of keys) counts.set(key, 1 + (counts.get(key) ?? 0));
  const alike = symbols.filter((_, at) => counts.get(keys[at]) !== 1);
  return alike.length > 0
    ? [`These symbols differ only in case or marks, and were kept apart: ${listNames(alike)}.`]
    : [];
}

function inputOf(parts: Part[], counts: Counts, about: Description, notes: string[]): TickInput {
  const { outOfOrder, ...reasons } = counts;
  return {
    ticks: parts.reduce((sum, { ticks }) => sum + ticks, 0),
    priceKind: 'trade',
    ...about,
    first: pointOf(parts.reduce((found, part) => (part.first[0] < found.first[0] ? part : found)).first),
    last: pointOf(parts.reduce((found, part) => (part.last[0] >= found.last[0] ? part : found)).last),
    skipped: SKIPPED.reduce((sum, reason) => sum + reasons[reason], 0),
    reasons,
    outOfOrder,
    notes,
  };
}

function signatureOf(parts: Part[], settings: Settings): Pick<Realized, 'signature'> {
  const meanAt = (step: number): number => mean(parts.map(({ row }) => (row as Row).signature[step]));
  return settings.signature
    ? { signature: signatureSteps(settings).map((sample, at) => ({ sample, rv: meanAt(at) })) }
    : {};
}

function noOneSeries(symbols: string[]): never {
  const cause = `The result has ${plural(symbols.length, 'symbol')} (${listNames(symbols)}), and no one series.`;
  throw new VolcastError('AMBIGUOUS_INPUT', `${cause} Take the series of an entry in its list of symbols.`);
}

export async function resultOf(summed: Summed, name: string, context: Context): Promise<Realized> {
  const { pieces, settings, about, bySymbol } = summed;
  const counts = [...pieces.values()].reduce((total, piece) => addCounts(total, piece.counts), {
    ...summed.counts,
  });
  const notes = [...summed.notes, ...countNotes(counts, bySymbol)];
  const all = [...pieces].sort(([a], [b]) => alphabetically(a, b));
  const [used, unused] = [true, false].map((wanted) =>
    all.filter(([, { parts }]) => parts.length > 0 === wanted),
  );
  if (used.length === 0) {
    const remedy = countNotes(counts, bySymbol)[0] ?? 'Give a file of trades, quotes or bars.';
    throw new VolcastError('TOO_FEW_ROWS', `${name} has no ticks that can be used. ${remedy}`);
  }
  if (unused.length > 0)
    notes.push(`No tick could be used of ${listNames(unused.map(([symbol]) => symbol))}.`);
  const daily = microseconds(settings.period) === MILLISECOND * DAY;
  const [names, partsOf] = [used.map(([symbol]) => symbol), used.map(([, { parts }]) => parts)];
  const periodsOf = partsOf.map((own, at) =>
    own.map((part) => periodOf(part, daily, bySymbol ? names[at] : undefined)),
  );
  if (daily && settings.dayEnd === '24:00' && !settings.session)
    notes.push(...new Set(periodsOf.flatMap(stubNotes)));
  notes.push(...alikeNotes(names));
  const parts = partsOf.flat();
  const common = {
    input: inputOf(parts, counts, about, notes),
    periods: periodsOf.flat(),
    ...signatureOf(parts, settings),
  };
  if (!bySymbol) return { ...common, series: seriesOf(common.periods, daily) };

  const symbols = used.map(([symbol, own], at): RealizedSymbol => {
    const input = inputOf(own.parts, own.counts, { ...about, symbol }, countNotes(own.counts, true));
    let series: Series | undefined;
    return {
      ...{ symbol, input, ...signatureOf(own.parts, settings) },
      get series() {
        return (series ??= seriesOf(periodsOf[at], daily));
      },
    };
  });
  const result = { ...common, symbols } as Realized;
  if (settings.covariance)
    result.covariance = await (
      await import('./covariance.js')
    ).covarianceOf(names, partsOf, (part) => timeOf(part, daily), context);
  // It is not listed, so the result can still be copied and written as JSON.
  return Object.defineProperty(result, 'series', {
    get: () => (symbols.length > 1 ? noOneSeries(names) : symbols[0].series),
  });
}
