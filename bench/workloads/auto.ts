/** One `auto` fit on one thread, beside one GJR-t fit in Python `arch`. */
import { readFileSync } from 'node:fs';
import { built } from '../../scripts/lib/package.js';
import { fastest, type Measurements, peer } from '../harness.js';
import { SP500 } from '../samples.js';

const ROWS = 5000;
const RUNS = 30;

export default async function* auto(): Measurements {
  const { fit, readSeries } = await built();
  const file = await readSeries(readFileSync(SP500));
  const [prices, open, high, low] = [file.prices, file.open, file.high, file.low].map((values = []) =>
    Float64Array.from(values).subarray(0, ROWS),
  );
  const time = Array.from(file.time ?? [], (stamp) => new Date(stamp).getTime()).slice(0, ROWS);
  const returns = Array.from(prices.subarray(1), (price, i) => 100 * Math.log(price / prices[i]));
  const [[theirs]] = peer<[time: number][]>('garch', { returns, models: [{ o: 1, dist: 't' }] });

  const inputs = { OHLC: { time, prices, open, high, low }, closes: { time, prices } };
  for (const [name, series] of Object.entries(inputs)) {
    const workload = `Fit auto, 5,000 rows of ${name}`;
    const ours = await fastest(RUNS, () => fit('auto', series, { threads: 1 }));
    yield { workload, ours, peer: { name: 'arch, GJR-t', time: theirs }, target: 1 };
  }
}
