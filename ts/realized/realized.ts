/** Ticks to realized volatility. The readers load only when this is called. */
import type { TickSource } from '../input/ticks/sources.js';
import type { RealizedOptions } from './options.js';
import type { TickPartial } from './partial/format.js';
import type { Realized } from './rows.js';

type Sources = TickSource | TickPartial | readonly (TickSource | TickPartial)[];

/**
 * A summary of some of the ticks, as plain data, for a later call with `merge` to join with the others.
 *
 * @example
 * const part = await realized('ticks/2020.csv', { sample: '5m', partial: true });
 */
export function realized(
  sources: Sources,
  options: RealizedOptions & { partial: true },
): Promise<TickPartial>;
/**
 * Realized measures of trades, quotes or bars, in flat memory. The price at a grid time is that of the last
 * tick at or before it, quotes use the mid, and a period is (start, end]. The move across a closure is
 * given as `overnight` and left out of the measures. Several sources are put in the order of time.
 *
 * With `symbol: 'all'`, each symbol is measured apart, and `covariance` adds their realized covariances.
 *
 * With `partial`, it returns a summary instead; with `merge`, it joins such summaries into the result
 * that one pass would give.
 *
 * @example
 * const days = await realized('ticks/', { sample: '5m', tz: 'America/New_York', dayEnd: '17:00' });
 * const model = await fit('log-har', days.series);
 */
export function realized(
  sources: Sources,
  options?: RealizedOptions & { partial?: false },
): Promise<Realized>;
/**
 * The measures, or with `partial` a summary to merge, where that option is only known at run time.
 *
 * @example
 * const result = await realized(files, { sample: '5m', partial });
 */
export function realized(sources: Sources, options?: RealizedOptions): Promise<Realized | TickPartial>;
export async function realized(sources: Sources, options?: RealizedOptions): Promise<Realized | TickPartial> {
  return (await import('./run.js')).runRealized(sources, options);
}
