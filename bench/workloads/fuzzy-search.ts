/** One genetic search of Hung (2016) at the paper's size: 100 chromosomes, 20 generations, two rules, 750 rows. */
import { readFileSync } from 'node:fs';
import { meanSquare } from '../../ts/base/math.js';
import type { Trained } from '../../ts/learn.js';
import { logReturns } from '../../ts/series/rows.js';
import { agree, built, fastest, type Measurement, peer } from '../harness.js';

const [ROWS, WINDOW, THREADS] = [750, 5, 2];
const SEARCH = { rules: 2, population: 100, generations: 20, maxIterations: 10_000 };

export default async function fuzzySearch(): Promise<Measurement[]> {
  const { readSeries } = await built();
  const { train } = await built<typeof import('../../ts/learn.js')>('learn');
  const file = readFileSync('node_modules/vega-datasets/data/sp500-2000.csv');
  const { prices = [] } = await readSeries(file, { to: '2012-12-31' });
  const returns = logReturns(prices).slice(-ROWS - WINDOW);
  const target = Array.from(
    { length: ROWS + 1 },
    (_, i) => 1e4 * meanSquare(returns.subarray(i, i + WINDOW)),
  );
  const [x, y] = [target.slice(0, -1), target.slice(1)];

  const spec = { model: 'fuzzy-svr', ...SEARCH, ranges: 'paper', validation: 0 } as const;
  let details: Trained['details'] = {};
  const ours = await fastest(3, async () => {
    ({ details } = await train(
      spec,
      x.map((value) => [value]),
      y,
      { threads: THREADS },
    ));
  });
  const request = { x, y, ...SEARCH, processes: THREADS, winner: details['rules'] };
  const theirs = peer<{ time: number; error: number; winnerError: number }>('fuzzy_search', request);
  const error = (details['errors'] as number[])[SEARCH.generations - 1];
  agree("The error of our search's winner", error, theirs.winnerError, 0.01);
  return [
    {
      workload: 'fuzzy-svr search, 100 × 20, 750 rows, 2 threads',
      ours,
      peer: { name: 'scikit-learn, 2 processes', time: theirs.time },
      target: 10,
      note: `least error ${error.toPrecision(3)}, the peer's ${theirs.error.toPrecision(3)}`,
    },
  ];
}
