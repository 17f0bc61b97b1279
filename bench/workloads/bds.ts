/** The BDS test on 5,000 S&P 500 returns, on one thread. */
import { built } from '../../scripts/lib/package.js';
import { agree, fastest, type Measurements, peer } from '../harness.js';
import { marketReturns } from '../samples.js';

const ROWS = 5000;

export default async function* bdsWorkload(): Measurements {
  const { bds } = await built<typeof import('../../ts/stats.js')>('stats');
  const returns = Array.from((await marketReturns()).subarray(0, ROWS));
  const ours = await fastest(10, () => bds(returns, { threads: 1 }));
  const theirs = peer<{ time: number; statistic: number }>('bds', returns);
  agree('The BDS statistic', (await bds(returns)).statistic ?? NaN, theirs.statistic, 1e-8);
  yield { workload: 'BDS, 5,000 rows', ours, peer: { name: 'statsmodels', time: theirs.time }, target: 5 };
}
