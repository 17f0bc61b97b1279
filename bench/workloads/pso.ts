/** One run of the published swarm on USDJPY: 60 particles, 5,000 iterations, a 2-3-1 network. */
import { built, readData } from '../../scripts/lib/package.js';
import { agree, type Measurements, peer } from '../harness.js';

/** How early the loss of a poor particle can be abandoned depends on the seed, so the time is a mean over seeds. */
const SEEDS = [1, 2, 3, 4, 5];

export default async function* pso(): Measurements {
  const { study } = await built();
  const series = await readData('daily/fx-h10.csv', {
    column: 'USDJPY',
    from: '1990-01-01',
    to: '2013-12-31',
  });
  const run = (seed: number): ReturnType<typeof study> =>
    study('psoqrnn', series, {
      models: 'pso-qrnn:draws=weight',
      protocol: 'published',
      runs: 1,
      threads: 1,
      seed,
    });

  const { sample, results } = await run(0);
  let seconds = 0;
  for (const seed of SEEDS) seconds += (await run(seed)).results[0].seconds;
  const prices = Array.from(series.prices ?? []);
  const numpy = peer<{ time: number; mse: number; noChange: number }>('pso', { prices, test: sample.test });
  const noChange = results.find(({ model }) => model === 'no-change');
  agree("The no-change error on the swarm's target", noChange?.metrics['mse'] ?? NaN, numpy.noChange, 1e-6);
  yield {
    workload: 'PSO, 60 × 5,000, network 2-3-1, USDJPY, one thread',
    ours: (1000 * seconds) / SEEDS.length,
    peer: { name: 'NumPy, float32', time: numpy.time },
    target: 8,
    note: `test MSE of one run: ${results[0].metrics['mse']?.toExponential(1)} here, ${numpy.mse.toExponential(1)} there`,
  };
}
