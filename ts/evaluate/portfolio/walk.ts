/** The walk-forward backtest of a model of covariance. It is handed the rows up to each origin, and nothing else. */
import { mean, sum } from '../../base/math.js';
import { call } from '../../engine/call.js';
import { type Context, inParallel, quiet, throwIfAborted } from '../../engine/context.js';
import { mustYield, yieldToEventLoop } from '../../engine/local.js';
import { type BookOptions, holdingsOf } from '../../portfolio/book.js';
import { type Aligned, keepAssets, sliceAligned } from '../../portfolio/data/align.js';
import { meanMatrix } from '../../portfolio/estimators/realized.js';
import { fitAligned } from '../../portfolio/fit.js';
import { meanCovariance, outlookOf } from '../../portfolio/forecast.js';
import { cubicCost, dot, varianceOf } from '../../portfolio/matrix.js';
import type { PortfolioModel } from '../../portfolio/model.js';
import type { Chosen } from '../../portfolio/registry.js';
import { riskOfBook } from '../../portfolio/risk.js';
import { moveOver } from '../../portfolio/update.js';
import { VolcastError } from '../../base/errors.js';
import { backtestPaths } from '../candidate.js';
import { emptyTracks, horizonsDue, recordRisk, type RiskPlan, type RiskTrack } from '../risk-record.js';

/** So many windows are walked at once, which spreads their fits over the threads and bounds the memory. */
const AT_ONCE = 4;

export interface Plan extends RiskPlan {
  rows: Aligned;
  /** What came on each row after the first origin, for every asset: returns, or else realized covariances. */
  returns?: number[][];
  realized?: number[][];
  refit: number;
  window?: number;
  screen: boolean;
  horizons: number[];
  book: BookOptions;
}

/** One forecast beside its outcome. Variances are means per period over the horizon. */
export interface Scores {
  /** The index among the origins. */
  origin: number;
  /** ln|H| + tr(H⁻¹·M), for each asset. */
  matrix: number;
  /** The variance that the minimum-variance portfolio turned out to have. */
  minVariance: number;
  /** The book's variance, as forecast and as it came. */
  forecast: number;
  actual: number;
}

export interface Walk {
  model: string;
  /** For each horizon, at origins so far apart that their outcomes do not overlap. */
  scores: Scores[][];
  risk: RiskTrack[];
  /** The book's return over each risk horizon, in the order of `risk`. */
  gains: Float64Array[];
  seconds: number;
}

/** What came in the `horizon` rows after an origin, for the assets at `places`. */
function outcomeOf(
  { returns, realized, rows }: Plan,
  index: number,
  horizon: number,
  places: number[],
): { rows: number[][]; matrix?: number[] } {
  if (returns) return { rows: returns.slice(index, index + horizon).map((row) => places.map((i) => row[i])) };
  const [all, size] = [meanMatrix(realized?.slice(index, index + horizon) ?? []), rows.assets.length];
  return { rows: [], matrix: places.flatMap((i) => places.map((j) => all[i * size + j])) };
}

async function record(
  walk: Walk,
  plan: Plan,
  chosen: Chosen,
  model: PortfolioModel,
  places: number[],
  index: number,
  context: Context,
): Promise<void> {
  const isDue = (horizon: number): boolean =>
    index % horizon === 0 && plan.first + index + horizon < plan.rows.length;
  const [due, riskDue] = [plan.horizons.filter(isDue), horizonsDue(plan, index)];
  if (due.length + riskDue.length === 0) return;
  const outlook = await outlookOf(model, chosen, Math.max(...due, ...riskDue), context);
  const { weights } = await holdingsOf(plan.book, model, () => meanCovariance(outlook, 1, context), context);
  for (const horizon of due) {
    const covariance = await meanCovariance(outlook, horizon, context);
    const { rows, matrix } = outcomeOf(plan, index, horizon, places);
    const cost = cubicCost(places.length, 0.2);
    const [loss, least] = await Promise.all([
      call('portfolio.gaussianLoss', [covariance, rows, matrix], context, cost),
      call('portfolio.minimumVariance', [covariance, false], context, cost),
    ]);
    const came = (held: number[]): number =>
      matrix ? varianceOf(matrix, held) : mean(rows.map((row) => dot(row, held) ** 2));
    const scores = {
      origin: index,
      matrix: loss / places.length,
      minVariance: came(least),
      forecast: varianceOf(covariance, weights),
      actual: came(weights),
    };
    walk.scores[plan.horizons.indexOf(horizon)][index / horizon] = scores;
  }
  if (riskDue.length === 0) return;
  const request = { ...context, levels: plan.levels, horizons: riskDue, paths: backtestPaths(plan.levels) };
  recordRisk(walk.risk, index, await riskOfBook(model, chosen, outlook, { weights }, request));
  walk.risk.forEach(({ horizon }, at) => {
    if (riskDue.includes(horizon))
      walk.gains[at][index] = sum(
        outcomeOf(plan, index, horizon, places).rows.map((row) => dot(row, weights)),
      );
  });
}

/** Walks one model over the plan. An asset takes part from the first fit that it has enough rows for. */
export async function walkForward(chosen: Chosen, plan: Plan, context: Context): Promise<Walk> {
  const started = performance.now();
  const { rows, first, refit, window = Infinity } = plan;
  const origins = rows.length - 1 - first;
  const risk = emptyTracks(plan, origins);
  const gains = risk.map(() => new Float64Array(origins).fill(NaN));
  const walk: Walk = { model: chosen.label, scores: plan.horizons.map(() => []), risk, gains, seconds: 0 };
  const inner = { ...quiet(context), isBacktest: true };
  const runWindow = async (start: number): Promise<void> => {
    const training = sliceAligned(rows, Math.max(0, first + start + 1 - window), first + start + 1);
    let [model] = await fitAligned(chosen, training, plan.screen, inner);
    if (model.status === 'failed')
      throw new VolcastError('FIT_FAILED', ['A fit failed.', ...model.notes.slice(-1)].join(' '));
    const places = model.assets.map((name) => rows.assets.findIndex((asset) => asset.name === name));
    const end = Math.min(origins, start + refit);
    const later = keepAssets(sliceAligned(rows, first + start, first + end), places);
    for (let index = start; index < end; index++) {
      while (mustYield()) await yieldToEventLoop();
      throwIfAborted(context);
      if (index > start)
        [model] = await moveOver(model, chosen, sliceAligned(later, index - start, index - start + 1), inner);
      await record(walk, plan, chosen, model, places, index, quiet(context));
    }
  };
  const starts = Array.from({ length: Math.ceil(origins / refit) }, (_, i) => i * refit);
  for (let done = 0; done < starts.length; done += AT_ONCE) {
    context.onProgress?.({ fraction: done / starts.length, stage: chosen.label });
    await inParallel(starts.slice(done, done + AT_ONCE), quiet(context), runWindow);
  }
  return { ...walk, seconds: (performance.now() - started) / 1000 };
}
