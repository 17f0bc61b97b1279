/**
 * gzip and zip, through the host's own inflater. It verifies checksums, which the JavaScript libraries
 * skip, so a damaged archive cannot turn into wrong prices.
 */
import { host } from '#host';
import type { VolcastError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { breathe } from '../../engine/local.js';
import { type Log, refusal, tooLarge } from '../grid.js';

/** Deflate expands about a thousandfold at most, so one piece cannot overshoot the limit by much. */
const PIECE = 32_768;
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff);
const [END_RECORD, END_RECORD_64, DIRECTORY_ENTRY] = [0x06054b50, 0x06064b50, 0x02014b50];
/** In a zip's 32-bit field, it means that the value is in the 64-bit extension. */
const OVERFLOW = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

/** The bytes that may still be unpacked, over every layer and member of one file. */
export interface Allowance {
  left: number;
}

export interface ZipEntry {
  name: string;
  unpack(): Promise<Uint8Array>;
}

function damaged(log: Log): VolcastError {
  return refusal('UNREADABLE_FILE', log, 'is a damaged or incomplete archive. Download or pack it again.');
}

function pastLimit(log: Log): VolcastError {
  return tooLarge(
    log,
    'unpacks to more than',
    LIMITS.unpackedBytes,
    'Unpack it first, or use a shorter sample.',
  );
}

function* piecesOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += PIECE) yield bytes.subarray(at, at + PIECE);
}

function join(chunks: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(chunks.reduce((size, { length }) => size + length, 0));
  chunks.reduce((at, chunk) => (whole.set(chunk, at), at + chunk.length), 0);
  return whole;
}

/** Unpacks gzip with the web's streams. It gives nothing past `most` bytes. */
export async function gunzipByStream(bytes: Uint8Array, most: number): Promise<Uint8Array | undefined> {
  const stream = new DecompressionStream('gzip');
  const [writer, reader] = [stream.writable.getWriter(), stream.readable.getReader()];
  const feed = async (): Promise<void> => {
    for (const piece of piecesOf(bytes)) {
      // Copied, because a stream refuses a view of shared memory.
      await writer.write(new Uint8Array(piece));
      await breathe();
    }
    await writer.close();
  };
  // Whatever goes wrong here also fails the reading below.
  feed().catch(() => undefined);
  const chunks: Uint8Array[] = [];
  for (let size = 0; size <= most;) {
    const { value } = await reader.read();
    if (!value) return join(chunks);
    chunks.push(value);
    size += value.length;
  }
  reader.cancel().catch(() => undefined);
  return undefined;
}

export async function gunzip(bytes: Uint8Array, allowance: Allowance, log: Log): Promise<Uint8Array> {
  const inflate = host.gunzip ?? gunzipByStream;
  const unpacked = await inflate(bytes, allowance.left).catch(() => Promise.reject(damaged(log)));
  if (!unpacked) throw pastLimit(log);
  allowance.left -= unpacked.length;
  return unpacked;
}

/** A zip member in the frame of a gzip file, which has the same checksum and size at its end. */
function* asGzip(data: Uint8Array, method: number, checksum: number, size: number): Generator<Uint8Array> {
  yield GZIP_HEADER;
  for (const piece of piecesOf(data)) {
    const { length } = piece;
    if (method === STORED) yield Uint8Array.of(0, length, length >> 8, ~length, ~length >> 8);
    yield piece;
  }
  if (method === STORED) yield Uint8Array.of(1, 0, 0, 0xff, 0xff);
  yield new Uint8Array(Uint32Array.of(checksum, size).buffer);
}

function readDirectory(bytes: Uint8Array, allowance: Allowance, log: Log): ZipEntry[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const u16 = (at: number): number => view.getUint16(at, true);
  const u32 = (at: number): number => view.getUint32(at, true);
  const u64 = (at: number): number => Number(view.getBigUint64(at, true));

  // The end record has 22 bytes, and a comment of up to 64 KB may follow it.
  let end = bytes.length - 22;
  while (u32(end) !== END_RECORD) if (--end < bytes.length - 22 - 0xffff) throw damaged(log);
  let at = u32(end + 16);
  if (at === OVERFLOW && u32(u64(end - 12)) === END_RECORD_64) at = u64(u64(end - 12) + 48);

  const entries: ZipEntry[] = [];
  while (u32(at) === DIRECTORY_ENTRY && entries.length < LIMITS.columns) {
    const [encrypted, method, checksum] = [u16(at + 8) & 1, u16(at + 10), u32(at + 16)];
    const extras = at + 46 + u16(at + 28);
    const name = new TextDecoder().decode(bytes.subarray(at + 46, extras));
    let wide = extras;
    while (wide < extras + u16(at + 30) && u16(wide) !== 1) wide += 4 + u16(wide + 2);
    const [size, packed, header] = [u32(at + 24), u32(at + 20), u32(at + 42)].map((value) =>
      value === OVERFLOW ? u64((wide += 8) - 4) : value,
    );
    const start = header + 30 + u16(header + 26) + u16(header + 28);
    const unpack = async (): Promise<Uint8Array> => {
      if (encrypted || (method !== STORED && method !== DEFLATED)) {
        const cause = encrypted ? 'is protected by a password' : 'is packed by a method other than deflate';
        throw refusal('UNREADABLE_FILE', log, `${cause}. Unpack it first.`);
      }
      if (size > allowance.left) throw pastLimit(log);
      const data = bytes.subarray(start, start + packed);
      return gunzip(join([...asGzip(data, method, checksum, size)]), allowance, log);
    };
    entries.push({ name, unpack });
    at = extras + u16(at + 30) + u16(at + 32);
  }
  return entries;
}

/** The members of a zip archive. Nothing is unpacked until it is asked for. */
export function listZip(bytes: Uint8Array, allowance: Allowance, log: Log): ZipEntry[] {
  try {
    return readDirectory(bytes, allowance, log);
  } catch (error) {
    throw error instanceof RangeError ? damaged(log) : error;
  }
}
