/** The directory of a zip archive, read by ranges so that the archive need not be in memory. */
import type { Slice } from '../../base/bytes.js';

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

export interface ZipMember {
  name: string;
  size: number;
  packedSize: number;
  checksum: number;
  stored: boolean;
  /** Why it cannot be unpacked, as "is protected by a password". */
  obstacle?: string;
  /** Where its packed bytes begin. */
  start(): Promise<number>;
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

async function directoryOf(size: number, slice: Slice): Promise<Fields> {
  const { bytes, u32, u64 } = fieldsOf(await slice(Math.max(0, size - LONGEST_END), size));
  let end = bytes.length - 22;
  while (u32(end) !== END_RECORD) end--;
  const isWide = end >= 20 && u32(end - 20) === END_LOCATOR_64;
  const start = isWide ? fieldsOf(await slice(u64(end - 12), u64(end - 12) + 56)).u64(48) : u32(end + 16);
  return fieldsOf(await slice(start, start + LONGEST_DIRECTORY));
}

async function readMembers(length: number, slice: Slice): Promise<ZipMember[]> {
  const { bytes, u16, u32, u64 } = await directoryOf(length, slice);
  const members: ZipMember[] = [];
  for (let at = 0; u32(at) === DIRECTORY_ENTRY;) {
    const [method, extras] = [u16(at + 10), at + 46 + u16(at + 28)];
    let wide = extras;
    while (wide < extras + u16(at + 30) && u16(wide) !== 1) wide += 4 + u16(wide + 2);
    const [size, packedSize, header] = [u32(at + 24), u32(at + 20), u32(at + 42)].map((value) =>
      value === OVERFLOW ? u64((wide += 8) - 4) : value,
    );
    const unknown =
      method === STORED || method === DEFLATED ? undefined : 'is packed by a method other than deflate';
    members.push({
      name: new TextDecoder().decode(bytes.subarray(at + 46, extras)),
      size,
      packedSize,
      checksum: u32(at + 16),
      stored: method === STORED,
      obstacle: u16(at + 8) & 1 ? 'is protected by a password' : unknown,
      // A header that is cut short leads to bytes that fail their checksum.
      start: async () => {
        const [a = 0, b = 0, c = 0, d = 0] = await slice(header + 26, header + 30);
        return header + 30 + a + c + 256 * (b + d);
      },
    });
    at = extras + u16(at + 30) + u16(at + 32);
  }
  return members;
}

/** The members of an archive of `size` bytes; nothing if it is damaged. */
export function zipMembers(size: number, slice: Slice): Promise<ZipMember[] | undefined> {
  return readMembers(size, slice).catch((error) =>
    error instanceof RangeError ? undefined : Promise.reject(error),
  );
}

/** A member's packed bytes in the frame of a gzip file, which has the same checksum and size at its end. */
export async function* asGzip(
  packed: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  { stored, checksum, size }: ZipMember,
): AsyncGenerator<Uint8Array> {
  yield GZIP_HEADER;
  for await (const chunk of packed) {
    if (!stored) yield chunk;
    for (let at = 0; stored && at < chunk.length; at += LONGEST_STORED_BLOCK) {
      const length = Math.min(LONGEST_STORED_BLOCK, chunk.length - at);
      yield Uint8Array.of(0, length, length >> 8, ~length, ~length >> 8);
      yield chunk.subarray(at, at + length);
    }
  }
  if (stored) yield Uint8Array.of(1, 0, 0, 0xff, 0xff);
  yield new Uint8Array(Uint32Array.of(checksum, size).buffer);
}
