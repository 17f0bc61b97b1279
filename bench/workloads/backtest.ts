/** Daily GARCH-t refits through the public `compare`, beside a warm-started loop in Python `arch`. */
import { readFileSync } from 'node:fs';
import { mean } from '../../ts/base/math.js';
import { stop } from '../../scripts/lib/shell.js';
import { agree, built, fastest, type Measurement, peer } from '../harness.js';

const [ROWS, REFITS] = [2500, 500];
const ROUNDS = 8;
/** The two differ in how they start the recursion, and in when they stop searching. */
const SAME_FORECAST = 0.01;

export default async function backtest(): Promise<Measurement[]> {
  const { compare, readSeries } = await built();
  const { prices = [] } = await readSeries(readFileSync('node_modules/vega-datasets/data/sp500-2000.csv'));
  // In percent, which is what `arch` asks for.
  const returns = Array.from({ length: ROWS + REFITS }, (_, i) => 100 * Math.log(prices[i + 1] / prices[i]));
  const [time, theirs] = peer<[number, number[]]>('refits', { returns, refits: REFITS });

  // The peer computes no value at risk.
  const options = { horizons: 1, test: REFITS, refit: 1, levels: [] };
  const walk = async (threads: number): Promise<number[]> =>
    (await compare('garch:dist=t', { returns }, { ...options, threads })).forecasts.map(
      (row) => row.forecast,
    );
  const [alone, shared] = [await walk(1), await walk(2)];
  if (alone.some((value, i) => value !== shared[i])) stop('One thread and two gave different forecasts.');
  agree('The mean ratio of forecasts', mean(alone.map((value, i) => value / theirs[i])), 1, SAME_FORECAST);

  let [one, two] = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    one = Math.min(one, await fastest(1, () => walk(1)));
    two = Math.min(two, await fastest(1, () => walk(2)));
  }
  const workload = '500 daily GARCH-t refits, 2,500 to 2,999 rows';
  return [
    { workload: `${workload}, 1 thread`, ours: one, peer: { name: 'arch', time }, target: 20 },
    {
      workload: `${workload}, 2 threads`,
      ours: two,
      peer: { name: '1 thread', time: one },
      target: 1.6,
      note: 'identical forecasts',
    },
  ];
}
