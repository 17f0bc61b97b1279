/** Any source of a live run, as blocks of lines. */
import { iterate } from '../base/bytes.js';
import { call } from '../engine/call.js';
import { EVERY_SYMBOL } from '../input/dialect.js';
import { type Bytes, fromStream, peek } from '../input/formats/bytes.js';
import { markedEncoding } from '../input/formats/encoding.js';
import { containerOf } from '../input/formats/signature.js';
import { isBi5 } from '../input/ticks/bi5.js';
import { instantOf } from '../input/ticks/columns.js';
import { doublesOf, type Rules } from '../input/ticks/core.js';
import { faultAt, LONGEST_LINE } from '../input/ticks/faults.js';
import type { Feed, Job } from '../input/ticks/feed.js';
import { feedsOf } from '../input/ticks/feeds.js';
import type { Options } from '../input/ticks/options.js';
import { type Opened, openSources } from '../input/ticks/sources.js';
import { SOLE } from '../realized/summary.js';
import type { LiveTick } from './rows.js';
import { textJobs } from './text.js';

/** A line is the earlier and the later instant that its time may mean, its bid and ask, and its place in `symbols`. */
export const LINE_LENGTH = 5;
/** The first bytes that show what a stream is. */
const SIGNATURE = 16;

interface Block {
  lines: ArrayLike<number>;
  symbols: string[];
  isBars: boolean;
}

/** `blockOf` is apart from `items`, so that a feed of objects passes through no generator of ours. */
interface Reader {
  items: Pick<AsyncIterator<unknown> | Iterator<unknown>, 'next'>;
  blockOf(item: unknown): Block;
}

/** What the readers of one run share. */
export interface Reading {
  name: string;
  rules: Rules;
  options: Options;
  known: { header?: string[] };
  /** To be closed when the run ends. */
  streams: AsyncIterator<unknown>[];
}

const priceOf = (value: unknown): number =>
  typeof value === 'number' ? value : value == null || value === '' ? NaN : Number(String(value)) || Infinity;

function objectReader(
  items: Reader['items'],
  { name, options: { symbol: wanted, epochUnit } }: Reading,
): Reader {
  const one = { lines: new Float64Array(LINE_LENGTH), symbols: [SOLE], isBars: false };
  const none: Block = { ...one, lines: [] };
  let first: string | undefined;
  /** Says whether the tick is wanted. */
  const write = (tick: LiveTick | undefined, { lines, symbols }: typeof one, at: number): boolean => {
    const line = LINE_LENGTH * at;
    lines[line] = lines[line + 1] = instantOf(tick?.time, epochUnit);
    lines[line + 2] = priceOf(tick?.bid ?? tick?.price);
    lines[line + 3] = priceOf(tick?.ask ?? tick?.price);
    lines[line + 4] = at;
    const symbol = tick?.symbol == null ? undefined : String(tick.symbol);
    symbols[at] = wanted === EVERY_SYMBOL ? (symbol ?? SOLE) : SOLE;
    if (wanted === EVERY_SYMBOL && !symbol) lines[line] = NaN;
    if (
      symbol === undefined ||
      wanted === EVERY_SYMBOL ||
      lines[line] === Infinity ||
      symbol === (wanted ?? (first ??= symbol))
    )
      return true;
    if (wanted === undefined) throw faultAt({ place: () => name, symbol: first }, 'symbol', 0, symbol);
    return false;
  };
  const blockOf = (item: unknown): Block => {
    if (!Array.isArray(item)) return write(item as LiveTick, one, 0) ? one : none;
    const many = { ...one, lines: new Float64Array(LINE_LENGTH * item.length), symbols: [] };
    let length = 0;
    for (const tick of item) length += Number(write(tick, many, length));
    return { ...many, lines: many.lines.subarray(0, LINE_LENGTH * length) };
  };
  return { items, blockOf };
}

