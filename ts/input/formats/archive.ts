/**
 * gzip and zip, through the host's own inflater. It verifies checksums, which the JavaScript libraries
 * skip, so a damaged archive cannot turn into wrong prices.
 */
import { host } from '#host';
import { joinBytes } from '../../base/bytes.js';
import type { VolcastError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { type Log, refusal, tooLarge } from '../log.js';
import { webGunzipWhole } from './web-gunzip.js';
import { asGzip, zipMembers } from './zip.js';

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

export async function gunzip(bytes: Uint8Array, allowance: Allowance, log: Log): Promise<Uint8Array> {
  const inflate = host.gunzip ?? webGunzipWhole;
  const unpacked = await inflate(bytes, allowance.left).catch(() => Promise.reject(damaged(log)));
  if (!unpacked) throw pastLimit(log);
  allowance.left -= unpacked.length;
  return unpacked;
}

/** The members of a zip archive. Nothing is unpacked until it is asked for. */
export async function listZip(bytes: Uint8Array, allowance: Allowance, log: Log): Promise<ZipEntry[]> {
  const members = await zipMembers(bytes.length, async (start, end) => bytes.subarray(start, end));
  if (!members) throw damaged(log);
  return members.slice(0, LIMITS.columns).map((member) => ({
    name: member.name,
    async unpack() {
      if (member.obstacle) throw refusal('UNREADABLE_FILE', log, `${member.obstacle}. Unpack it first.`);
      if (member.size > allowance.left) throw pastLimit(log);
      const [start, framed] = [await member.start(), [] as Uint8Array[]];
      for await (const piece of asGzip([bytes.subarray(start, start + member.packedSize)], member))
        framed.push(piece);
      return gunzip(joinBytes(framed), allowance, log);
    },
  }));
}
