/** One run of `realized`: over ticks, or over partials. */
import { checkOptions } from '../base/options.js';
import { abortError, throwIfAborted } from '../engine/context.js';
import { type Opened, openSources } from '../input/ticks/sources.js';
import { OPTIONS, type Options } from './options.js';
import type { TickPartial } from './partial/format.js';
import { resultOf } from './result.js';
import type { Realized } from './rows.js';
import { sumTicks } from './sum-ticks.js';

async function compute(sources: Opened[], options: Options): Promise<Realized | TickPartial> {
  const summed = await (options.merge ? (await import('./partial/merge.js')).sumPartials : sumTicks)(
    sources,
    options,
  );
  const name = sources.length === 1 && 'bytes' in sources[0] ? sources[0].bytes.name : 'The input';
  const result = options.partial
    ? (await import('./partial/format.js')).toPartial(summed)
    : await resultOf(summed, name, options);
  options.onProgress?.({ fraction: 1 });
  return result;
}

export async function runRealized(sources: unknown, given: unknown): Promise<Realized | TickPartial> {
  const options = checkOptions('realized', OPTIONS, given);
  const { signal } = options;
  throwIfAborted(options);
  const streams: AsyncIterator<unknown>[] = [];
  let onAbort = (): void => undefined;
  try {
    // A stream that has stalled would otherwise keep an abort waiting.
    return await new Promise((resolve, reject) => {
      onAbort = () => signal && reject(abortError(signal));
      signal?.addEventListener('abort', onAbort);
      const opening = openSources(sources, options.name, streams);
      opening.then((opened) => compute(opened, options)).then(resolve, reject);
    });
  } finally {
    signal?.removeEventListener('abort', onAbort);
    for (const stream of streams) Promise.resolve(stream.return?.()).catch(() => undefined);
  }
}
