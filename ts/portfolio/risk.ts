/** The risk of a book. Its return is the weighted sum of its assets' log returns, and so one series. */
import { VolcastError } from '../base/errors.js';
import { sum } from '../base/math.js';
import { without } from '../base/objects.js';
import { checkOptions, type Input } from '../base/options.js';
import { type Context, quiet } from '../engine/context.js';
import { damaged } from '../models/api/open.js';
import { checkReaches, markBeyond, RISK_OPTIONS as SERIES_OPTIONS, riskOf } from '../models/api/risk.js';
import { appendShocks } from '../models/shared/state.js';
import { judgeRisk } from '../models/shared/judge.js';
import { scaledRisk } from '../risk/amounts.js';
import type { RiskFigure, RiskRequest } from '../risk/figures.js';
import { riskAlong } from '../risk/paths.js';
import { responseOf } from '../risk/response.js';
import { addToHistory, emptyHistory, type History } from '../series/history.js';
import type { Core } from '../engine/operations.js';
import { BOOK_OPTIONS, type Holdings, holdingsOf } from './book.js';
import type { Outlook } from './estimator.js';
import { fitMargin, SERIES_MODELS } from './estimators/margins.js';
import { meanCovariance, outlookOf } from './forecast.js';
import { dot, varianceOf } from './matrix.js';
import { openPortfolio, type PortfolioModel } from './model.js';
import type { Chosen } from './registry.js';

export const RISK_OPTIONS = { ...without(SERIES_OPTIONS, 'side', 'value'), ...BOOK_OPTIONS };
/** The options of `risk`. By default it gives the level 0.01, one step ahead, for equal weights. */
export type RiskOptions = Input<typeof RISK_OPTIONS>;

/** A book's past is freed of its volatility by this model, or by `ewma` if it has fewer rows than this. */
const [FILTER, FILTER_ROWS] = ['gjr:mean=zero', 250];
/** About the autocorrelation of log variance over a week. */
const WEEKLY_PERSISTENCE = 0.85;

/** What today's book would have returned on each kept row. */
export function pastReturns({ sample }: PortfolioModel, weights: number[]): Float64Array {
  const returns = new Float64Array(sample.history.map((row) => dot(row, weights)));
  if (returns.every(Number.isFinite)) return returns;
  throw damaged('sample.history has the wrong form.');
}

export function historyOf(returns: Float64Array): History {
  const history = emptyHistory(sum(returns.map(Math.abs)) / returns.length);
  for (const value of returns) addToHistory(history, Math.abs(value), 0);
  return history;
}

/** The book's standardised past returns, and how its variance answered them. */
async function filtered(
  returns: Float64Array,
  { units, periodsPerYear, sample }: PortfolioModel,
  withResponse: boolean,
  context: Context,
): Promise<{ shocks: number[]; response?: Core.Response }> {
  const rows = {
    length: returns.length,
    returns,
    regressors: {},
    units,
    periodsPerYear,
    intraday: sample.intraday,
  };
  const { member } = await fitMargin(
    returns.length < FILTER_ROWS ? ['ewma'] : [FILTER, 'ewma'],
    rows,
    context,
  );
  const { forecaster, options, state } = SERIES_MODELS.open(member);
  const { variance = [] } = (await forecaster.inSample?.(state, rows, options, context)) ?? {};
  const response = withResponse
    ? await responseOf(Float64Array.from(variance), returns, WEEKLY_PERSISTENCE, context)
    : undefined;
  return { shocks: appendShocks([], returns, variance), response };
}

/**
 * The level at which a sample's usual quantile is passed with probability `level`. A new draw falls below the k-th of
 * n with probability k/(n + 1), so the usual 1% quantile of 750 is passed 1.13% of the time.
 */
function coveringLevel(level: number, { length }: number[]): number {
  return length > 1 ? Math.max(level / 2, (level * (length + 1) - 1) / (length - 1)) : level;
}

/** The variance of the book at each step. */
export function variancePath(outlook: Outlook, weights: number[], horizon: number): number[] {
  const first = varianceOf(outlook.covariance(0), weights);
  return Array.from({ length: horizon }, (_, step) =>
    step === 0 || outlook.isFlat ? first : varianceOf(outlook.covariance(step), weights),
  );
}

type Request = Omit<RiskRequest, 'method'> & { method?: RiskRequest['method'] };

