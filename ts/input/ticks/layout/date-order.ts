/**
 * Settling whether 01/05/12 is in January or in May, before the pass. Unlike ts/input/prices/time/date-order.ts, which has the
 * whole column, this sees a few dates: the start of each file, and a row here and there.
 */
import { VolcastError } from '../../../base/errors.js';
import { best } from '../../../base/lists.js';
import { quote } from '../../../base/text.js';
import { askOrder, dateOf, type DateOrder, daysOf, orderNote, type Stamp } from '../../cells/dates.js';
import { formatTime } from '../../../series/time.js';
import type { Options } from '../options.js';
import type { Preview } from './preview.js';
import { stampOf } from './times.js';

function isAmbiguous(stamp: Stamp | undefined): stamp is Stamp {
  return stamp !== undefined && stamp.orders.length > 1;
}

/** The order that makes every date exist and keeps the dates closest together, as those of ticks are. */
export async function settleTickOrder(previews: Preview[], { notes }: Options): Promise<DateOrder> {
  const open = previews.filter(({ table, time }) => isAmbiguous(stampOf(table.rows[0], time)));
  if (open.length === 0) return 'ymd';
  const { table, time } = open[0];
  const [example, dates] = [table.rows[0][time.columns[0]], new Map<string, Stamp>()];
  let orders = stampOf(table.rows[0], time)?.orders ?? [];
  const see = (stamp: Stamp | undefined): void => {
    if (!isAmbiguous(stamp)) return;
    const possible = orders.filter((order) => !Number.isNaN(dateOf(...stamp.fields, order)));
    // A date that fits no order is the scan's to report, with its line.
    if (possible.length === 0) return;
    orders = possible;
    dates.set(String(stamp.fields), stamp);
  };
  for (const preview of open) for (const row of preview.table.rows) see(stampOf(row, preview.time));
  if (orders.length === 1) return orders[0];

  const chosen = (order: DateOrder, reason: string): DateOrder => {
    notes.add(orderNote(`Dates such as ${quote(example)}`, order, reason));
    return order;
  };
  if (orders.includes('dmy') && /^\d+\.\d+\.|^\d+.[a-z]/i.test(example))
    return chosen('dmy', 'as this spelling usually is');
  for (const preview of dates.size > 1 ? [] : open) {
    for await (const row of preview.furtherRows()) {
      see(stampOf(row, preview.time));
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
  const meant = daysOf(stampOf(table.rows[0], time), orders).map((day) => formatTime(day, false));
  const cause = `${open[0].place(0)}: ${quote(example)} could be ${meant.join(' or ')}.`;
  throw new VolcastError('AMBIGUOUS_INPUT', `${cause} ${askOrder(orders)}`);
}
