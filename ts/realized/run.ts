/** One run of `realized`: over ticks, or over partials. */
import { VolcastError } from '../base/errors.js';
import { checkOptions } from '../base/options.js';
import { abortError, quiet, throwIfAborted } from '../engine/context.js';
import { commonDescription, type Description } from './description.js';
import type { Piece } from '../input/ticks/core.js';
import { feedsOf } from '../input/ticks/feeds.js';
import type { Options as TickOptions } from '../input/ticks/options.js';
import { type Opened, openSources } from '../input/ticks/sources.js';
import { isReadInRanges } from '../input/ticks/text/lines.js';
import { OPTIONS, type Options, rulesOf, type Settings, settingsOf } from './options.js';
import type { TickPartial } from './partial.js';
import { runPass, warmUp } from './pass.js';
import { resultOf } from './result.js';
import type { Realized } from './rows.js';
import { Summary } from './summary.js';

interface Summed {
  piece: Piece;
  settings: Settings;
  about: Description;
}

async function sumTicks(
  sources: Opened[],
  options: Options,
  notes: Set<string>,
  learned: Pick<TickOptions, 'searchesQuotes' | 'hasLaterTrades'> = {},
): Promise<Summed> {
  const settings = settingsOf(options);
  const rules = await rulesOf(settings);
  warmUp(sources, rules, options);
  const feeds = await feedsOf(sources, { ...options, ...settings, notes, ...learned });
  const [about, summary] = [commonDescription(feeds), new Summary(rules, quiet(options), !options.partial)];
  const files = sources.flatMap((source) => ('bytes' in source ? [source.bytes] : []));
  const hasStream = files.some(({ size }) => size === undefined);
  const again = (more: typeof learned): Promise<Summed> => {
    notes.clear();
    return sumTicks(sources, options, notes, { ...learned, ...more });
  };
  try {
    await runPass(feeds, rules, summary, options);
  } catch (error) {
    // Workers cut a large file at any line end, so a line break in quotes shows only as a faulty line.
    const mayBeQuoted =
      error instanceof VolcastError && error.code === 'INVALID_DATA' && files.some(isReadInRanges);
    if (learned.searchesQuotes || !mayBeQuoted || hasStream) throw error;
    return again({ searchesQuotes: true });
  }
  const piece = await summary.finish();
  const doubted = feeds.find(({ sidesAreTrades }) => sidesAreTrades);
  if (!doubted || piece.counts.otherEvents === 0) return { piece, settings, about };
  if (!hasStream) return again({ hasLaterTrades: true });
  const cause = `${doubted.name} starts with bids and asks, and has other events further on.`;
  throw new VolcastError(
    'AMBIGUOUS_INPUT',
    `${cause} For its trades, give it as a file; for the mid, leave \`priceColumn\` out.`,
  );
}

async function sumPartials(sources: Opened[], options: Options, notes: Set<string>): Promise<Summed> {
  const partials = await (await import('./partial.js')).openPartials(sources, options);
  const [about, { settings }] = [commonDescription(partials), partials[0]];
  const summary = new Summary(await rulesOf(settings), quiet(options), !options.partial);
  for (const [at, partial] of partials.entries()) {
    await summary.add(partial.piece, { place: () => partial.name });
    for (const note of partial.notes) notes.add(note);
    options.onProgress?.({ fraction: at / partials.length });
  }
  return { piece: await summary.finish(), settings, about };
}

async function compute(sources: Opened[], options: Options): Promise<Realized | TickPartial> {
  const notes = new Set<string>();
  const sum = options.merge ? sumPartials : sumTicks;
  const { piece, settings, about } = await sum(sources, options, notes);
  options.onProgress?.({ fraction: 1 });
  if (options.partial) return (await import('./partial.js')).toPartial(piece, settings, about, [...notes]);
  const name = sources.length === 1 && 'bytes' in sources[0] ? sources[0].bytes.name : 'The input';
  return resultOf(piece, settings, about, name, [...notes]);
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