/** The figures of a book that holds one asset, from that asset's own model; nothing if it has none. */
async function riskAlone(
  model: PortfolioModel,
  { estimator, options }: Chosen,
  { weights, value }: Holdings,
  request: Request,
): Promise<RiskFigure[] | undefined> {
  const held = [...weights.keys()].filter((i) => weights[i] !== 0);
  const member =
    held.length === 1 && model.basis === 'returns' && estimator.margin?.(model.state, held[0], options);
  if (!member) return undefined;
  const { state, ...resolved } = SERIES_MODELS.open(member);
  const [size, side] = [
    Math.abs(weights[held[0]]),
    weights[held[0]] < 0 ? ('short' as const) : ('long' as const),
  ];
  const method = request.method ?? resolved.forecaster.riskMethod ?? 'parametric';
  const figures = await riskOf(
    resolved,
    { state },
    { ...request, method, side, value: value && value * size, units: model.units },
  );
  const sampled = method === 'historical' ? (resolved.forecaster.shocks?.(state).length ?? 0) : 0;
  return figures.map(({ amount, ...figure }) => ({
    ...markBeyond(without(scaledRisk(figure, size, {}), 'side'), sampled),
    ...(amount && { amount }),
  }));
}

/** `outlook` reaches the longest horizon. */
export async function riskOfBook(
  model: PortfolioModel,
  chosen: Chosen,
  outlook: Outlook,
  holdings: Holdings,
  request: Request,
): Promise<RiskFigure[]> {
  const hasPast = model.basis === 'returns';
  if (request.method === 'historical' && !hasPast)
    throw new VolcastError(
      'INVALID_OPTION',
      'Historical risk needs prices or returns, and the panel has only realized covariances.',
    );
  const alone = await riskAlone(model, chosen, holdings, request);
  if (alone) return alone;

  const { weights, value } = holdings;
  const method = request.method ?? (hasPast ? chosen.estimator.riskMethod : undefined) ?? 'parametric';
  const [net, gross] = [sum(weights), sum(weights.map(Math.abs))];
  // A book that is short on the whole is the short side of its mirror image, whose losses have no ceiling.
  const sign = net < 0 ? -1 : 1;
  const longest = Math.max(...request.horizons);
  const moves = hasPast && !outlook.isFlat && longest > 1;
  const past =
    hasPast && (moves || method === 'historical')
      ? await filtered(
          pastReturns(model, weights).map((change) => sign * change),
          model,
          moves,
          quiet(request),
        )
      : undefined;
  const variance = variancePath(outlook, weights, longest);
  const mean = variance.map(
    (_, step) => sign * sum(outlook.means?.map((own, i) => weights[i] * own[step]) ?? []),
  );
  const position = {
    side: sign < 0 ? ('short' as const) : ('long' as const),
    value,
    units: model.units,
    curvature: Math.abs(net) / (gross * gross),
  };
  const shocks = method === 'historical' ? (past?.shocks ?? []) : [];
  const figures = await riskAlong(
    async () => ({ variance, mean }),
    shocks,
    { ...request, ...position, method, levels: request.levels.map((level) => coveringLevel(level, shocks)) },
    past?.response,
    outlook.freedom,
  );
  return figures.map((figure, at) => {
    const level = request.levels[Math.floor(at / request.horizons.length)];
    return markBeyond({ ...without(figure, 'side'), level }, shocks.length);
  });
}

/** The figures, each with a warning if it is far outside what the book has done. */
export function judged(figures: RiskFigure[], model: PortfolioModel, weights: number[]): RiskFigure[] {
  if (
    !figures.every(({ valueAtRisk, expectedShortfall }) => Number.isFinite(valueAtRisk + expectedShortfall))
  )
    throw new VolcastError(
      'FIT_FAILED',
      `The ${model.model} model's risk figures are not finite. Use a shorter horizon or another model.`,
    );
  const evidence = {
    model: model.model,
    units: model.units,
    history: historyOf(pastReturns(model, weights)),
  };
  return figures.map((figure) => {
    const warning = judgeRisk(figure, evidence);
    return warning ? { ...figure, warnings: [warning] } : figure;
  });
}

/**
 * Value at risk and expected shortfall of a book, as positive losses summed over each horizon. They are shares of the
 * sum of the positions' sizes, and `amount` has them in money. Throws for a position that the model has no prices of.
 *
 * @example
 * const losses = await risk(model, { positions: { AAPL: 2e5, MSFT: -1e5 }, levels: [0.01], horizons: [1, 10] });
 */
export async function risk(model: PortfolioModel, options?: RiskOptions): Promise<RiskFigure[]> {
  const { positions, shares, weights, longOnly, value, ...request } = checkOptions(
    'risk',
    RISK_OPTIONS,
    options,
  );
  checkReaches(request);
  const [chosen, longest] = [openPortfolio(model), Math.max(...request.horizons)];
  const outlook = await outlookOf(model, chosen, longest, request);
  const book = { positions, shares, weights, longOnly, value };
  const holdings = await holdingsOf(book, model, () => meanCovariance(outlook, longest, request), request);
  return judged(await riskOfBook(model, chosen, outlook, holdings, request), model, holdings.weights);
}
