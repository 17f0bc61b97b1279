/** The BDS test on 5,000 S&P 500 returns, on one thread, and its memory on ten times as many values. */
import { readFileSync } from 'node:fs';
import { agree, built, fastest, type Measurement, peer } from '../harness.js';

const ROWS = 5000;
const COPIES = 10;

export default async function bdsWorkload(): Promise<Measurement[]> {
  const { readSeries } = await built();
  const { bds } = await built<typeof import('../../ts/stats.js')>('stats');
  const { prices = [] } = await readSeries(readFileSync('node_modules/vega-datasets/data/sp500-2000.csv'));
  const returns = Array.from({ length: ROWS }, (_, t) => Math.log(prices[t + 1] / prices[t]));
  const ours = await fastest(10, () => bds(returns, { threads: 1 }));
  const theirs = peer<{ time: number; statistic: number }>('bds', returns);
  agree('The BDS statistic', (await bds(returns)).statistic ?? NaN, theirs.statistic, 1e-8);

  const long = Array.from({ length: COPIES }, () => returns).flat();
  const before = process.memoryUsage.rss();
  const longTime = await fastest(1, () => bds(long, { threads: 1 }));
  const grown = Math.max(0, process.memoryUsage.rss() - before) / 1e6;
  return [
    { workload: 'BDS, 5,000 rows', ours, peer: { name: 'statsmodels', time: theirs.time }, target: 5 },
    {
      workload: 'BDS, 50,000 rows',
      ours: longTime,
      note: `resident memory grew ${grown.toFixed(0)} MB; a matrix of distances would take ${(8 * long.length ** 2) / 1e9} GB`,
    },
  ];
}
