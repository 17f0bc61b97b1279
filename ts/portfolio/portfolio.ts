/** All that `volcast portfolio` does, in one call. */
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { without } from '../base/objects.js';
import { checkOptions, type Input } from '../base/options.js';
import { someNames } from '../base/summaries.js';
import { type Warning, warningOf } from '../base/warnings.js';
import { type Context, quiet } from '../engine/context.js';
import { checkReaches } from '../models/api/risk.js';
import { implausible, varianceFault } from '../models/shared/judge.js';
import { type Volatility, volatilityOf } from '../models/shared/volatility.js';
import type { RiskFigure } from '../risk/figures.js';
import { timesAfter } from '../series/calendar/calendar.js';
import type { Panel, PanelInput } from '../series/panel.js';
import { formatTime } from '../series/time.js';
import { BOOK_OPTIONS, checkBook, type Holdings, holdingsOf } from './book.js';
import { alignPanel, FIT_OPTIONS, fitPanel } from './fit.js';
import {
  type CovarianceForecast,
  covarianceForecast,
  FORECAST_OPTIONS,
  meanCovariance,
  outlookOf,
} from './forecast.js';
import { dot, times } from './matrix.js';
import { openPortfolio, type PortfolioModel } from './model.js';
import {
  correlationPath,
  type CorrelationPoint,
  firstKnownRow,
  type Past,
  type ReplayedDay,
  worstDays,
} from './past.js';
import type { PortfolioSpec } from './registry.js';
import { historyOf, judged, pastReturns, RISK_OPTIONS, riskOfBook, variancePath } from './risk.js';
import { updatePanel } from './update.js';
import { sampleOf } from './data/sample.js';
import { keepAssets } from './data/align.js';

const OPTIONS = {
  ...FIT_OPTIONS,
  ...FORECAST_OPTIONS,
  ...BOOK_OPTIONS,
  model: v.optional(v.custom<PortfolioSpec>(() => true)),
  /** A fitted model to bring up to date, in place of a fit. */
  load: v.optional(v.custom<PortfolioModel>(() => true)),
  levels: RISK_OPTIONS.levels,
  /** By default 1 and the `horizon`. */
  riskHorizons: v.optional(RISK_OPTIONS.horizons.wrapped),
  riskMethod: RISK_OPTIONS.method,
  paths: RISK_OPTIONS.paths,
};
/** The options of `portfolio`: the flags of `volcast portfolio`, in camel case. */
export type PortfolioOptions = Input<typeof OPTIONS>;

/** One asset of a book. */
export interface Holding {
  asset: string;
  weight: number;
  /** In money, where the book has a value. */
  value?: number;
  /** Its own volatility over the horizon, for a year. */
  annualized: number;
  /** Its share of the book's variance. The shares sum to 1, and a hedge's is negative. */
  riskShare: number;
}

/** The JSON document of `volcast portfolio`. Its matrices are in the order of `holdings`. */
export interface PortfolioReport extends Pick<CovarianceForecast, 'covariance' | 'correlation'> {
  input?: PanelInput;
  fit: Omit<PortfolioModel, 'formatVersion' | 'sample' | 'state'>;
  /** The book's variance at each step. */
  forecast: (Volatility & { step: number; time?: string })[];
  risk: RiskFigure[];
  holdings: Holding[];
  /** The sum of the positions' sizes, or the `value` that was given. */
  value?: number;
  worstDays: ReplayedDay[];
  correlationPath: CorrelationPoint[];
  warnings: Warning[];
}

/** A book whose variance is under this share of what it has been owes its calm to noise in the covariances. */
const TOO_CALM = 0.05;

/** Fewer rows than this say little of an asset's risk. */
const FEW_ROWS = 60;

function newcomerWarnings(past: Past, assets: string[], weights: number[]): Warning[] {
  const first = firstKnownRow(past, weights);
  const rows = (past.returns[0]?.length ?? 0) - first;
  if (first <= 0 || rows >= FEW_ROWS) return [];
  const names = assets.filter((_, i) => weights[i] !== 0 && past.starts[i] >= first);
  return [
    warningOf(
      'ASSETS',
      `${someNames(names)}: Over a tenth of the book has at most ${rows} returns of its own, so its risk is mostly a guess.`,
    ),
  ];
}

function holdingsIn(
  { assets, annualized }: CovarianceForecast,
  covariance: number[],
  { weights, value }: Holdings,
): Holding[] {
  const covariances = times(covariance, weights);
  const variance = dot(covariances, weights);
  return assets.map((asset, i) => ({
    asset,
    weight: weights[i],
    ...(value && { value: value * weights[i] }),
    annualized: annualized[i],
    riskShare: (weights[i] * covariances[i]) / variance + 0,
  }));
}

