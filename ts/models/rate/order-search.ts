/** Choosing the orders of an ARMA-GARCH model by an information criterion. */
import { type Context, inParallel, quiet } from '../../engine/context.js';
import type { Estimate } from '../forecaster.js';

const AXES = ['ar', 'ma', 'p', 'q', 'dist'] as const;
export type Choice = Record<'ar' | 'ma' | 'p' | 'q', number> & { dist: 'normal' | 't' | 'ged' | 'skewt' };

/**
 * The best of `choices`. A stepwise search starts at the first, fits all that differ from it in one respect,
 * and moves to the best until none is better. That spares the large models, which are slow and rarely win.
 */
export async function searchOrders<State>(
  choices: Choice[],
  { select, search }: { select: 'aic' | 'bic'; search: 'stepwise' | 'all' },
  fitOne: (choice: Choice, context: Context) => Promise<Estimate<State>>,
  context: Context,
): Promise<Estimate<State>> {
  const scoreOf = (fit: Estimate<State>): number =>
    fit.status === 'failed' ? Infinity : (fit[select] ?? Infinity);
  const tried: { choice: Choice; fit: Estimate<State>; score: number }[] = [];
  let best: (typeof tried)[number] | undefined;
  for (;;) {
    const centre = best?.choice ?? choices[0];
    const isNear = (choice: Choice): boolean =>
      search === 'all' || AXES.filter((axis) => choice[axis] !== centre[axis]).length <= 1;
    const next = choices.filter((choice) => isNear(choice) && !tried.some((done) => done.choice === choice));
    if (best && next.length === 0) break;
    const fits = await inParallel(next, best ? quiet(context) : context, fitOne);
    tried.push(...fits.map((fit, i) => ({ choice: next[i], fit, score: scoreOf(fit) })));
    best = tried.reduce((a, b) => (b.score < a.score ? b : a));
  }
  if (choices.length === 1) return best.fit;
  const candidates = tried.map(({ choice, score }) => ({
    ...choice,
    [select]: score < Infinity ? score : null,
  }));
  return { ...best.fit, details: { criterion: select, chosen: best.choice, candidates } };
}
