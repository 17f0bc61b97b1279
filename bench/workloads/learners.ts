/** SVR and the two forests on 5,007 rows of 10 inputs made from S&P 500 returns. */
import { readFileSync } from 'node:fs';
import { stop } from '../../scripts/lib/shell.js';
import { mean, meanSquare } from '../../ts/base/math.js';
import type { LearnerSpec } from '../../ts/learn.js';
import { logReturns } from '../../ts/series/rows.js';
import { agree, built, fastest, type Measurement, peer } from '../harness.js';

const ROWS = 5007;
const SPANS = [1, 2, 5, 10, 22];
const RUNS = 7;
const SVR = { C: 1, epsilon: 0.1, gamma: 0.1 };
const FOREST = { trees: 100, maxFeatures: 3, minLeaf: 5 };

function standardised(values: number[]): number[] {
  const centre = mean(values);
  const spread = Math.sqrt(meanSquare(values.map((value) => value - centre)));
  return values.map((value) => (value - centre) / spread);
}

/** The size of the next return, from the mean size and the mean of recent ones over five spans. */
async function sample(): Promise<{ X: number[][]; y: number[] }> {
  const { readSeries } = await built();
  const { prices = [] } = await readSeries(readFileSync('node_modules/vega-datasets/data/sp500-2000.csv'));
  const returns = logReturns(prices);
  const days = Array.from({ length: ROWS }, (_, i) => returns.length - ROWS + i);
  const columns = [returns.map(Math.abs), returns].flatMap((values) =>
    SPANS.map((span) => standardised(days.map((day) => mean(values.subarray(day - span, day))))),
  );
  return {
    X: days.map((_, i) => columns.map((column) => column[i])),
    y: standardised(days.map((day) => Math.abs(returns[day]))),
  };
}

export default async function learners(): Promise<Measurement[]> {
  const { train, predict } = await built<typeof import('../../ts/learn.js')>('learn');
  const { X, y } = await sample();
  const theirs = peer<Record<string, { time: number; error: number }>>('learners', { X, y, SVR, FOREST });
  const cases: [LearnerSpec & object, string, number, number][] = [
    [{ model: 'svr', ...SVR }, 'scikit-learn', 3, 1e-3],
    [{ model: 'forest', ...FOREST }, 'scikit-learn', 4, 0.03],
    // The peer's leaves hold only the drawn rows, and ours all rows, so the medians differ a little.
    [{ model: 'quantile-forest', ...FOREST }, 'quantile-forest', 4, 0.2],
  ];
  const measurements: Measurement[] = [];
  for (const [spec, name, target, tolerance] of cases) {
    const workload = `${spec.model}, 5,007 × 10`;
    const trained = await train(spec, X, y, { threads: 1 });
    const error = meanSquare((await predict(trained, X)).map((value, i) => value - y[i]));
    agree(`The training error of ${spec.model}`, error, theirs[spec.model].error, tolerance);
    const ours = await fastest(RUNS, () => train(spec, X, y, { threads: 1 }));
    measurements.push({
      workload: `${workload}, 1 thread`,
      ours,
      peer: { name, time: theirs[spec.model].time },
      target,
    });
    if (spec.model === 'svr') continue;
    if (JSON.stringify(await train(spec, X, y, { threads: 2 })) !== JSON.stringify(trained))
      stop(`${spec.model} differs between 1 and 2 threads.`);
    measurements.push({
      workload: `${workload}, 2 threads`,
      ours: await fastest(RUNS, () => train(spec, X, y, { threads: 2 })),
      peer: { name: 'volcast, 1 thread', time: ours },
      target: 1.7,
    });
  }
  return measurements;
}
