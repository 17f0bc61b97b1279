/** One fit with standard errors, on one thread, beside a numba likelihood under SciPy's optimizer. */
import { built } from '../../scripts/lib/package.js';
import { agree, fastest, type Measurements, peer } from '../harness.js';
import { marketReturns } from '../samples.js';

const ROWS = 5030;
const MODELS = ['ms-garch', 'sv', 'garch-midas'] as const;

export default async function* latent(): Measurements {
  const { fit } = await built();
  const returns = (await marketReturns()).slice(0, ROWS);
  const peers = peer<[time: number, logLikelihood: number][]>('latent', [...returns]);
  for (const [i, model] of MODELS.entries()) {
    const run = (): ReturnType<typeof fit> => fit(model, { returns }, { threads: 1 });
    const [time, logLikelihood] = peers[i];
    agree(`The log-likelihood of ${model}`, (await run()).logLikelihood ?? NaN, logLikelihood, 1e-5);
    const ours = await fastest(20, run);
    yield { workload: `Fit ${model}, 5,030 returns`, ours, peer: { name: 'numba', time }, target: 10 };
  }
}
