/** The members of a zip archive, each read in place and unpacked as a stream. */
import type { Slice } from '../../base/bytes.js';
import { VolcastError } from '../../base/errors.js';
import { asGzip, type ZipMember, zipMembers } from '../formats/zip.js';
import { DAMAGED } from '../../realized/faults.js';
import { type Bytes, fromRanges, gunzipped, type Seekable } from './bytes.js';

function contentOf(archive: string, slice: Slice, member: ZipMember): Bytes {
  const name = `${archive}/${member.name}`;
  if (member.obstacle)
    throw new VolcastError('UNREADABLE_FILE', `${name} ${member.obstacle}. Unpack it first.`);
  return gunzipped({
    name,
    size: member.packedSize,
    async *chunks(meter) {
      const start = await member.start();
      const packed = fromRanges(name, member.packedSize, (from, to) => slice(start + from, start + to));
      yield* asGzip(packed.chunks(meter), member);
    },
  });
}

export async function unzipped({ name, size, slice }: Seekable): Promise<Bytes[]> {
  const members = await zipMembers(size, slice);
  if (!members) throw new VolcastError('UNREADABLE_FILE', `${name}: ${DAMAGED}`);
  return members
    .filter((member) => !/(?:^|\/)[._]|\/$/.test(member.name.replace(/^\.\//, '')))
    .map((member) => contentOf(name, slice, member));
}
