/** The members of a zip archive, read by ranges so that the archive need not be in memory. */
import { refusal } from '../log.js';
import { type Bytes, fromRanges, type Meter, type Seekable } from './bytes.js';
import { DamagedArchive, gunzipped } from './gzip.js';

const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff);
const [END_RECORD, END_LOCATOR_64, DIRECTORY_ENTRY] = [0x06054b50, 0x07064b50, 0x02014b50];
/** The end record has 22 bytes. A locator of 20 may precede it, and a comment of up to 64 KB follow it. */
const LONGEST_END = 20 + 22 + 0xffff;
/** Enough for a million members. */
const LONGEST_DIRECTORY = 100_000_000;
/** In a zip's 32-bit field, it means that the value is in the 64-bit extension. */
const OVERFLOW = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];
const LONGEST_STORED_BLOCK = 0xffff;

export interface ZipEntry {
  name: string;
  /** What the archive says that it unpacks to. */
  size: number;
  /** It is unpacked only when it is read. */
  content: Bytes;
}

type Fields = Record<'u16' | 'u32' | 'u64', (at: number) => number> & { bytes: Uint8Array };

/** Little-endian fields. Reading past the end throws a RangeError. */
function fieldsOf(bytes: Uint8Array): Fields {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return {
    bytes,
    u16: (at) => view.getUint16(at, true),
    u32: (at) => view.getUint32(at, true),
    u64: (at) => Number(view.getBigUint64(at, true)),
  };
}

async function directoryOf({ size, slice }: Seekable): Promise<Fields> {
  const { bytes, u32, u64 } = fieldsOf(await slice(Math.max(0, size - LONGEST_END), size));
  let end = bytes.length - 22;
  while (u32(end) !== END_RECORD) end--;
  const isWide = end >= 20 && u32(end - 20) === END_LOCATOR_64;
  const start = isWide ? fieldsOf(await slice(u64(end - 12), u64(end - 12) + 56)).u64(48) : u32(end + 16);
  return fieldsOf(await slice(start, start + LONGEST_DIRECTORY));
}

/** Bytes that are stored as they are, as blocks of deflate. */
async function* asDeflate(stored: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const chunk of stored) {
    for (let at = 0; at < chunk.length; at += LONGEST_STORED_BLOCK) {
      const length = Math.min(LONGEST_STORED_BLOCK, chunk.length - at);
      yield Uint8Array.of(0, length, length >> 8, ~length, ~length >> 8);
      yield chunk.subarray(at, at + length);
    }
  }
  yield Uint8Array.of(1, 0, 0, 0xff, 0xff);
}

/** The member whose record starts at `at` in the directory. */
function entryAt({ bytes, u16, u32, u64 }: Fields, at: number, { name: archive, slice }: Seekable): ZipEntry {
  const [method, checksum, extras] = [u16(at + 10), u32(at + 16), at + 46 + u16(at + 28)];
  let wide = extras;
  while (wide < extras + u16(at + 30) && u16(wide) !== 1) wide += 4 + u16(wide + 2);
  const [size, packedSize, header] = [u32(at + 24), u32(at + 20), u32(at + 42)].map((value) =>
    value === OVERFLOW ? u64((wide += 8) - 4) : value,
  );
  const member = new TextDecoder().decode(bytes.subarray(at + 46, extras));
  const name = `${archive}/${member}`;
  /** The packed bytes in the frame of a gzip file, which has the same checksum and size at its end. */
  async function* chunks(meter?: Meter): AsyncGenerator<Uint8Array> {
    const isUnknown = method !== STORED && method !== DEFLATED;
    const obstacle =
      u16(at + 8) & 1 ? 'protected by a password' : isUnknown && 'packed by a method other than deflate';
    if (obstacle) throw refusal('UNREADABLE_FILE', { name }, `is ${obstacle}. Unpack it first.`);
    // A header that is cut short leads to bytes that fail their checksum.
    const [a = 0, b = 0, c = 0, d = 0] = await slice(header + 26, header + 30);
    const start = header + 30 + a + c + 256 * (b + d);
    const packed = fromRanges(name, packedSize, (from, to) => slice(start + from, start + to)).chunks(meter);
    yield GZIP_HEADER;
    yield* method === STORED ? asDeflate(packed) : packed;
    yield new Uint8Array(Uint32Array.of(checksum, size).buffer);
  }
  return { name: member, size, content: gunzipped({ name, size: packedSize, chunks }) };
}

export async function listZip(archive: Seekable): Promise<ZipEntry[]> {
  try {
    const [directory, entries] = [await directoryOf(archive), [] as ZipEntry[]];
    const { u16, u32 } = directory;
    for (let at = 0; u32(at) === DIRECTORY_ENTRY; at += 46 + u16(at + 28) + u16(at + 30) + u16(at + 32))
      entries.push(entryAt(directory, at, archive));
    return entries;
  } catch (error) {
    throw error instanceof RangeError ? new DamagedArchive(archive.name) : error;
  }
}
