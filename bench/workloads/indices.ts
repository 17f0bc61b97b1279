/** The two commonest fits on several indices, since the number of steps that a search takes varies with the series. */
import { built, readData } from '../../scripts/lib/package.js';
import { logReturns } from '../../ts/series/rows.js';
import { agree, fastest, type Measurements, peer } from '../harness.js';

const INDICES = ['sp500', 'nasdaq', 'hangseng', 'nifty50', 'shanghai', 'taiex'];
const MODELS = [
  ['garch', {}],
  ['gjr:dist=t', { o: 1, dist: 't' }],
] as const;
const [ROWS, RUNS, TARGET] = [5000, 600, 45];
/** The two differ a little in how they start a recursion. */
const SAME_LIKELIHOOD = 1.5e-4;

export default async function* indices(): Measurements {
  const { fit } = await built();
  for (const name of INDICES) {
    const { prices = [] } = await readData(`daily/${name}.csv`);
    const returns = logReturns(prices)
      .subarray(1)
      .slice(-ROWS)
      .map((value) => 100 * value);
    const peers = peer<[time: number, logLikelihood: number][]>('garch', {
      returns: [...returns],
      models: MODELS.map(([, theirs]) => theirs),
    });
    for (const [i, [spec]] of MODELS.entries()) {
      const [time, logLikelihood] = peers[i];
      const run = (): ReturnType<typeof fit> => fit(spec, { returns }, { threads: 1 });
      agree(
        `The log-likelihood of ${spec} on ${name}`,
        (await run()).logLikelihood ?? NaN,
        logLikelihood,
        SAME_LIKELIHOOD,
      );
      yield {
        workload: `Fit ${spec}, ${name}`,
        ours: await fastest(RUNS, run),
        peer: { name: 'arch', time },
        target: TARGET,
      };
    }
  }
}
