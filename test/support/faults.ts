/** The faults of real files, put into a clean series. None changes its argument. */
import type { Series } from '../../ts/index.js';
import { MEASURES, PRICES } from '../../ts/series/series.js';

type Change = (value: number, row: number) => number;

function changed(series: Series, names: readonly (keyof Series)[], change: Change): Series {
  const columns = names.flatMap((name) =>
    series[name] ? [[name, Array.from(series[name] as ArrayLike<number>, change)]] : [],
  );
  return { ...series, ...Object.fromEntries(columns) };
}

/** Rows `start` up to `end` repeat `price`, as a vendor fills them in. */
function frozen(series: Series, start: number, end: number, price = NaN): Series {
  const within =
    (instead: number): Change =>
    (value, row) =>
      row >= start && row < end ? instead : value;
  return changed(changed(series, PRICES, within(price)), ['returns', ...MEASURES], within(0));
}

/** No trading for `length` rows from `start`. The price then catches up at once. */
export const halted = (series: Series, start: number, length: number) =>
  frozen(series, start, start + length, series.prices?.[start - 1]);

/** The first `length` rows filled in with the next price. */
export const backfilled = (series: Series, length: number) =>
  frozen(series, 0, length, series.prices?.[length]);

/** One cell multiplied by `factor`. */
export const mistyped = (series: Series, name: keyof Series, at: number, factor: number) =>
  changed(series, [name], (value, row) => (row === at ? factor * value : value));

/** `ratio` new shares for each old one from row `at` on, with no adjustment. */
export const split = (series: Series, at: number, ratio: number) =>
  changed(series, PRICES, (price, row) => (row >= at ? price / ratio : price));
