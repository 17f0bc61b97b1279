/** From the start of each table to how all of them are read. Some things only all of them together can settle. */
import { VolcastError } from '../../base/errors.js';
import { type DateOrder, dateOf, type Stamp } from '../../read/dates.js';
import { best, quote } from '../../read/grid.js';
import { keyOf } from '../../read/roles.js';
import { type Clock, MILLISECOND, type StampFormat, UTC } from '../core.js';
import type { Feed, Job, Meter } from '../input/feed.js';
import { EPOCH_UNITS, microseconds, type Options, type Settings } from '../options.js';
import { zoneNamed } from '../zone.js';
import type { Draft, Examined } from './draft.js';
import { stampOf, timeOf } from './times.js';

const ORDER_NAMES = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };

function isOpen(stamp: Stamp | undefined): stamp is Stamp {
  return stamp !== undefined && stamp.orders.length > 1;
}

/** The order that makes every date exist and keeps the dates closest together, as those of ticks are. */
async function settleOrder(drafts: Draft[], notes: Set<string>): Promise<DateOrder> {
  const open = drafts.filter(({ table, time }) => !time.epoch && isOpen(stampOf(table.rows[0], time)));
  if (open.length === 0) return 'ymd';
  const { table, time } = open[0];
  const [example, dates] = [table.rows[0][time.columns[0]], new Map<string, Stamp>()];
  let orders = stampOf(table.rows[0], time)?.orders ?? [];
  const see = (stamp: Stamp | undefined): void => {
    if (!isOpen(stamp)) return;
    const possible = orders.filter((order) => !Number.isNaN(dateOf(...stamp.fields, order)));
    // A date that fits no order is the scan's to report, with its line.
    if (possible.length > 0) [orders] = [possible, dates.set(String(stamp.fields), stamp)];
  };
  for (const draft of open) for (const row of draft.table.rows) see(stampOf(row, draft.time));
  if (orders.length === 1) return orders[0];

  const chosen = (order: DateOrder, reason: string): DateOrder => {
    notes.add(
      `Dates such as ${quote(example)} were read ${ORDER_NAMES[order]}, ${reason}. If not, set --date-order.`,
    );
    return order;
  };
  if (orders.includes('dmy') && /^\d+\.\d+\.|^\d+.[a-z]/i.test(example))
    return chosen('dmy', 'as this spelling usually is');
  for (const draft of dates.size > 1 ? [] : open) {
    for await (const row of draft.furtherRows()) {
      see(stampOf(row, draft.time));
      if (dates.size > 1) break;
    }
  }
  if (orders.length === 1) return orders[0];
  const timesIn = (order: DateOrder): number[] =>
    [...dates.values()].map(({ fields }) => dateOf(...fields, order));
  const spanIn = (order: DateOrder): number => Math.max(...timesIn(order)) - Math.min(...timesIn(order));
  const closest = best(orders, (order) => -spanIn(order)) ?? orders[0];
  const rivals = orders.filter((order) => order !== closest && spanIn(order) < 2 * spanIn(closest) + 1);
  if (rivals.length === 0) return chosen(closest, 'which keeps them together');
  const agree = rivals.every((order) => String(timesIn(order)) === String(timesIn(closest)));
  if (agree && open.every(({ size }) => size !== undefined)) return closest;
  const cause = `${open[0].place(0)}: ${quote(example)} could be ${orders.map((order) => ORDER_NAMES[order]).join(' or ')}.`;
  throw new VolcastError('AMBIGUOUS_INPUT', `${cause} Give --date-order ${orders.join(' or ')}.`);
}

const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));

