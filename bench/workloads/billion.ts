/** A billion quotes in one Snappy Parquet file, which takes about 8 GB of disk. */
import { statSync } from 'node:fs';
import { agree, type Measurements, peer, scratchPath } from '../harness.js';
import { MOST_MEGABYTES, ours, rewritten, simulatedQuotes } from '../quotes.js';

const ROWS = 1e9;

export default async function* billion(): Measurements {
  const target = scratchPath('billion.parquet');
  peer('repeat_parquet', { source: rewritten(simulatedQuotes(), 'pandas'), target, rows: ROWS });
  const { time, megabytes, periods } = await Promise.resolve(ours(target));
  agree(
    'The ticks in the rows',
    periods.reduce((total, { ticks }) => total + ticks, 0),
    ROWS,
    0,
  );
  const workload = 'A billion quotes to RV, Snappy Parquet';
  yield {
    workload,
    ours: time,
    note: `${(statSync(target).size / 1e9).toFixed(1)} GB, ${periods.length} days`,
  };
  yield { workload: `${workload}, peak memory`, ours: megabytes, unit: 'MB', limit: MOST_MEGABYTES };
}
