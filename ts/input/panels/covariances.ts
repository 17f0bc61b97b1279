/** The file that `realized --covariance` writes: a column `A_B` for each pair of symbols. */
import type { Covariances } from '../../series/panel.js';
import { formatTime } from '../../series/time.js';
import { type Log, refusal } from '../log.js';
import type { PriceFile } from '../prices/file.js';
import { eventTime } from '../prices/events.js';
import { isIntraday } from '../../series/calendar/calendar.js';

/** The symbols that have a column of their own variance, if every column is a pair of them. */
export function pairedSymbols({ figures }: PriceFile): string[] | undefined {
  const symbols = figures.flatMap(({ name }) => /^(.+)_\1$/.exec(name)?.[1] ?? []);
  const pairs = new Set(symbols.flatMap((first) => symbols.map((second) => `${first}_${second}`)));
  return symbols.length > 0 && figures.every(({ name }) => pairs.has(name)) ? symbols : undefined;
}

export async function covariancesOf(
  file: PriceFile,
  symbols: string[],
  within: (time: number) => boolean,
  log: Log,
): Promise<Covariances> {
  if (file.timeColumns.length === 0)
    throw refusal('MISSING_COLUMN', log, 'has covariances, and no dates. Add them.');
  const times = await file.times(file.timeColumns[0], log);
  const values = await file.read(file.figures, log);
  const byName = new Map(file.figures.map(({ name }, at) => [name, values[at]]));
  const columns = symbols.map((first) =>
    symbols.map((second) => {
      const column = byName.get(`${first}_${second}`) ?? byName.get(`${second}_${first}`);
      if (column) return column;
      throw refusal('MISSING_COLUMN', log, `has no column ${first}_${second}. Give one for every pair.`);
    }),
  );
  const rows = [...times.local.keys()]
    .filter((row) => Number.isFinite(times.local[row]) && within(times.local[row]))
    .sort((a, b) => eventTime(times, a) - eventTime(times, b));
  const intraday = isIntraday(Float64Array.from(rows, (row) => eventTime(times, row)));
  const periods = rows.map((row) => ({
    time: formatTime(intraday ? eventTime(times, row) : times.local[row], intraday),
    matrix: columns.map((own) => own.map((column) => (Number.isFinite(column[row]) ? column[row] : null))),
  }));
  return { symbols, periods };
}
