/** Columns of a price file that hold an implied volatility, a market's prices, or flags for events. */
import { quote } from '../../base/text.js';
import { JOINED } from '../../series/series.js';
import { type Log, refusal } from '../log.js';
import { eventTime, isFlagged } from './events.js';
import type { PriceFile } from './file.js';
import { pick, type Sequence } from './sequence.js';
import type { Values } from './stubs.js';
import type { Column } from './table/table.js';
import { UNREADABLE } from './table/values.js';
import type { Times } from './time/times.js';

/** Their values in the chosen rows. A zero or a cell that is no number is a gap. */
export async function outsideValues(
  file: PriceFile,
  columns: Partial<Record<(typeof JOINED)[number], Column>>,
  { rows }: Sequence,
  log: Log,
): Promise<Values> {
  const found: Values = {};
  for (const name of JOINED) {
    const column = columns[name];
    if (!column) continue;
    const [all] = await file.read([column], { ...log, notes: [] });
    const values = pick(all, rows).map((value) => (value === 0 || value === UNREADABLE ? NaN : value));
    const negative = values.findIndex((value) => value < 0);
    if (negative >= 0 || !values.some(Number.isFinite)) {
      const cause =
        negative < 0 ? 'has no values in' : `${file.place(rows[negative])} has ${values[negative]} in`;
      throw refusal(
        'INVALID_DATA',
        log,
        `${cause} ${quote(column.name)}. Give \`${name}\` the levels of an index.`,
      );
    }
    found[name] = values;
  }
  return found;
}

/** The times of the rows that a column flags. Rows that have no price yet count too, as they hold the coming events. */
export function flaggedTimes(file: PriceFile, column: Column, times: Times | undefined, log: Log): number[] {
  if (!times)
    throw refusal('INVALID_DATA', log, 'has no dates, so `events` cannot be placed in it. Add its dates.');
  const { chosen } = file;
  const isOwn = (row: number): boolean =>
    !Number.isNaN(times.local[row]) && (!chosen || chosen.labels.ids[row] === chosen.id);
  return [...times.local.keys()].flatMap((row) =>
    isOwn(row) && isFlagged(file, column, row, log) ? eventTime(times, row) : [],
  );
}
