/** From the walks of models of covariance to their league table, and its finding in plain words. */
import { ln, mean } from '../../base/math.js';
import { plural } from '../../base/text.js';
import { type Context, quiet } from '../../engine/context.js';
import type { RiskBacktest } from '../risk-record.js';
import { type AccuracyTest, dieboldMariano } from '../stats/accuracy-tests.js';
import { type Membership, modelConfidenceSet } from '../stats/bootstrap-tests.js';
import { listed } from '../verdict.js';
import type { Scores, Walk } from './walk.js';

/** With fewer outcomes the tests mean nothing. */
const FEWEST_OUTCOMES = 10;

const CRITERIA = ['matrix', 'minVariance', 'qlike'] as const;
type Criterion = (typeof CRITERIA)[number];
type ByCriterion<Value> = Record<Criterion, Value>;

/** One model at one horizon. Tests are left out where there are too few outcomes for them. */
export interface CovarianceResult {
  model: string;
  horizon: number;
  /** The forecasts that were scored, whose outcomes do not overlap. */
  origins: number;
  seconds: number;
  /**
   * `matrix` is the mean of ln|H| + r′H⁻¹r for each asset, `minVariance` the annual volatility of the minimum-variance
   * portfolio, and `qlike` the loss of the book's variance forecast. Lower is better in each.
   */
  losses: ByCriterion<number>;
  /** 1 is the best. `rank` is that by the matrix loss. */
  ranks: ByCriterion<number>;
  rank: number;
  /** Diebold–Mariano against the first model, and the model confidence set. */
  dm?: ByCriterion<AccuracyTest>;
  mcs?: ByCriterion<Membership>;
  /** Of the book, on each model's first result. */
  risk?: RiskBacktest[];
}

/** QLIKE is 0 for a perfect forecast, unless an outcome can be zero or is one squared return. */
function lossesOf(scores: Scores[], isRatio: boolean): ByCriterion<number[]> {
  const qlike = ({ forecast, actual }: Scores): number =>
    actual / forecast + (isRatio ? -ln(actual / forecast) - 1 : ln(forecast));
  return {
    matrix: scores.map(({ matrix }) => matrix),
    minVariance: scores.map(({ minVariance }) => minVariance),
    qlike: scores.map(qlike),
  };
}

function byCriterion<Value>(value: (criterion: Criterion, at: number) => Value): ByCriterion<Value> {
  return Object.fromEntries(
    CRITERIA.map((criterion, at) => [criterion, value(criterion, at)]),
  ) as ByCriterion<Value>;
}

export async function leagueOf(
  walks: Walk[],
  at: number,
  {
    horizon,
    periodsPerYear,
    confidence,
    isMeasured,
  }: { horizon: number; periodsPerYear: number; confidence: number; isMeasured: boolean },
  context: Context,
): Promise<CovarianceResult[]> {
  const isRatio =
    (horizon > 1 || isMeasured) && walks.every(({ scores }) => scores[at].every(({ actual }) => actual > 0));
  const all = walks.map(({ scores }) => lossesOf(scores[at], isRatio));
  const means = all.map((losses) => byCriterion((criterion) => mean(losses[criterion])));
  const origins = all[0].matrix.length;
  const isTestable = origins >= FEWEST_OUTCOMES;
  const sets =
    isTestable &&
    (await Promise.all(
      CRITERIA.map((criterion) =>
        modelConfidenceSet(
          all.map((losses) => losses[criterion]),
          { ...quiet(context), confidence },
        ),
      ),
    ));
  return Promise.all(
    walks.map(async ({ model, seconds }, i) => {
      const ranks = byCriterion(
        (criterion) => 1 + means.filter((other) => other[criterion] < means[i][criterion]).length,
      );
      const tests =
        isTestable &&
        i > 0 &&
        (await Promise.all(
          CRITERIA.map((criterion) => dieboldMariano(all[i][criterion], all[0][criterion])),
        ));
      return {
        model,
        horizon,
        origins,
        seconds,
        losses: { ...means[i], minVariance: Math.sqrt(periodsPerYear * means[i].minVariance) },
        ranks,
        rank: ranks.matrix,
        ...(tests && { dm: byCriterion((_, j) => tests[j]) }),
        ...(sets && { mcs: byCriterion((_, j) => sets[j][i]) }),
      };
    }),
  );
}

const TASKS: ByCriterion<string> = {
  minVariance: 'choosing weights',
  qlike: "the book's risk",
  matrix: 'the whole matrix',
};

/** Of one horizon's results. It claims no more than the confidence sets support. */
export function covarianceVerdict(results: CovarianceResult[]): string {
  const [{ model, horizon, mcs }] = results;
  if (results.length === 1) return `${model} ran alone: name another model to compare it with.`;
  const findings = (['minVariance', 'qlike', 'matrix'] as const).map((criterion) => {
    const [best, ...others] = [...results].sort((a, b) => a.ranks[criterion] - b.ranks[criterion]);
    const close = others.filter((other) => other.mcs?.[criterion].included).map((other) => other.model);
    const doubt = !mcs
      ? ''
      : close.length > 0
        ? `, though its lead over ${listed(close)} could be luck`
        : ', clearly';
    return `for ${TASKS[criterion]} it is ${best.model}${doubt}`;
  });
  const tooFew = mcs ? '' : ' There are too few forecasts to tell skill from luck: lengthen `test`.';
  return `The best model ${plural(horizon, 'step')} ahead: ${findings.join('; ')}.${tooFew}`;
}