async function* blocksOf(
  jobs: AsyncIterable<[Feed, Job]>,
  { rules, options }: Reading,
): AsyncGenerator<Block> {
  let [current, read, hasTold] = [undefined as Feed | undefined, 0, false];
  for await (const [feed, job] of jobs) {
    if (feed !== current) [current, read] = [feed, 0];
    const tapped = await call('ticks.tap', [rules, feed.clock, job.input], {}, 0, job.attachment);
    job.release?.();
    const keyOf = (own: string): string =>
      feed.isMixed ? own : options.symbol === EVERY_SYMBOL ? (feed.symbol ?? own) : SOLE;
    const origin = {
      place: (line: number) => feed.place(read + line),
      symbol: feed.layout?.columns.symbol?.name ?? undefined,
    };
    const [first, fault] = [tapped.first, tapped.fault].map(
      (each) => each && faultAt(origin, each.cause, each.line, each.found),
    );
    if (first && !hasTold)
      options.notes.add(`Lines that cannot be read are left out. The first: ${first.message}`);
    hasTold ||= !!first;
    yield { lines: doublesOf(tapped.lines), symbols: tapped.symbols.map(keyOf), isBars: feed.clock.bars };
    if (fault) throw fault;
    read += tapped.read;
  }
}

async function* fileJobs(sources: Opened[], options: Options): AsyncGenerator<[Feed, Job]> {
  // With no path, text comes in scans of whole lines, and those can go on past a bad one.
  const passed = sources.map((each) =>
    'bytes' in each ? { ...each, bytes: { ...each.bytes, path: undefined, blob: undefined } } : each,
  );
  for (const feed of await feedsOf(passed, options))
    for await (const job of feed.jobs({ bytes: 0, stretch: 1 })) yield [feed, job];
}

/** A stream of plain text, or any JSON Lines. The reader of files would wait for too much of the one, and stop at a bad line of the other. */
async function isLineFeed(bytes: Bytes): Promise<boolean> {
  const head = await peek(bytes, bytes.size === undefined ? SIGNATURE : LONGEST_LINE);
  if (containerOf(head) || isBi5(head) || (markedEncoding(head) ?? 'utf-8') !== 'utf-8') return false;
  const text = new TextDecoder().decode(head.slice());
  return bytes.size === undefined ? !/^\s*\[\s*[[{]/.test(text) : /^\{.*\}\s*\n\s*\S/.test(text);
}

/** An iterator that has given `first` already, whole again. */
function rejoined<Item>(
  first: IteratorResult<Item>,
  rest: Pick<AsyncIterator<Item> | Iterator<Item>, 'next'>,
): AsyncIterator<Item> {
  const joined: AsyncIterator<Item> = {
    next: async () => ((joined.next = rest.next.bind(rest) as typeof joined.next), first),
  };
  return joined;
}

const isTick = (item: unknown): boolean => {
  const { time } = Object(item) as { time?: unknown };
  return time instanceof Date || (time !== undefined && typeof time !== 'object');
};

export async function readerOf(source: unknown, reading: Reading): Promise<Reader> {
  const { name, options, known, streams } = reading;
  const given =
    typeof source === 'object' && source
      ? (source as Partial<ReadableStream & Iterable<unknown> & AsyncIterable<unknown>>)
      : {};
  const stream = (given.getReader ? iterate(given as ReadableStream) : given[Symbol.asyncIterator]?.()) as
    AsyncIterator<unknown> | undefined;
  const isList = Array.isArray(source) ? source.slice(0, 10).some(isTick) : !ArrayBuffer.isView(source);
  const items = stream ?? (isList ? given[Symbol.iterator]?.() : undefined);
  let sources: Opened[];
  if (items) {
    streams.push(items as AsyncIterator<unknown>);
    const first = await items.next();
    const isBytes = typeof first.value === 'string' || typeof Object(first.value).byteLength === 'number';
    if (!isBytes) return objectReader(rejoined(first, items), reading);
    sources = [{ bytes: fromStream(name, rejoined(first, items) as AsyncIterator<string>) }];
  } else sources = await openSources(source, name, streams);
  const bytes = sources.length === 1 && 'bytes' in sources[0] ? sources[0].bytes : undefined;
  const jobs =
    bytes && (await isLineFeed(bytes))
      ? textJobs(bytes.name, bytes.chunks({ bytes: 0 }), options, known)
      : fileJobs(sources, options);
  return { items: blocksOf(jobs, reading), blockOf: (item) => item as Block };
}
