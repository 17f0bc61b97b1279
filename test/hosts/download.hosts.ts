import { expect, test } from 'vitest';
import download from '../../bench/workloads/download.js';

test('a page that fits one GARCH stays within its download limit, isolated or not', async () => {
  const measurements = await download();
  expect(measurements).toHaveLength(2);
  for (const { workload, ours, limit } of measurements) expect(ours, workload).toBeLessThanOrEqual(limit!);
});