/** The length of a bar in microseconds: the longest step of which every gap between two bars is a multiple. */
function settleBar(
  times: number[][],
  name: string,
  options: Options,
  settings: Settings,
  notes: Set<string>,
): number {
  const gaps = times.flatMap((own) => own.slice(1).map((time, at) => Math.round(Math.abs(time - own[at]))));
  const length = options.bar
    ? microseconds(options.bar)
    : MILLISECOND * gaps.filter(Number.isFinite).reduce(commonDivisor, 0);
  if (length === 0)
    throw new VolcastError(
      'AMBIGUOUS_INPUT',
      `${name} has too few bars to show their length. Give it, as in --bar 1m.`,
    );
  const unit = ['1d', '1h', '1m', '1s', '1ms'].find((step) => length % microseconds(step) === 0) ?? '1ms';
  const shown = `${length / microseconds(unit)}${unit.slice(1)}`;
  if (length > microseconds(settings.maxGap)) {
    const cause = `${name} has bars of ${shown}, so that every move would lie across a closure.`;
    throw new VolcastError(
      'INVALID_DATA',
      `${cause} Give finer bars or a longer --max-gap, or forecast from the bars themselves.`,
    );
  }
  if (!options.bar) notes.add(`The bars were taken to last ${shown}. If not, set --bar.`);
  if (settings.sample !== 'tick' && microseconds(settings.sample) < length)
    notes.add(
      `The bars are longer than the sample, which distorts all measures but rv. Give --sample ${shown}.`,
    );
  return length;
}

function zoneNote({ table, time }: Draft, zone: string | undefined): string {
  const isHistData = /^\d{8} \d{6}(?:\d{3})?$/.test(table.rows[0][time.columns[0]]);
  const hint = isHistData ? ' HistData states UTC-5, though some of its files follow America/New_York.' : '';
  const advice = zone === undefined ? ` If not, set --input-tz.${hint}` : '';
  return `The stamps name no zone, and were read as ${zone ?? 'UTC'}.${advice}`;
}

export async function planFeeds(
  drafts: Examined[],
  options: Options,
  settings: Settings,
  notes: Set<string>,
): Promise<Feed[]> {
  const order = options.dateOrder ?? (await settleOrder(drafts, notes));
  const zone = await zoneNamed(options.inputTz ?? 'UTC', '--input-tz');
  const timesOf = ({ table, time }: Draft, rows = Infinity): number[] =>
    table.rows.slice(0, rows).map((row) => timeOf(row, time, order, options));
  const barred = drafts.filter(({ priceKind }) => priceKind === 'bar');
  const barTimes = barred.map((draft) => timesOf(draft));
  const bar = barred.length > 0 ? settleBar(barTimes, barred[0].table.name, options, settings, notes) : 0;

  return drafts.map((draft): Feed => {
    const { table, time, size, cost, place, decimal, priceKind, sides, symbol } = draft;
    const zoned = time.epoch || !Number.isNaN(stampOf(table.rows[0], time)?.offset ?? NaN);
    if (!zoned) notes.add(zoneNote(draft, options.inputTz));
    else if (options.inputTz)
      notes.add('--input-tz was not applied to epochs, or to stamps that name their zone.');

    const bars = priceKind === 'bar';
    const ends = /close|end/.test(keyOf(table.header?.[time.columns[0]] ?? ''));
    const barStamp = options.barStamp ?? (ends ? 'end' : 'start');
    if (bars && !options.barStamp)
      notes.add(`Each stamp was taken as its bar's ${barStamp}. If not, set --bar-stamp.`);
    const clock: Clock = { zone: zoned ? UTC : zone, delay: bars && barStamp === 'start' ? bar : 0, bars };

    const unit = options.epochUnit ? EPOCH_UNITS[options.epochUnit] : null;
    const stamp: StampFormat = time.epoch ? { epoch: unit } : { written: [order, zoned, time.clockDigits] };
    const start = timesOf(draft, 1)[0] - (zoned ? 0 : zone.offsets[0] / MILLISECOND);
    const jobs = (meter: Meter): AsyncIterable<Job> =>
      draft.jobs({ time: time.columns, stamp, sides, symbol, decimal }, meter);
    return { name: table.name, priceKind, symbol: symbol?.name, clock, start, size, cost, place, jobs };
  });
}
