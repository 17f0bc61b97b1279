import * as v from 'valibot';
import { isInputError, messageOf, VolcastError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { ascending } from '../../base/math.js';
import { type Checked, checkOptions, type Input, integer, oneOf } from '../../base/options.js';
import { count, plural } from '../../base/text.js';
import type { Warning } from '../../base/warnings.js';
import { type Context, quiet } from '../../engine/context.js';
import { BOOK_OPTIONS, checkBook } from '../../portfolio/book.js';
import type { Aligned } from '../../portfolio/data/align.js';
import { panelDoubts } from '../../portfolio/data/doubts.js';
import { continuedSample, FEWEST_ROWS, sampleOf, screenWarnings } from '../../portfolio/data/sample.js';
import { realizedCovariances } from '../../portfolio/estimators/realized.js';
import { alignPanel, FIT_OPTIONS } from '../../portfolio/fit.js';
import { rowOf } from '../../portfolio/matrix.js';
import { chooseEstimator, type PortfolioSpec } from '../../portfolio/registry.js';
import type { Panel, PanelInput } from '../../series/panel.js';
import { initialMemory } from '../../series/screen/memory.js';
import type { Units } from '../../series/series.js';
import { formatTime } from '../../series/time.js';
import { COMPARE_OPTIONS } from '../compare.js';
import { testRisk } from '../risk-record.js';
import { type CovarianceResult, covarianceVerdict, leagueOf } from './league.js';
import { type Plan, type Scores, type Walk, walkForward } from './walk.js';

/** A month of trading days. */
const MONTH = 21;
const LONGEST_DEFAULT_TEST = 1000;
/** The default horizon of a month is kept if the test span holds so many. */
const FEWEST_MONTHS = 4;

const { horizons, test, window, levels, riskHorizons, confidence } = COMPARE_OPTIONS;
const OPTIONS = {
  ...FIT_OPTIONS,
  ...BOOK_OPTIONS,
  horizons,
  test,
  window,
  levels,
  riskHorizons,
  confidence,
  target: v.optional(oneOf(['covariance'])),
  /** Rows between fits. */
  refit: v.optional(integer(1, LIMITS.rows), MONTH),
};
/** The options of `compare`: the flags of `volcast compare --target covariance`, in camel case. */
export type CompareOptions = Input<typeof OPTIONS>;

/** What `compare` returns. */
export interface CovarianceComparison {
  input?: PanelInput;
  target: 'covariance';
  units: Units;
  periodsPerYear: number;
  /** The first model, which the others are tested against. */
  against: string;
  test: number;
  refit: number;
  window?: number;
  horizons: number[];
  levels: number[];
  confidence: number;
  /** Model by model in the order given, each with its horizons. */
  results: CovarianceResult[];
  /** Models that could not be walked to the end, and so have no results. */
  errors: { model: string; message: string }[];
  notes: string[];
  warnings: Warning[];
  /** The finding at the longest horizon, in plain words. */
  verdict: string;
  /** `origin` is the time of the last row that the forecast saw; for undated rows its number, counted from 1. */
  forecasts: (Omit<Scores, 'origin'> & { model: string; horizon: number; origin: string | number })[];
}

function defaultModels({ assets, realized }: Aligned): string[] {
  if (!assets[0].rows.returns) return ['ewma', 'sample', 'har'];
  return ['ewma', 'shrinkage', 'dcc', ...(realized ? ['har'] : []), 'auto'];
}

function planOf(rows: Aligned, settings: Checked<typeof OPTIONS>): Plan {
  const { refit, window, screen } = settings;
  const {
    test = Math.max(
      1,
      Math.min(LONGEST_DEFAULT_TEST, Math.floor(rows.length / 3), rows.length - (window ?? 0)),
    ),
  } = settings;
  const before = rows.length - test;
  const horizons = ascending(settings.horizons ?? (test >= FEWEST_MONTHS * MONTH ? [1, MONTH] : [1]));
  const riskHorizons = settings.riskHorizons ? ascending(settings.riskHorizons) : [1];
  if (before < Math.max(FEWEST_ROWS + 1, window ?? 0) || Math.max(...horizons, ...riskHorizons) > test) {
    const cause = `The panel has ${plural(rows.length, 'row')}, of which ${count(test)} are to be tested.`;
    throw new VolcastError(
      'TOO_FEW_ROWS',
      `${cause} Choose a \`test\` that holds every horizon, and leaves \`window\` or enough rows to fit on.`,
    );
  }
  // Outcomes are screened too, so that a split or a wrong price does not decide the ranking.
  const came = continuedSample(
    rows,
    rows.assets.map((asset) => initialMemory(asset.rows, screen)),
  );
  const hasReturns = came.returns.length > 0;
  const outcomes = hasReturns
    ? { returns: Array.from({ length: test }, (_, i) => rowOf(came.returns, before + i)) }
    : { realized: realizedCovariances(came).slice(before) };
  const levels = hasReturns ? ascending(settings.levels) : [];
  return {
    rows,
    ...outcomes,
    first: before - 1,
    refit,
    window,
    screen,
    horizons,
    levels,
    riskHorizons,
    book: settings,
  };
}

async function walkAll(
  specs: readonly PortfolioSpec[],
  plan: Plan,
  context: Context,
): Promise<[Walk[], CovarianceComparison['errors']]> {
  const [chosen, walks, failures] = [
    specs.map(chooseEstimator),
    [] as Walk[],
    [] as [string, VolcastError][],
  ];
  const repeated = chosen.find(({ label }, i) => chosen.findIndex((other) => other.label === label) < i);
  if (repeated)
    throw new VolcastError('INVALID_OPTION', `${repeated.label} is named twice. Name each model once.`);
  for (const [i, each] of chosen.entries()) {
    const onProgress: Context['onProgress'] = ({ fraction, stage }) =>
      context.onProgress?.({ fraction: (i + fraction) / chosen.length, stage });
    try {
      walks.push(await walkForward(each, plan, { ...context, onProgress }));
    } catch (error) {
      if (!isInputError(error) && (error as VolcastError).code !== 'FIT_FAILED') throw error;
      failures.push([each.label, error as VolcastError]);
    }
  }
  if (walks.length === 0) throw failures[0][1];
  return [
    walks,
    failures.map(([model, error]) => ({ model, message: `${model} was left out. ${messageOf(error)}` })),
  ];
}

/**
 * Walks models of covariance forward over the last rows of a panel. It ranks them three ways: on the whole matrix, on
 * the minimum-variance portfolio that each would have chosen, and on the risk of a given book, by default of equal
 * weights. With no models it takes a default set.
 *
 * @example
 * const { results, verdict } = await compare(['ewma', 'shrinkage', 'auto'], panel, { window: 1250, horizons: [21] });
 */
export async function compare(
  models: readonly PortfolioSpec[] | PortfolioSpec | undefined,
  panel: Panel,
  options?: CompareOptions,
): Promise<CovarianceComparison> {
  const settings = checkOptions('compare', OPTIONS, options);
  checkBook(settings);
  if (typeof settings.weights === 'string' && settings.weights !== 'equal')
    throw new VolcastError(
      'INVALID_OPTION',
      'Models are compared on the risk of one book. Give `positions`, or `weights: equal`.',
    );
  const context = { ...quiet(settings), onProgress: settings.onProgress };
  const rows = await alignPanel(panel, settings);
  const plan = planOf(rows, settings);
  const named = [models ?? []].flat();
  const [walks, errors] = await walkAll(named.length > 0 ? named : defaultModels(rows), plan, context);

  const { periodsPerYear, time, intraday, units } = rows;
  const scoring = { periodsPerYear, confidence: settings.confidence, isMeasured: !plan.returns };
  const leagues = await Promise.all(
    plan.horizons.map((horizon, at) => leagueOf(walks, at, { ...scoring, horizon }, context)),
  );
  for (const [i, { risk, gains }] of walks.entries()) {
    const tests = (await Promise.all(risk.map((track, at) => testRisk(track, gains[at])))).flat();
    if (tests.length > 0) leagues[0][i].risk = tests;
  }
  const { sample, notes } = await sampleOf(rows, settings.screen, context);
  const nameOf = (index: number): string | number =>
    time ? formatTime(time[plan.first + index], intraday) : plan.first + index + 1;
  return {
    ...(panel.input && { input: panel.input }),
    target: 'covariance',
    units,
    periodsPerYear,
    against: walks[0].model,
    test: rows.length - 1 - plan.first,
    refit: plan.refit,
    ...(plan.window && { window: plan.window }),
    horizons: plan.horizons,
    levels: plan.levels,
    confidence: settings.confidence,
    results: walks.flatMap((_, i) => leagues.map((league) => league[i])),
    errors,
    notes,
    warnings: [...(panel.input?.warnings ?? []), ...panelDoubts(sample), ...screenWarnings(sample)],
    verdict: covarianceVerdict(leagues[leagues.length - 1]),
    forecasts: walks.flatMap(({ model, scores }) =>
      scores.flatMap((own, at) =>
        own.map(({ origin, ...rest }) => ({
          model,
          origin: nameOf(origin),
          horizon: plan.horizons[at],
          ...rest,
        })),
      ),
    ),
  };
}
