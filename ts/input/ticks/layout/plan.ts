/** From previews to feeds. The order of dates and the length of bars are settled over all files together. */
import { keyOf } from '../../cells/names.js';
import { type Clock, MILLISECOND, type StampFormat, UTC } from '../core.js';
import type { Feed } from '../feed.js';
import { EPOCH_UNITS, type Options } from '../options.js';
import { zoneNamed } from '../zone.js';
import { settleBar } from './bars.js';
import { settleTickOrder } from './date-order.js';
import type { Preview, Inferred } from './preview.js';
import { stampOf, timeOf } from './times.js';

function zoneNote({ table, time }: Preview, zone: string | undefined): string {
  const isHistData = /^\d{8} \d{6}(?:\d{3})?$/.test(table.rows[0][time.columns[0]]);
  const hint = isHistData ? ' HistData states UTC-5, though some of its files follow America/New_York.' : '';
  const advice = zone === undefined ? ` If not, set \`inputTz\`.${hint}` : '';
  return `The stamps name no known zone, and were read as ${zone ?? 'UTC'}.${advice}`;
}

export async function planFeeds(previews: Inferred[], options: Options): Promise<Feed[]> {
  const order = options.dateOrder ?? (await settleTickOrder(previews, options));
  const zone = await zoneNamed(options.inputTz ?? 'UTC', '`inputTz`');
  const timesOf = ({ table, time }: Preview, rows = Infinity): number[] =>
    table.rows.slice(0, rows).map((row) => timeOf(row, time, order, options));
  const withBars = previews.filter(({ priceKind }) => priceKind === 'bar');
  const barTimes = withBars.map((preview) => timesOf(preview));
  const bar = withBars.length > 0 ? settleBar(barTimes, withBars[0].table, options) : 0;

  return previews.map((preview): Feed => {
    const { table, time, size, cost, place, decimal, priceKind, sides, symbol } = preview;
    const zoned = time.epoch || !Number.isNaN(stampOf(table.rows[0], time)?.offset ?? NaN);
    if (!zoned) options.notes.add(zoneNote(preview, options.inputTz));
    else if (options.inputTz)
      options.notes.add('`inputTz` was not applied to epochs, or to stamps that name their zone.');

    const bars = priceKind === 'bar';
    const ends = /close|end/.test(keyOf(table.header?.[time.columns[0]] ?? ''));
    const barStamp = options.barStamp ?? (ends ? 'end' : 'start');
    if (bars && !options.barStamp)
      options.notes.add(`Each stamp was taken as its bar's ${barStamp}. If not, set \`barStamp\`.`);
    const clock: Clock = { zone: zoned ? UTC : zone, delay: bars && barStamp === 'start' ? bar : 0, bars };

    const unit = options.epochUnit ? EPOCH_UNITS[options.epochUnit] : null;
    const stamp: StampFormat = time.epoch ? { epoch: unit } : { written: [order, zoned, time.clockDigits] };
    const start = timesOf(preview, 1)[0] - (zoned ? 0 : zone.offsets[0] / MILLISECOND);
    const jobs: Feed['jobs'] = (meter) =>
      preview.jobs({ time: time.columns, stamp, sides, symbol, decimal }, meter);
    return { name: table.name, priceKind, symbol: symbol?.name, clock, start, size, cost, place, jobs };
  });
}
