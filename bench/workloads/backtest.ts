/** Daily GARCH-t refits through the public `compare`, beside a warm-started loop in Python `arch`. */
import { built } from '../../scripts/lib/package.js';
import { mean } from '../../ts/base/math.js';
import { agree, fastest, interleave, type Measurements, median, peer } from '../harness.js';
import { marketReturns } from '../samples.js';

const [ROWS, REFITS] = [2500, 500];
/** The two differ in how they start the recursion, and in when they stop searching. */
const SAME_FORECAST = { mean: 0.01, each: 0.03 };

export default async function* backtest(): Measurements {
  const { compare } = await built();
  const returns = Array.from((await marketReturns()).subarray(0, ROWS + REFITS));
  const [time, theirs] = peer<[number, number[]]>('refits', { returns, refits: REFITS });

  // The peer computes no value at risk.
  const options = { horizons: 1, test: REFITS, refit: 1, levels: [], threads: 1 };
  const walk = (): ReturnType<typeof compare> => compare('garch:dist=t', { returns }, options);
  const ratios = (await walk()).forecasts.map(({ forecast }, i) => forecast / theirs[i]);
  agree('The mean ratio of forecasts', mean(ratios), 1, SAME_FORECAST.mean);
  ratios.forEach((ratio, i) => agree(`The ratio of forecast ${i + 1}`, ratio, 1, SAME_FORECAST.each));

  const workload = '500 daily GARCH-t refits, 2,500 to 2,999 rows, 1 thread';
  // The peer runs once, so our typical run stands beside it.
  const [times] = await interleave([() => fastest(1, walk)]);
  yield { workload, ours: median(times), peer: { name: 'arch', time }, target: 20 };
}
