/** A feed in, a forecast out as each period closes. The readers load only when this is called. */
import type { LiveOptions } from './options.js';
import type { LiveRow, LiveSource } from './rows.js';

/**
 * Measures ticks as they come, and gives each period as it closes, with a forecast and risk figures. The measures are
 * those of `realized`, bit for bit. Late ticks, repeats and bad messages are counted, and do not end the run. The
 * source is read only as fast as the rows are.
 *
 * @example
 * for await (const row of live(simulateTicks({ ticks: 5000 }), { period: '1h', sample: '1m' })) console.log(row.rv, row.forecast[0]);
 */
export async function* live(source: LiveSource, options?: LiveOptions): AsyncGenerator<LiveRow, void> {
  yield* (await import('./run.js')).runLive(source, options);
}
