/** SVR and the two forests on 5,007 rows of 10 inputs made from S&P 500 returns. */
import { built } from '../../scripts/lib/package.js';
import { meanSquare } from '../../ts/base/math.js';
import type { LearnerSpec } from '../../ts/learn.js';
import { agree, fastest, type Measurements, peer } from '../harness.js';
import { marketReturns, tableOf } from '../samples.js';

const ROWS = 5007;
const RUNS = 7;
const INTEL = 'scikit-learn-intelex';
const SVR = { C: 1, epsilon: 0.1, gamma: 0.1 };
const FOREST = { trees: 100, maxFeatures: 3, minLeaf: 5 };

export default async function* learners(): Measurements {
  const { train, predict } = await built<typeof import('../../ts/learn.js')>('learn');
  const { X, y } = tableOf(await marketReturns(), ROWS);
  const theirs = peer<Record<string, { time: number; error: number }>>('learners', { X, y, SVR, FOREST });
  const cases: [LearnerSpec & object, string, number, number][] = [
    [{ model: 'svr', ...SVR }, 'scikit-learn', 3, 1e-3],
    [{ model: 'forest', ...FOREST }, 'scikit-learn', 4, 0.03],
    // That peer bins each input, so its splits are not exact.
    [{ model: 'forest', ...FOREST }, INTEL, 2.5, 0.2],
    // The peer's leaves hold only the drawn rows, and ours all rows, so the medians differ a little.
    [{ model: 'quantile-forest', ...FOREST }, 'quantile-forest', 4, 0.2],
  ];
  for (const [spec, name, target, tolerance] of cases) {
    const workload = `${spec.model}, 5,007 × 10, 1 thread`;
    const own = theirs[name === INTEL ? 'intelex' : spec.model];
    const trained = await train(spec, X, y, { threads: 1 });
    const error = meanSquare((await predict(trained, X)).map((value, i) => value - y[i]));
    agree(`The training error of ${spec.model}`, error, own.error, tolerance);
    const ours = await fastest(RUNS, () => train(spec, X, y, { threads: 1 }));
    yield { workload, ours, peer: { name, time: own.time }, target };
  }
}