function stepWarnings(
  model: PortfolioModel,
  weights: number[],
  variance: number[],
  wereChosen: boolean,
): Warning[] {
  const history = historyOf(pastReturns(model, weights));
  const evidence = { model: model.model, units: model.units, history };
  const faults = variance.map((value, i) => varianceFault(value, i + 1, evidence));
  const step = faults.findIndex(Boolean);
  if (step >= 0) return [implausible(`At step ${step + 1},`, faults[step] ?? '', evidence)];
  const cause = `${model.model} chose these weights on too few rows, and the risk that it gives them is far too low.`;
  const isOverfitted =
    wereChosen &&
    (variance[0] < (TOO_CALM * history.squares) / history.count ||
      (model.model === 'sample' && model.observations < 3 * weights.length));
  return isOverfitted ? [warningOf('IMPLAUSIBLE', `${cause} Use auto or shrinkage.`)] : [];
}

/** The past of a loaded model's assets: all that the panel has of it, or else the rows that the model kept. */
async function pastFor(model: PortfolioModel, panel: Panel, context: Context): Promise<Past> {
  const { history, intraday } = model.sample;
  const aligned = await alignPanel(panel, { periodsPerYear: model.periodsPerYear, units: model.units });
  const places = model.assets.map((name) => aligned.assets.findIndex((asset) => asset.name === name));
  if (aligned.length > history.length && aligned.time?.at(-1) === model.sample.lastTime) {
    const { sample } = await sampleOf(keepAssets(aligned, places), true, context);
    if (sample.assets.length === places.length) return sample;
  }
  const returns =
    history.length > 0 ? model.assets.map((_, i) => Float64Array.from(history, (row) => row[i])) : [];
  return { returns, starts: returns.map(() => 0), intraday, units: model.units };
}

/**
 * Fits a model to a panel, or brings `load` up to date, and gives a book's volatility, its risk, and each holding's
 * share of that. The result is the command's JSON, and beside it the `model`, ready to be saved.
 *
 * @example
 * const { holdings, worstDays } = await portfolio(panel, { weights: 'min-variance', longOnly: true, value: 1e6 });
 */
export async function portfolio(
  panel: Panel,
  options?: PortfolioOptions,
): Promise<PortfolioReport & { model: PortfolioModel }> {
  const checked = checkOptions('portfolio', OPTIONS, options);
  const {
    model: spec,
    load,
    units,
    periodsPerYear,
    screen,
    horizon,
    levels,
    paths,
    riskMethod: method,
  } = checked;
  const context = quiet(checked);
  const request = {
    ...context,
    levels,
    paths,
    method,
    horizons: checked.riskHorizons ?? [...new Set([1, horizon])],
  };
  checkBook(checked);
  checkReaches(request);
  if (load && spec)
    throw new VolcastError(
      'INVALID_OPTION',
      'A loaded model brings its own specification. Leave out `model`, or `load`.',
    );
  if (load?.sample && load.sample.lastTime === undefined && load.target === 'covariance')
    throw new VolcastError(
      'INVALID_OPTION',
      'The model has no dates by which to find its new rows. Refit it, or update it with those rows alone.',
    );
  const [model, sample] = load
    ? await updatePanel(load, panel, context)
    : await fitPanel(spec ?? 'auto', panel, {
        ...context,
        onProgress: checked.onProgress,
        units,
        periodsPerYear,
        screen,
      });
  const past = load ? await pastFor(model, panel, context) : sample;

  const chosen = openPortfolio(model);
  const outlook = await outlookOf(model, chosen, Math.max(horizon, ...request.horizons), context);
  const covariance = await meanCovariance(outlook, horizon, context);
  const holdings = await holdingsOf(checked, model, async () => covariance, context);
  const { weights, value } = holdings;
  const risk = judged(await riskOfBook(model, chosen, outlook, holdings, request), model, weights);
  const variance = variancePath(outlook, weights, horizon);
  const { lastTime, calendar, intraday } = model.sample;
  const due = calendar && lastTime !== undefined ? timesAfter(lastTime, calendar, horizon) : undefined;
  const matrices = covarianceForecast(model, covariance);
  const doubts = [
    ...stepWarnings(model, weights, variance, checked.weights === 'min-variance'),
    ...risk.flatMap((figure) => figure.warnings ?? []),
  ];
  return {
    ...(panel.input && { input: panel.input }),
    fit: without(model, 'formatVersion', 'sample', 'state'),
    forecast: variance.map((own, i) => ({
      step: i + 1,
      ...(due && { time: formatTime(due[i], intraday) }),
      ...volatilityOf(own, model.periodsPerYear),
    })),
    risk,
    holdings: holdingsIn(matrices, covariance, holdings),
    ...(value && { value }),
    worstDays: worstDays(past, model.assets, holdings),
    correlationPath: correlationPath(past),
    covariance: matrices.covariance,
    correlation: matrices.correlation,
    warnings: [...doubts.slice(0, 1), ...newcomerWarnings(past, model.assets, weights), ...model.warnings],
    model,
  };
}
