/** From sources to feeds in the order of time, by what their bytes are and not by their names. */
import { VolcastError } from '../../base/errors.js';
import { listNames } from '../../base/text.js';
import { throwIfAborted } from '../../engine/context.js';
import { yieldToEventLoop } from '../../engine/local.js';
import { containerOf, isDocument, MOST_LAYERS } from '../formats/signature.js';
import { gunzipped } from '../formats/gzip.js';
import { LONGEST_LINE } from './faults.js';
import { inferColumns, type Inferred, type Preview } from './layout/preview.js';
import { planFeeds } from './layout/plan.js';
import type { Options } from './options.js';
import { bi5Feed, isBi5, isCandles } from './bi5.js';
import { type Bytes, fromArray, peek, readWhole, type Seekable } from '../formats/bytes.js';
import { columnsFeed } from './columns.js';
import type { Feed } from './feed.js';
import type { Opened } from './sources.js';
import { recordsPreview, textPreview } from './text/preview.js';

/** What vendors put beside their ticks. Such a file is passed over if it holds none. */
const COMPANION =
  /\.(?:txt|md|html?|json|checksum|sha\d*|md5|log)$|(?:readme|license)$|_orderbook_\d+\.csv$/i;
const HOLDS_NONE = / is (?:JSON with no list|a web page)/;
/** In a zip: a folder, or a name that starts with . or _. */
const HIDDEN = /(?:^|\/)[._]|\/$/;

/** A zip or Parquet file has its index at its end, so a stream of one must be held whole. */
async function seekable(bytes: Bytes): Promise<Seekable> {
  if (bytes.slice) return bytes as Seekable;
  const cause = 'must be held in memory, and is larger than';
  return fromArray(bytes.name, await readWhole(bytes, cause, 'Give it as a file of its own.'));
}

export async function feedsOf(sources: Opened[], options: Options): Promise<Feed[]> {
  const [feeds, previews, passedOver] = [[] as Feed[], [] as Inferred[], [] as string[]];

  const infer = async (
    bytes: Bytes,
    found: boolean,
    look: () => Promise<Preview | undefined>,
  ): Promise<unknown> => {
    try {
      const preview = await look();
      return preview && previews.push(inferColumns(preview, options));
    } catch (error) {
      const holdsNone =
        error instanceof VolcastError && (error.code === 'MISSING_COLUMN' || HOLDS_NONE.test(error.message));
      if (holdsNone && found && COMPANION.test(bytes.name)) return passedOver.push(bytes.name);
      throw error;
    }
  };

  const take = async (bytes: Bytes, found: boolean, depth: number): Promise<unknown> => {
    throwIfAborted(options);
    await yieldToEventLoop();
    const head = await peek(bytes, LONGEST_LINE + 1);
    const container = containerOf(head);
    if (head.length === 0) return undefined;
    if (container === 'gzip' && depth < MOST_LAYERS) return take(gunzipped(bytes), found, depth + 1);
    if (container === 'zip' && depth < MOST_LAYERS) {
      const { listZip } = await import('../formats/zip.js');
      const archive = await seekable(bytes);
      const members = await listZip(archive);
      if (isDocument(members))
        return infer(archive, found, () => recordsPreview(archive, undefined, options));
      for (const { name, content } of members)
        if (!HIDDEN.test(name.replace(/^\.\//, ''))) await take(content, true, depth + 1);
      return undefined;
    }
    if (isBi5(head) && found && isCandles(bytes.name)) return passedOver.push(bytes.name);
    if (isBi5(head)) return feeds.push(...[bi5Feed(bytes, options) ?? []].flat());
    return infer(bytes, found, async () => {
      if (container === 'parquet')
        return (await import('./parquet.js')).parquetPreview(await seekable(bytes), options);
      return container === 'xls'
        ? recordsPreview(bytes, undefined, options)
        : textPreview(bytes, head, options);
    });
  };

  for (const source of sources) {
    if ('object' in source) feeds.push(columnsFeed(source.name, source.object, options));
    else await take(source.bytes, source.found ?? false, 0);
  }
  if (passedOver.length > 0)
    options.notes.add(`Files with no ticks were passed over: ${listNames(passedOver)}.`);
  const all = feeds.concat(await planFeeds(previews, options));
  return all.sort((a, b) => a.start - b.start || 0);
}
