/** What a caller may pass as ticks. */
import { host } from '#host';
import { iterate } from '../../base/bytes.js';
import { unreadable, VolcastError } from '../../base/errors.js';
import { quote } from '../../base/text.js';
import { type Bytes, bytesOf, fromArray, fromBlob, fromRanges, fromStream } from '../formats/bytes.js';

/** Ticks in memory: `price` for trades, or `bid` and `ask` for quotes. */
export interface TickColumns {
  /** Epochs from seconds to nanoseconds, `Date`s or ISO 8601 text, oldest first. */
  time: ArrayLike<number | bigint | string | Date>;
  price?: ArrayLike<number>;
  bid?: ArrayLike<number>;
  ask?: ArrayLike<number>;
  /** The symbol of each tick, where there are several. */
  symbol?: ArrayLike<string | number>;
}

/** A file's content, or in Node the path of a file or folder: text is a path if it has no line end. */
export type TickBytes =
  string | Uint8Array | ArrayBuffer | Blob | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array | string>;

/** `{ path }` is a path whatever it holds. `{ name, content }` gives a source a name, for messages and for a .bi5. */
export type TickSource = TickBytes | TickColumns | { path: string } | { name: string; content: TickBytes };

/** Bytes, with whether they were found in a folder; or any other object. */
export type Opened = { bytes: Bytes; found?: boolean } | { name: string; object: object };

/** Whether a name only stands in for one that is not known. */
export function isAnonymous(name: string): boolean {
  return /^(?:The input|Standard input|Input \d+)(?:$|\/)/.test(name);
}

async function fromPath(path: string, streams: AsyncIterator<unknown>[]): Promise<Opened[]> {
  const disk = await host.disk?.();
  if (!disk) {
    const remedy = 'Pass a File, a Blob, a stream, bytes, or text with line ends.';
    throw new VolcastError('UNREADABLE_FILE', `The path ${quote(path)} cannot be opened here. ${remedy}`);
  }
  const entries = await disk.list(path).catch((cause) => Promise.reject(unreadable(path, cause)));
  if (entries.length === 0)
    throw new VolcastError('UNREADABLE_FILE', `The folder ${path} is empty. Check the path.`);
  return entries.map(({ path: file, size }) => {
    if (size === undefined) return open(disk.stream(file), file, streams);
    const bytes = fromRanges(file, size, (start, end) => disk.read(file, start, end));
    return { bytes: { ...bytes, path: file }, found: file !== path };
  });
}

function open(source: unknown, name: string, streams: AsyncIterator<unknown>[]): Opened {
  const given = Object(source);
  if (typeof source === 'string' || typeof given.byteLength === 'number')
    return { bytes: fromArray(name, bytesOf(source as string | ArrayBuffer)) };
  if (typeof given.arrayBuffer === 'function' && typeof given.slice === 'function')
    return { bytes: fromBlob(given.webkitRelativePath || given.name || name, given) };
  const iterable = typeof given.getReader === 'function' ? iterate(given) : given;
  if (!(Symbol.asyncIterator in iterable)) return { name, object: given };
  const stream = iterable[Symbol.asyncIterator]();
  streams.push(stream);
  return { bytes: fromStream(typeof given.path === 'string' ? given.path : name, stream) };
}

/** Opens one source or a list of them. The streams that it starts are added to `streams`, to be closed. */
export async function openSources(
  sources: unknown,
  name: string | undefined,
  streams: AsyncIterator<unknown>[],
): Promise<Opened[]> {
  const list: unknown[] = Array.isArray(sources) ? sources : [sources];
  const opened: Opened[][] = [];
  for (const [at, source] of list.entries()) {
    const { content, name: own } = Object(source);
    const isPath = typeof source === 'string' && /^[^\n\r{]+$/.test(source);
    const path = isPath ? source : source?.constructor === Object && Object(source).path;
    const fallback = list.length > 1 ? `${name ?? 'Input'} ${at + 1}` : (name ?? 'The input');
    if (content !== undefined) opened.push([open(content, String(own ?? fallback), streams)]);
    else if (typeof path === 'string') opened.push(await fromPath(path, streams));
    else opened.push([open(source, fallback, streams)]);
  }
  return opened.flat();
}
