/** Whether files hold ticks or prices. Either guess can be overruled on the page. */
import { readSeries, type ReadSeries, realized } from '../index.js';

/** Centuries of daily prices are smaller than this. */
const MOST_PRICE_BYTES = 20e6;
/** Rows less than about two minutes apart are better measured than modelled one by one. */
const MOST_PRICES_A_YEAR = 200_000;
/** A few a day. */
const LEAST_TICKS_A_YEAR = 1000;
/** Bars have few distinct gaps between rows. More than one for every ten rows means trades. */
const ROWS_PER_GAP = 10;
const YEAR = 365 * 86_400_000;

function isTickLike({ time = [], input: { periodsPerYear } }: ReadSeries): boolean {
  const gaps = new Set(Array.from(time, (now, i) => Number(now) - Number(time[i - 1])));
  const uneven = gaps.size > ROWS_PER_GAP && gaps.size > time.length / ROWS_PER_GAP;
  return periodsPerYear > (uneven ? LEAST_TICKS_A_YEAR : MOST_PRICES_A_YEAR);
}

async function holdsTicks(file: File): Promise<boolean> {
  if (file.size > MOST_PRICE_BYTES || file.name.endsWith('.bi5')) return true;
  // Errors are ignored here: the reader that is chosen meets them again, and shows them.
  const series = await readSeries(file).catch(() => undefined);
  if (series) return isTickLike(series);
  const read = (await realized(file).catch(() => undefined))?.input;
  if (!read) return false;
  const years = (Date.parse(read.last.time) - Date.parse(read.first.time)) / YEAR;
  return read.ticks - 1 > LEAST_TICKS_A_YEAR * years;
}

/** Several files are those of `assets` if each is one of daily or rarer prices. */
export async function kindOf(files: File[]): Promise<'ticks' | 'prices' | 'assets'> {
  if (files.length === 1) return (await holdsTicks(files[0])) ? 'ticks' : 'prices';
  const first = files[0].size <= MOST_PRICE_BYTES && (await readSeries(files[0]).catch(() => undefined));
  return first && first.time && first.input.periodsPerYear < LEAST_TICKS_A_YEAR ? 'assets' : 'ticks';
}
