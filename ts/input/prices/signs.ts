/** Prices and variances below zero. */
import { plural, quote } from '../../base/text.js';
import { MEASURES } from '../../series/series.js';
import { formatTime } from '../../series/time.js';
import { type Log, refusal } from '../log.js';
import type { PriceFile } from './file.js';
import type { Sequence } from './sequence.js';
import type { Values } from './stubs.js';
import type { Column } from './table/table.js';

/** A part of the sample is worth suggesting if it has this many rows. */
const USEFUL_ROWS = 20;

/** " on 2020-04-20", for a message about a dated row. */
export function on({ time, intraday }: Sequence, at: number): string {
  return time ? ` on ${formatTime(time[at], intraday)}` : '';
}

/** Only what would leave a sample of positive prices. */
function remedyFor(prices: Float64Array, { time, intraday }: Sequence): string {
  const isNegative = (price: number): boolean => price < 0;
  const [first, last] = [prices.findIndex(isNegative), prices.findLastIndex(isNegative)];
  const bound = (option: string, at: number): string =>
    `\`${option}: ${formatTime(time?.[at] ?? 0, intraday)}\``;
  const useful = Math.min(USEFUL_ROWS, prices.length / 2);
  const cuts = [
    time && first >= useful && `End the sample earlier with ${bound('to', first - 1)}.`,
    time && prices.length - 1 - last >= useful && `Start the sample later with ${bound('from', last + 1)}.`,
    first === last && !time && 'Correct that row.',
  ].filter(Boolean);
  const negatives = prices.filter(isNegative).length;
  const spread = `${plural(negatives, 'value')} of ${prices.length} are negative. Choose another \`column\`.`;
  return [
    ...(cuts.length > 0 ? cuts : [spread]),
    'If the column holds returns, set `returns`; for a yield, a spread or a price that does cross zero, set `changes`.',
  ].join(' ');
}

/** Refuses a negative value, unless its sign is a flag. */
export function checkSigns(
  file: PriceFile,
  column: Column,
  values: Values,
  sequence: Sequence,
  log: Log,
  changes = false,
): void {
  const flagged = column.crsp === 'price' ? (values.prices?.filter((price) => price < 0).length ?? 0) : 0;
  if (flagged > 0) {
    values.prices = values.prices?.map(Math.abs);
    const meaning = 'which in this layout marks the midpoint of bid and ask, and was dropped';
    log.notes.push(`${quote(column.name)} has a minus sign in ${plural(flagged, 'row')}, ${meaning}.`);
  }
  for (const name of changes ? MEASURES : (['prices', ...MEASURES] as const)) {
    const found = values[name];
    let at = 0;
    while (found && at < found.length && !(found[at] < 0)) at++;
    if (!found || at === found.length) continue;
    const what = `${name === 'prices' ? 'the price' : name}${on(sequence, at)} is ${found[at]}`;
    const rest =
      name === 'prices'
        ? `a log return needs a positive price.\n${remedyFor(found, sequence)}`
        : 'a variance cannot be negative. Correct or remove that row.';
    throw refusal('INVALID_DATA', log, `${file.place(sequence.rows[at])}: ${what}, and ${rest}`);
  }
}
