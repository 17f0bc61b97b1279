/** From sources to feeds in the order of time, by what their bytes are and not by their names. */
import { VolcastError } from '../../base/errors.js';
import { listNames } from '../../base/text.js';
import { throwIfAborted } from '../../engine/context.js';
import { yieldToEventLoop } from '../../engine/local.js';
import { containerOf, isDocument, MOST_LAYERS } from '../formats/signature.js';
import { gunzipped } from '../formats/gzip.js';
import { LONGEST_LINE } from './faults.js';
import { inferColumns, type Inferred, type Preview } from './layout/preview.js';
import { feedOf, planLayouts } from './layout/plan.js';
import type { Options } from './options.js';
import { bi5Feed, isBi5, isCandles } from './bi5.js';
import { type Bytes, fromArray, peek, readWhole, type Seekable } from '../formats/bytes.js';
import { columnsFeed } from './columns.js';
import type { Feed, Range, TableLayout } from './feed.js';
import type { Opened } from './sources.js';
import { EVERY_SYMBOL } from '../dialect.js';
import { refusal } from '../log.js';
import { inChosenPartition, nameFeeds } from './symbols.js';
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

/** What a split is told of one of its feeds, in place of inferring it. */
export interface Handed {
  name: string;
  symbol?: string;
  layout?: TableLayout;
  range?: Range;
}

/** A table's start, or a feed that has no layout to find. */
type Found = Preview | Feed;

/** Looks into each file, through its archives. `take` is given what they hold, and `isWanted` may prune them. */
async function explore(
  sources: Opened[],
  options: Options,
  isWanted: (name: string) => boolean,
  take: (found: Found) => void,
): Promise<void> {
  const passedOver: string[] = [];
  let source: string;

  const look = async (
    bytes: Bytes,
    found: boolean,
    previewOf: () => Promise<Found | undefined>,
  ): Promise<unknown> => {
    try {
      const preview = await previewOf();
      return preview && take({ ...preview, source, isPacked: bytes.isPacked });
    } catch (error) {
      const holdsNone =
        error instanceof VolcastError && (error.code === 'MISSING_COLUMN' || HOLDS_NONE.test(error.message));
      if (holdsNone && found && COMPANION.test(bytes.name)) return passedOver.push(bytes.name);
      throw error;
    }
  };

  const open = async (bytes: Bytes, found: boolean, depth: number): Promise<unknown> => {
    throwIfAborted(options);
    await yieldToEventLoop();
    const head = await peek(bytes, LONGEST_LINE + 1);
    const container = containerOf(head);
    if (head.length === 0) return undefined;
    if (container === 'gzip' && depth < MOST_LAYERS) return open(gunzipped(bytes), found, depth + 1);
    if (container === 'zstd' && depth < MOST_LAYERS)
      return open((await import('../formats/zstd.js')).unzstd(bytes, options), found, depth + 1);
    if (container === 'zip' && depth < MOST_LAYERS) {
      const { listZip } = await import('../formats/zip.js');
      const archive = await seekable(bytes);
      const members = await listZip(archive);
      if (isDocument(members)) return look(archive, found, () => recordsPreview(archive, undefined, options));
      const shown = members.filter(({ name }) => !HIDDEN.test(name.replace(/^\.\//, '')));
      for (const { content } of inChosenPartition(shown, ({ name }) => name, options))
        if (isWanted(content.name)) await open(content, true, depth + 1);
      return undefined;
    }
    if (isBi5(head) && found && isCandles(bytes.name)) return passedOver.push(bytes.name);
    return look(bytes, found, async () => {
      if (isBi5(head)) return bi5Feed(bytes, options);
      if (container === 'parquet')
        return (await import('./parquet/preview.js')).parquetPreview(await seekable(bytes), options);
      return container === 'xls'
        ? recordsPreview(bytes, undefined, options)
        : textPreview(bytes, head, options);
    });
  };

  const nameOf = (opened: Opened): string => ('bytes' in opened ? opened.bytes.name : opened.name);
  for (const opened of inChosenPartition(sources, nameOf, options)) {
    source = nameOf(opened);
    if ('object' in opened) take(columnsFeed(source, opened.object, options));
    else await open(opened.bytes, opened.found ?? false, 0);
  }
  if (passedOver.length > 0)
    options.notes.add(`Files with no ticks were passed over: ${listNames(passedOver)}.`);
}

export async function feedsOf(sources: Opened[], options: Options): Promise<Feed[]> {
  const all: (Pick<Feed, 'name' | 'symbol' | 'isMixed'> & { own: Feed | Inferred })[] = [];
  const take = (found: Found): unknown => {
    if (!('table' in found)) return all.push({ ...found, own: found });
    const own = inferColumns(found, options);
    const symbol = own.partition ?? own.symbol?.name ?? undefined;
    return all.push({ name: own.table.name, symbol, isMixed: own.symbol?.name === null, own });
  };
  await explore(sources, options, () => true, take);
  const named = nameFeeds(all, options);
  const tables = named.filter(({ own }) => 'table' in own);
  const symbols = tables.map(({ symbol }) => (options.symbol === EVERY_SYMBOL ? symbol : undefined));
  const layouts = await planLayouts(
    tables.map(({ own }) => own as Inferred),
    symbols,
    options,
  );
  const feeds = named.flatMap(({ own, symbol }): Feed[] => ('table' in own ? [] : [{ ...own, symbol }]));
  for (const [at, { own, symbol }] of tables.entries())
    feeds.push({ ...(await feedOf(own as Inferred, layouts[at])), symbol });
  return feeds.sort((a, b) => a.start - b.start || 0);
}

/** The feeds of one split, in the order given. Nothing of their layout is inferred again. */
export async function handedFeeds(sources: Opened[], options: Options, handed: Handed[]): Promise<Feed[]> {
  const found = new Map<string, Found>();
  await explore(
    sources,
    options,
    (member) => handed.some(({ name }) => name.startsWith(member)),
    (each) => found.set('table' in each ? each.table.name : each.name, each),
  );
  const feeds: Feed[] = [];
  for (const { name, symbol, layout, range } of handed) {
    const own = found.get(name);
    const feed = own && ('table' in own ? layout && (await feedOf(own, layout)) : own);
    if (!feed) throw refusal('UNREADABLE_FILE', { name }, 'has changed since the job began. Run it again.');
    feeds.push({ ...feed, symbol, jobs: (pace) => feed.jobs(pace, range) });
  }
  return feeds;
}
