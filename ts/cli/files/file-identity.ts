/** What a path leads to, however it is spelt. */
import { type BigIntStats, fstatSync, lstatSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';

/** Linux's limit on a chain of symbolic links. */
const MOST_LINKS = 40;
const DESCRIPTOR = new RegExp(`^/(?:dev|proc/${process.pid}(?:/task/\\d+)?)/fd/(\\d+)$`);

/** A name as a disk that ignores case and Unicode normalisation compares it. */
export function foldName(name: string): string {
  // Lower case and then upper case makes ß equal to ss, and ς to σ.
  return name.normalize('NFD').toLowerCase().toUpperCase().normalize('NFD');
}

/**
 * Follows symbolic links to a file, which need not exist yet, or to the number of an open file, such as 1 for
 * /dev/stdout. Throws if the file's folder does not exist.
 */
export function destinationOf(path: string): string | number {
  let next = path;
  for (let links = 0; links < MOST_LINKS; links++) {
    // Only the native call takes `link/..` as the system does.
    const folder = realpathSync.native(dirname(next));
    const place = join(folder, basename(next), next.endsWith(sep) ? sep : '');
    const descriptor = DESCRIPTOR.exec(place);
    if (descriptor) return Number(descriptor[1]);
    if (!lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink()) return place;
    const link = readlinkSync(place);
    next = isAbsolute(link) ? link : `${folder}${sep}${link}`;
  }
  throw new Error('its symbolic links form a loop');
}

function statusOf(file: string | number): BigIntStats | undefined {
  try {
    return typeof file === 'number' ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
  } catch {
    return undefined;
  }
}

/** The same text for every name of a regular file. A device, a pipe and a file that does not exist have none. */
export function identityOf(file: string | number): string | undefined {
  const status = statusOf(file);
  if (!status?.isFile()) return undefined;
  // Some network disks have no inode numbers.
  return status.ino
    ? `${status.dev}:${status.ino}`
    : foldName(String(typeof file === 'number' ? file : destinationOf(file)));
}
