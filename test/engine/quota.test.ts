/** The files are laid out as in the kernel's cgroup-v2 and sched-bwc documents, and proc(5). */
import { expect, test, vi } from 'vitest';
import { host } from '#host';
import { call, threadCount } from '../../ts/engine/call.js';
import { cpuQuota } from '../../ts/engine/hosts/cgroup.js';

const V2 = '30 23 0:26 / /cg rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate';
const v1 = (root: string): string =>
  `34 32 0:31 ${root} /cg/cpuset rw - cgroup cgroup rw,cpuset
33 32 0:30 ${root} /cg/cpu,cpuacct ro master:11 - cgroup cgroup rw,cpu,cpuacct`;
const cfs = (folder: string, quota: number, period = 100_000): Record<string, string> => ({
  [`/cg/cpu,cpuacct${folder}/cpu.cfs_quota_us`]: `${quota}\n`,
  [`/cg/cpu,cpuacct${folder}/cpu.cfs_period_us`]: `${period}\n`,
});

test.for<[string, string, string, Record<string, string>, number]>([
  ['version 2', '0::/', V2, { '/cg/cpu.max': '400000 100000\n' }, 4],
  ['a part of a core', '0::/', V2, { '/cg/cpu.max': '10000 100000\n' }, 1],
  ['one and a half cores', '0::/', V2, { '/cg/cpu.max': '75000 50000\n' }, 2],
  ['version 2 with none', '0::/', V2, { '/cg/cpu.max': 'max 100000\n' }, Infinity],
  [
    'a tighter group above',
    '0::/a/b/c',
    V2,
    {
      '/cg/a/cpu.max': '300000 100000\n',
      '/cg/a/b/cpu.max': 'max 100000\n',
      '/cg/a/b/c/cpu.max': '800000 100000\n',
    },
    3,
  ],
  [
    'a tighter group below',
    '0::/a/b',
    V2,
    { '/cg/a/cpu.max': '8000 1000\n', '/cg/a/b/cpu.max': '5000 1000\n' },
    5,
  ],
  ['a group outside the namespace', '0::/../a', V2, { '/cg/cpu.max': '1000 1000\n' }, Infinity],
  ['a mount point with a space', '0::/', V2.replace('/cg', '/c\\040g'), { '/c g/cpu.max': '2000 1000\n' }, 2],
  [
    'version 1, mounted at its own group',
    '5:cpuset:/x\n4:cpu,cpuacct:/docker/1',
    v1('/docker/1'),
    cfs('', 600_000),
    6,
  ],
  [
    'version 1, nested',
    '4:cpu,cpuacct:/a/b',
    v1('/'),
    { ...cfs('/a', 40_000, 20_000), ...cfs('/a/b', -1) },
    2,
  ],
  ['version 1 with none', '4:cpu,cpuacct:/', v1('/'), cfs('', -1), Infinity],
  ['a mount of another group', '4:cpu,cpuacct:/docker/12', v1('/docker/1'), cfs('', 100_000), Infinity],
  ['both versions at once', '4:cpu,cpuacct:/\n0::/', `${V2}\n${v1('/')}`, cfs('', 700_000), 7],
  ['a damaged file', '0::/', V2, { '/cg/cpu.max': '100000\n' }, Infinity],
  ['no control groups', '', '', {}, Infinity],
])('the CPU quota under %s', ([, groups, mounts, files, cores]) => {
  const all: typeof files = {
    '/proc/self/cgroup': `${groups}\n`,
    '/proc/self/mountinfo': `${mounts}\n`,
    ...files,
  };
  expect(cpuQuota((path) => all[path] ?? '')).toBe(cores);
});

test('the quota is read only once workers are wanted, and sets only the default', async () => {
  vi.spyOn(host, 'cores').mockReturnValue(64);
  const quota = vi.spyOn(host, 'quota').mockReturnValue(3);
  await call('stats.upperTail', ['normal', 0], {}, 10);
  expect(quota).not.toHaveBeenCalled();
  expect([undefined, 2, 8, 100].map((threads) => threadCount({ threads }))).toEqual([3, 2, 8, 64]);
});
