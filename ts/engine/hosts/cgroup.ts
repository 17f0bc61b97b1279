/** The CPU quota of a Linux container, from the files of its control groups. */
import type { ReadSystemFile } from './host.js';

interface Hierarchy {
  /** Matches this process's line of /proc/self/cgroup, and captures its group. */
  membership: RegExp;
  /** Matches the part of a line of /proc/self/mountinfo that names the file system and its options. */
  fileSystem: RegExp;
  /** Together they hold a quota and its period. */
  files: string[];
}

const HIERARCHIES: Hierarchy[] = [
  { membership: /^0::(.*)$/m, fileSystem: / - cgroup2 /, files: ['cpu.max'] },
  {
    membership: /^\d+:(?:[^:\n]*,)?cpu(?:,[^:\n]*)?:(.*)$/m,
    fileSystem: / - cgroup \S+ (?:\S*,)?cpu(?:,|$)/,
    files: ['cpu.cfs_quota_us', 'cpu.cfs_period_us'],
  },
];

/** mountinfo writes a space or a backslash in octal. */
const unescaped = (field: string): string =>
  field.replace(/\\([0-7]{3})/g, (_, code: string) => String.fromCharCode(parseInt(code, 8)));

const namesOf = (path: string): string[] => path.split('/').filter(Boolean);

/** The folders of a group and of those above it, as far as this mount shows them. */
function foldersOf(group: string, mount: string): string[] {
  const [root, mountPoint] = mount.split(' ').slice(3, 5).map(unescaped);
  const [above, names] = [namesOf(root), namesOf(group)];
  if (names.includes('..') || above.some((name, depth) => name !== names[depth])) return [];
  const below = names.slice(above.length);
  return [mountPoint, ...below.map((_, depth) => [mountPoint, ...below.slice(0, depth + 1)].join('/'))];
}

/** The tightest quota over this process, in cores and rounded up; infinite where there is none. */
export function cpuQuota(read: ReadSystemFile): number {
  const [groups, mounts] = [read('/proc/self/cgroup'), read('/proc/self/mountinfo').split('\n')];
  const quotas = HIERARCHIES.flatMap(({ membership, fileSystem, files }) => {
    const group = membership.exec(groups)?.[1];
    if (group === undefined) return [];
    const folders = mounts.flatMap((mount) => (fileSystem.test(mount) ? foldersOf(group, mount) : []));
    return folders.map((folder) => {
      const [quota, period] = files.flatMap((file) => read(`${folder}/${file}`).split(' ')).map(Number);
      // No quota is written as "max" in version 2, and as −1 in version 1.
      return quota > 0 && period > 0 ? Math.ceil(quota / period) : Infinity;
    });
  });
  return Math.min(...quotas);
}
