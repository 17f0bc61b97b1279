/** One fit with standard errors, through the public `fit`, on one thread, beside Python `arch`. */
import { built } from '../../scripts/lib/package.js';
import type { ModelSpec } from '../../ts/index.js';
import { agree, fastest, type Measurements, peer } from '../harness.js';
import { marketReturns } from '../samples.js';

const ROWS = 5030;
const MODELS: [ours: ModelSpec, theirs: object, target: number][] = [
  ['garch', {}, 30],
  ['gjr:dist=t', { o: 1, dist: 't' }, 30],
  ['egarch:dist=t', { vol: 'EGARCH', o: 1, dist: 't' }, 8],
  ['aparch', { vol: 'APARCH', o: 1 }, 8],
  ['gjr:dist=skewt', { o: 1, dist: 'skewt' }, 8],
  ['figarch', { vol: 'FIGARCH' }, 5],
  ['ngarch', { process: 'NGARCH' }, 10],
  ['fiaparch', { process: 'FIAPARCH' }, 10],
  ['harch', { vol: 'HARCH', p: [1, 5, 22] }, 10],
  ['midas', { process: 'MIDASHyperbolic' }, 10],
  ['riskmetrics', { process: 'RiskMetrics2006' }, 10],
  ['arch', { vol: 'ARCH' }, 5],
  ['tarch', { o: 1, power: 1 }, 5],
  ['garch:dist=ged', { dist: 'ged' }, 5],
  ['garch:p=2,q=2', { p: 2, q: 2 }, 5],
  ['garch:ar=1', { mean: 'AR', lags: 1 }, 5],
  ['egarch:ar=1', { vol: 'EGARCH', o: 1, mean: 'AR', lags: 1 }, 5],
  ['egarch:p=2,q=2', { vol: 'EGARCH', p: 2, o: 2, q: 2 }, 5],
  ['aparch:p=2,q=2', { vol: 'APARCH', p: 2, o: 2, q: 2 }, 5],
  ['figarch:ar=1', { vol: 'FIGARCH', mean: 'AR', lags: 1 }, 5],
  ['garch:inMean=volatility', { inMean: 'vol' }, 5],
  ['egarch:inMean=volatility', { vol: 'EGARCH', o: 1, inMean: 'vol' }, 5],
  ['figarch:inMean=volatility', { vol: 'FIGARCH', inMean: 'vol' }, 5],
];
/** The two differ a little in how they start a recursion. Under an AR mean, the peer also drops the first row. */
const SAME_LIKELIHOOD = { usual: 1.5e-4, lagged: 1e-3 };
/** Milliseconds spent on each model, as the peer does. */
const BUDGET = 1000;

export default async function* garch(): Measurements {
  const { fit } = await built();
  const returns = (await marketReturns()).slice(0, ROWS);
  const request = { returns: [...returns], models: MODELS.map(([, theirs]) => theirs) };
  const peers = peer<[time: number, logLikelihood: number][]>('garch', request);

  for (const [i, [spec, theirs, target]] of MODELS.entries()) {
    const run = (): ReturnType<typeof fit> => fit(spec, { returns }, { threads: 1 });
    const tolerance = SAME_LIKELIHOOD['lags' in theirs ? 'lagged' : 'usual'];
    agree(`The log-likelihood of ${spec}`, (await run()).logLikelihood ?? NaN, peers[i][1], tolerance);
    const ours = await fastest(Math.ceil(BUDGET / (await fastest(3, run))), run);
    yield { workload: `Fit ${spec}, 5,030 returns`, ours, peer: { name: 'arch', time: peers[i][0] }, target };
  }
}
