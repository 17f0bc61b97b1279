/** One genetic search of Hung (2016) at the paper's size: 100 chromosomes, 20 generations, two rules, 750 rows. */
import { built } from '../../scripts/lib/package.js';
import { meanSquare } from '../../ts/base/math.js';
import { agree, fastest, type Measurements, peer } from '../harness.js';
import { marketReturns } from '../samples.js';

const [ROWS, WINDOW, THREADS] = [750, 5, 2];
const SEARCH = { rules: 2, population: 100, generations: 20, maxIterations: 10_000 };
/**
 * The winner all but interpolates its rows, so at the search's tolerance its error is mostly where a solver happened
 * to stop. The two solvers are therefore compared at a much finer one.
 */
const TOLERANCES = { search: 1e-3, fine: 1e-6 };

type Rule = Record<'C' | 'epsilon' | 'sigma', number>;

const { train, predict } = await built<typeof import('../../ts/learn.js')>('learn');

export default async function* fuzzySearch(): Measurements {
  const returns = (await marketReturns('2012-12-31')).slice(-ROWS - WINDOW);
  const target = Array.from({ length: ROWS + 1 }, (_, i) => meanSquare(returns.subarray(i, i + WINDOW)));
  const [X, y] = [target.slice(0, -1).map((value) => [value]), target.slice(1)];

  const spec = { model: 'fuzzy-svr', ...SEARCH, ranges: 'paper', validation: 0 } as const;
  const search = (): ReturnType<typeof train> => train(spec, X, y, { threads: THREADS });
  const { details } = await search();
  const ours = await fastest(3, search);

  const winner = details['rules'] as unknown as Rule[];
  const outputsAt = (tolerance: number): Promise<number[][]> =>
    Promise.all(
      winner.map(async ({ C, epsilon, sigma }) =>
        Array.from(
          await predict(await train({ model: 'svr', C, epsilon, gamma: sigma ** -2, tolerance }, X, y), X),
        ),
      ),
    );
  const outputs = { search: await outputsAt(TOLERANCES.search), fine: await outputsAt(TOLERANCES.fine) };
  const request = { X, y, ...SEARCH, processes: THREADS, winner, outputs, fine: TOLERANCES.fine };
  type Answer = Record<'time' | 'error' | 'oursAtSearch' | 'oursAtFine' | 'theirsAtFine', number>;
  const theirs = peer<Answer>('fuzzy_search', request);
  const error = (details['errors'] as number[])[SEARCH.generations - 1];
  agree("The winner's error, from the peer's mixture of our rules", error, theirs.oursAtSearch, 0.01);
  agree("The winner's error at the fine tolerance", theirs.oursAtFine, theirs.theirsAtFine, 1e-3);
  yield {
    workload: 'fuzzy-svr search, 100 × 20, 750 rows, 2 threads',
    ours,
    peer: { name: 'scikit-learn, 2 processes', time: theirs.time },
    target: 10,
    note: `least error ${error.toPrecision(3)}, the peer's ${theirs.error.toPrecision(3)}`,
  };
}
