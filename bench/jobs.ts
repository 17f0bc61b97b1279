/** One call of the public API for each kind of work. `native`, `threads` and `scaling` each measure these. */
import { createWriteStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { built } from '../scripts/lib/package.js';
import type { ModelSpec, RunOptions } from '../ts/index.js';
import type { LearnerSpec } from '../ts/learn.js';
import { scratchPath } from './harness.js';
import { simulatedReturns, tableOf } from './samples.js';

type Work = (options: RunOptions) => Promise<unknown>;

interface Job {
  name: string;
  /** The usual size, and what it counts. */
  size: [number, string];
  /** Set where it is many calls or reads a file, as opposed to one loop of the core. */
  composite?: boolean;
  /** Set where it cannot use a second thread. */
  serial?: boolean;
  /** Why its time grows faster than its size, if it must. */
  growth?: string;
  prepare(size: number): Promise<Work>;
}

const volcast = await built();
const { train } = await built<typeof import('../ts/learn.js')>('learn');
const stats = await built<typeof import('../ts/stats.js')>('stats');

const ROWS = 5000;
/** Returns before a table's first row. */
const HISTORY = 22;

/** On returns with the model's own law: under normal errors, one outlier makes the search try further starts. */
function fitting(spec: ModelSpec & string): Job {
  return {
    name: `Fit ${spec}`,
    size: [ROWS, 'rows'],
    serial: true,
    async prepare(rows) {
      const returns = await simulatedReturns(rows, spec.includes('dist=t') ? 't' : 'normal');
      return (options) => volcast.fit(spec, { returns }, options);
    },
  };
}

function training(
  name: string,
  spec: LearnerSpec,
  { rows = ROWS, inputs = 10, serial = false, growth = undefined as string | undefined } = {},
): Job {
  return {
    name,
    size: [rows, 'rows'],
    serial,
    growth,
    async prepare(size) {
      const { X, y } = tableOf(await simulatedReturns(size + HISTORY), size);
      const kept = X.map((row) => row.slice(0, inputs));
      return (options) => train(spec, kept, y, options);
    },
  };
}

const PAIRS = 'every pair of rows';

const FITS = ['garch', 'gjr:dist=t', 'egarch:dist=t', 'aparch', 'figarch', 'cgarch'] as const;

export const JOBS: Job[] = [
  ...FITS.map(fitting),
  fitting('garch:inMean=volatility'),
  fitting('auto'),
  {
    name: 'Simulated 10-day risk',
    size: [200_000, 'paths'],
    async prepare(paths) {
      const model = await volcast.fit('gjr:dist=t', { returns: await simulatedReturns(ROWS) });
      return (options) => volcast.risk(model, { ...options, horizons: [10], paths });
    },
  },
  {
    name: 'GARCH-t refits on 2,500 rows',
    size: [500, 'refits'],
    composite: true,
    async prepare(test) {
      const returns = await simulatedReturns(2500 + test);
      const plan = { horizons: 1, test, refit: 1, window: 2500, levels: [] };
      return async (options) =>
        (await volcast.compare('garch:dist=t', { returns }, { ...plan, ...options })).forecasts;
    },
  },
  {
    name: 'Model confidence set of 10',
    size: [ROWS, 'rows'],
    async prepare(rows) {
      const draws = (await simulatedReturns(10 * rows)).map(Math.abs);
      const losses = Array.from({ length: 10 }, (_, i) => draws.subarray(i * rows, (i + 1) * rows));
      return (options) => stats.modelConfidenceSet(losses, { ...options, replications: 10_000 });
    },
  },
  {
    name: 'BDS',
    size: [4 * ROWS, 'rows'],
    growth: PAIRS,
    async prepare(rows) {
      const returns = await simulatedReturns(rows);
      return (options) => stats.bds(returns, options);
    },
  },
  training('SVR', { model: 'svr', C: 1, epsilon: 0.1, gamma: 0.1 }, { serial: true, growth: PAIRS }),
  training('Forest', { model: 'forest', trees: 100, maxFeatures: 3, minLeaf: 5 }, { growth: 'deeper trees' }),
  training('Network, by gradient', { model: 'mlp', runs: 4, iterations: 20, validation: 0 }),
  training(
    'Network, by swarm',
    { model: 'pso-qrnn', quantiles: [0.5], iterations: 1000, validation: 0 },
    { inputs: 2 },
  ),
  training('RBF network', { model: 'rbf', train: 'ga', generations: 20 }, { rows: 1000, inputs: 2 }),
  training('GRNN', 'grnn'),
  training('GMDH', 'gmdh'),
  training('DENFIS', 'denfis'),
  training(
    'Fuzzy SVR search',
    { model: 'fuzzy-svr', generations: 5 },
    { rows: 400, inputs: 1, growth: PAIRS },
  ),
  ...(['epoch', 'iso'] as const).map((stamps): Job => ({
    name: `Ticks in memory, ${stamps} stamps`,
    size: [500_000, 'quotes'],
    serial: true,
    async prepare(ticks) {
      const bytes = await buffer(volcast.simulateTicks({ ticks, stamps }));
      return (options) => volcast.realized(bytes, options);
    },
  })),
  {
    name: 'Ticks from a file',
    size: [5_000_000, 'quotes'],
    composite: true,
    async prepare(ticks) {
      const path = scratchPath('quotes.csv');
      await pipeline(volcast.simulateTicks({ ticks }), createWriteStream(path));
      return async (options) => (await volcast.realized(path, options)).periods;
    },
  },
];

export function labelOf({ name, size: [size, unit] }: Job): string {
  return `${name}, ${size.toLocaleString('en')} ${unit}`;
}

/** `JOB=svr npm run bench -- native` measures only the jobs whose names match. */
export function chosenJobs(): Job[] {
  return JOBS.filter(({ name }) => new RegExp(process.env['JOB'] ?? '', 'i').test(name));
}
