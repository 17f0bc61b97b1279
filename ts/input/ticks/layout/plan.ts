/** From previews to feeds. The order of dates and the length of bars are settled over all files together. */
import { DAY } from '../../../series/time.js';
import { type DateOrder, SERIAL_EPOCH } from '../../cells/dates.js';
import { offsetOfPlace } from '../../cells/zones.js';
import { refusal } from '../../log.js';
import { keyOf } from '../../cells/names.js';
import { TRADING_DAY } from '../../cells/vocabulary.js';
import { MILLISECOND, type StampFormat, type Zone } from '../core.js';
import type { Feed, TableLayout } from '../feed.js';
import { EPOCH_UNITS, type Options } from '../options.js';
import { zoneNamed } from '../zone.js';
import { settleBars } from './bars.js';
import { settleTickOrder } from './date-order.js';
import type { Preview, Inferred } from './preview.js';
import { stampOf, type TimeColumns, timeOf } from './times.js';

function zoneNote({ table, time }: Preview, zone: string | undefined): string {
  const isHistData = /^\d{8} \d{6}(?:\d{3})?$/.test(table.rows[0][time.columns[0]]);
  const hint = isHistData ? ' HistData states UTC-5, though some of its files follow America/New_York.' : '';
  const advice = zone === undefined ? ` If not, set \`inputTz\`.${hint}` : '';
  return `The stamps name no known zone, and were read as ${zone ?? 'UTC'}.${advice}`;
}

/** The place that the stamps name, as US/Eastern, if the host knows it. The core passes over the name. */
function placeOf({ table, time }: Preview): string | undefined {
  const places = [...new Set(table.rows.map((row) => stampOf(row, time)?.place))];
  if (places.length > 1)
    throw refusal(
      'AMBIGUOUS_INPUT',
      table,
      'has stamps in several zones. Write them in one, or with their offsets.',
    );
  return places[0] && !Number.isNaN(offsetOfPlace(places[0], 0)) ? places[0] : undefined;
}

function formatOf(time: TimeColumns, order: DateOrder, zoned: boolean, { epochUnit }: Options): StampFormat {
  const { form, day = 0, clockDigits } = time;
  if (form === 'epoch') return { epoch: epochUnit ? EPOCH_UNITS[epochUnit] : null };
  if (form === 'serial') return { serial: SERIAL_EPOCH - day / DAY };
  if (form === 'seconds') return { seconds: MILLISECOND * day };
  return form === 'clock'
    ? { clock: [MILLISECOND * day, zoned, clockDigits] }
    : { written: [order, zoned, clockDigits] };
}

/** `symbols` has the symbol of each table, where they are measured apart. */
export async function planLayouts(
  previews: Inferred[],
  symbols: (string | undefined)[],
  options: Options,
): Promise<TableLayout[]> {
  const order = options.dateOrder ?? (await settleTickOrder(previews, options));
  const places = previews.map(placeOf);
  const zones = new Map<string | undefined, Zone>();
  for (const name of new Set([undefined, ...places]))
    zones.set(name, await zoneNamed(name ?? options.inputTz ?? 'UTC', '`inputTz`'));
  const timesOf = ({ table, time }: Preview, rows = Infinity): number[] =>
    table.rows.slice(0, rows).map((row) => timeOf(row, time, order, options));
  const bars = settleBars(
    previews.map((preview, at) => ({
      preview,
      symbol: symbols[at],
      times: preview.priceKind === 'bar' ? timesOf(preview) : [],
    })),
    options,
  );

  return previews.map((preview, at): TableLayout => {
    const { table, time, decimal, priceKind, sides, symbol, events, scale, newestFirst } = preview;
    const zoned = time.form === 'epoch' || !Number.isNaN(stampOf(table.rows[0], time)?.offset ?? NaN);
    if (!zoned && !places[at]) options.notes.add(zoneNote(preview, options.inputTz));
    else if (options.inputTz)
      options.notes.add('`inputTz` was not applied to epochs, or to stamps that name their zone.');

    const ends = /close|end/.test(keyOf(table.header?.[time.columns[0]] ?? ''));
    const barStamp = options.barStamp ?? (ends ? 'end' : 'start');
    if (priceKind === 'bar' && !options.barStamp)
      options.notes.add(`Each stamp was taken as its bar's ${barStamp}. If not, set \`barStamp\`.`);
    const stamp = formatOf(time, order, zoned, options);
    return {
      columns: { time: time.columns, stamp, sides, symbol, decimal, events, scale },
      width: table.width,
      header: table.header,
      priceKind,
      zone: zoned ? 'UTC' : (places[at] ?? options.inputTz ?? 'UTC'),
      delay: priceKind === 'bar' && barStamp === 'start' ? bars[at] : 0,
      newestFirst,
      start: timesOf(preview, 1)[0] - (zoned ? 0 : (zones.get(places[at])?.offsets[0] ?? 0) / MILLISECOND),
      hasTradingDay:
        time.columns[0] !== time.columns[1] && !!table.header?.some((name) => TRADING_DAY.test(keyOf(name))),
      sidesAreTrades: preview.sidesAreTrades,
      partition: preview.partition,
    };
  });
}

export async function feedOf(preview: Preview, layout: TableLayout): Promise<Feed> {
  const {
    table: { name },
    size,
    cost,
    place,
    source,
    isPacked,
  } = preview;
  const {
    columns: { symbol },
    priceKind,
    delay,
    start,
  } = layout;
  return {
    ...{ name, size, cost, place, source, isPacked, layout, priceKind, start },
    isMixed: symbol?.name === null,
    clock: { zone: await zoneNamed(layout.zone, '`inputTz`'), delay, bars: priceKind === 'bar' },
    cuts: layout.newestFirst ? undefined : preview.cuts,
    jobs: (pace, range) => preview.jobs(layout, pace, range),
  };
}
