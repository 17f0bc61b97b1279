/** Fitting the members of `auto`, and weighing them. */
import { combination, floored, largest, products, quotients } from '../../base/vectors.js';
import { isInputError } from '../../base/errors.js';
import type { Json } from '../../base/json.js';
import { mean, pick, sum } from '../../base/math.js';
import { count, plural } from '../../base/text.js';
import { type Context, quiet } from '../../engine/context.js';
import { responseOf } from '../../risk/response.js';
import { lastRows } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import { DAY } from '../../series/time.js';
import { type Member, namedWeights } from '../combine/members.js';
import { weightsFromLosses } from '../combine/record.js';
import { dynamicsOf } from '../shared/dynamics.js';
import type { Estimate, FitContext } from '../forecaster.js';
import { supportedHorizons } from '../shared/direct-forecasts.js';
import { appendShocks } from '../shared/state.js';
import {
  type Blend,
  CLASSICAL,
  classicalRows,
  directForecasts,
  lastFeatures,
  sampleForecasts,
  weightsAt,
} from './blend.js';
import { floorsOf } from './floor.js';
import { ratiosOf, DIRECT_HORIZONS, SHRINKAGE, solve, tasksOf, WARM_UP } from './log-linear.js';
import { withoutPegs } from './pegs.js';
import { fitPattern, type Pattern } from './pattern.js';
import { followDrift, NO_DRIFT } from './drift.js';
import { hear, type Heard, observe, type Observed } from './observe.js';
import { adjusted, type Measures, periodsOf } from './measure.js';

/** Older rows would add to the cost of a fit and hardly to its accuracy. */
const MOST_ROWS = 30_000;
/** Below this, a classical model's estimates scatter too widely to help. */
const LEAST_CLASSICAL_ROWS = 250;
/** A row's weight in the regressions halves in this many trading days. On `rv`, forgetting did not help. */
const HALF_LIFE = 2000;
/** For the pooled, the own and the classical member: the weight before any evidence, and about how many parameters it fits. */
const PRIOR_WEIGHTS = [0.4, 0.4, 0.2];
const PARAMETERS = [4, 14, 5];
/** The cap on outcome / forecast, in estimating the noise that sets the penalty for each parameter. */
const LARGEST_RATIO = 30;
/** The classical member is left out if its variance is this many times the pooled one's, or as small, on this share of rows. */
const [WIDEST_RATIO, MOST_DISAGREEMENT] = [5, 0.03];
/** The share of variance that news brings is taken from these last rows. */
const NEWS_ROWS = 750;
const WEEKDAYS = ['Thursday', 'Friday', 'Saturday', 'Sunday', 'Monday', 'Tuesday', 'Wednesday'];

/** News that multiplies no row's variance by this much cannot mislead the pattern. */
const LEAST_NEWS = 2;

/** A sample as the members see it. Reports keep to one weekday, so where there are any the pattern is fitted without them. */
export async function sampleOf(
  rows: Rows,
  measures: Measures,
  context: Context,
): Promise<Observed & { pattern?: Pattern }> {
  const measured = periodsOf(rows, measures);
  const hearWith = async (target: Float64Array): Promise<[ReturnType<typeof fitPattern>, Heard]> => {
    const timed = rows.time && fitPattern(rows.time, target, rows.intraday);
    return [timed, await hear(rows, measures, adjusted(measured, timed?.factors), undefined, context)];
  };
  let [timed, heard] = await hearWith(measured.target);
  const { followed, plain } = heard;
  if (timed && followed && largest(followed.expected[1]) > LEAST_NEWS) {
    const ordinary = quotients(plain.target, followed.expected[Number(measures.source !== 'rv')]);
    [timed, heard] = await hearWith(products(ordinary, timed.factors));
  }
  return { ...timed, ...(await observe(rows, measures, timed?.factors, undefined, context, heard)) };
}

/** The member, or none if it cannot be fitted. */
async function fitClassical(spec: string, rows: Rows, context: FitContext<Member[]>): Promise<Member[]> {
  try {
    const [{ member, status }] = await CLASSICAL.fit([spec], rows, { ...context, horizons: DIRECT_HORIZONS });
    return status === 'failed' ? [] : [member];
  } catch (error) {
    if (isInputError(error)) return [];
    throw error;
  }
}

/** Whether one member's forecasts are far from another's, as when a peg's zeros and jumps lead a likelihood astray. */
function disagree(forecasts: Float64Array, others: Float64Array): boolean {
  let far = 0;
  for (let row = WARM_UP; row < others.length; row++) {
    const ratio = forecasts[row] / others[row];
    if (!(ratio < WIDEST_RATIO && ratio > 1 / WIDEST_RATIO)) far++;
  }
  return far > MOST_DISAGREEMENT * others.length;
}

function knownRows(target: Float64Array): number[] {
  const known: number[] = [];
  for (let row = WARM_UP + 1; row < target.length; row++) if (target[row] >= 0) known.push(row);
  return known;
}

/** The mean squared miss, from each outcome over its forecast. */
function noiseOf(ratios: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < ratios.length; i++) squares += (Math.min(LARGEST_RATIO, ratios[i]) - 1) ** 2;
  return squares / ratios.length;
}

/**
 * The mean of the prior weights and those that the sample's losses give. As in AIC, each parameter is penalised by what
 * it would gain from noise alone. The prior half keeps every member in use, in case the future differs from the sample.
 */
function weigh(all: Float64Array[], target: Float64Array): number[] {
  const known = knownRows(target);
  const [actual, ...forecasts] = [target, ...all].map((values) => pick(values, known));
  const [record, noise] = [{ forecasts, actual }, noiseOf(quotients(actual, forecasts[0]))];
  const prior = PRIOR_WEIGHTS.slice(0, all.length);
  const penalties = PARAMETERS.map((parameters) => parameters * noise);
  const learned = weightsFromLosses(record, penalties).map((weight, i) => weight * prior[i]);
  return prior.map((weight, i) => (weight / sum(prior) + learned[i] / sum(learned)) / 2);
}

/** The factor of each weekday for daily rows, and otherwise the range of the factors. */
function describePattern({ factors, open }: Pattern): Json {
  const used = [...factors.keys()].filter((slot) => open[slot]);
  if (factors.length === WEEKDAYS.length) {
    const fromMonday = used.sort((a, b) => ((a + 3) % 7) - ((b + 3) % 7));
    return Object.fromEntries(fromMonday.map((slot) => [WEEKDAYS[slot], factors[slot]]));
  }
  const values = used.map((slot) => factors[slot]);
  return { slots: used.length, quietest: Math.min(...values), busiest: Math.max(...values) };
}

export async function estimateBlend(
  all: Rows,
  measures: Measures,
  context: FitContext<Blend>,
): Promise<Estimate<Blend>> {
  const inner = quiet(context);
  const rows = lastRows(all, MOST_ROWS);
  const observed = await sampleOf(rows, measures, inner);
  const { periods, filtered, filters, outcomes, expected, start, pattern } = observed;
  const sample = { start, ...(pattern && { pattern }) };
  const horizons = supportedHorizons(DIRECT_HORIZONS, rows.length - WARM_UP);
  const unpegged = withoutPegs(filtered.level.subarray(WARM_UP));
  const tasks = horizons.flatMap((horizon) =>
    tasksOf(measures, horizon, unpegged(ratiosOf(periods, filtered, horizon))),
  );
  const columns = filtered.columns.map((values) => values.subarray(WARM_UP));
  const rowsPerDay = rows.intraday ? DAY / (sample.pattern?.step ?? 1) : 1;
  const halfLife = measures.source === 'rv' ? Infinity : HALF_LIFE * rowsPerDay;
  const spec = measures.source === 'rv' ? 'log-har' : 'gjr:dist=t,mean=zero';
  const seen = classicalRows(rows, measures, periods);
  const isShort = rows.length < LEAST_CLASSICAL_ROWS;
  const [fits, candidates] = await Promise.all([
    solve(columns, halfLife, tasks, inner),
    isShort ? [] : fitClassical(spec, seen, { ...inner, previous: context.previous?.classical }),
  ]);
  const solved = fits.map(({ constant, coefficients }) => ({ constant, coefficients }));
  const regressions = horizons.map((_, i) => solved.slice(i * SHRINKAGE.length, (i + 1) * SHRINKAGE.length));

  const parts = { ...sample, regressions, classical: candidates };
  const tried = await sampleForecasts(parts, filtered, seen, inner);
  const disagrees = candidates.length > 0 && disagree(tried[SHRINKAGE.length], tried[0]);
  const [classical, forecasts] = disagrees ? [[], tried.slice(0, SHRINKAGE.length)] : [candidates, tried];
  const floors = floorsOf(periods.returns);
  const members = { reading: measures, ...sample, regressions, classical, floor: floors[rows.length] };
  const weights = weigh(forecasts, periods.target);
  const blended = combination(weights, forecasts, rows.length);
  const fitted = blended.subarray(WARM_UP);
  const dynamics = dynamicsOf(fitted, mean(fitted));
  const ordinary = floored(blended, floors);
  const drifted = measures.source === 'rv' && rows.returns && followDrift(NO_DRIFT, observed, ordinary);
  const inForce = (drifted ? products(ordinary, drifted.factors) : ordinary).subarray(WARM_UP);
  const returns = unpegged(outcomes.subarray(WARM_UP));
  const ofRisk = {
    shocks: appendShocks([], returns, inForce),
    ...(drifted && { drift: drifted.drift }),
    ...(rows.returns && { response: await responseOf(inForce, returns, dynamics.correlations[1], inner) }),
  };
  const ofNews = expected && { meanNews: mean(expected.slice(-NEWS_ROWS)) };
  const features = lastFeatures(filtered);
  const rungs = await directForecasts(
    { ...members, weights },
    filtered.level[rows.length - 1],
    features,
    inner,
  );

  const monthly = weightsAt({ ...members, weights }, Math.max(...horizons));
  const names = [...SHRINKAGE.map(({ name }) => `log-linear, ${name}`), spec];
  const dropped = disagrees ? 'Since its forecasts lie far from the others' : 'Since its fit failed';
  const absent = isShort ? `With fewer than ${LEAST_CLASSICAL_ROWS} rows` : dropped;
  const notes = [
    rows.length < all.length && `Fitted on the last ${count(rows.length)} of ${plural(all.length, 'row')}.`,
    all.rv && measures.source !== 'rv' && 'rv is zero or missing on most recent rows, so it was not used.',
    classical.length === 0 && `${absent}, auto leaves out ${spec} and falls back on its log-linear members.`,
    fits.some(({ converged }) => !converged) &&
      'A regression reached its cap of iterations, as happens when most returns are zero.',
  ];
  return {
    status: 'converged',
    parameters: namedWeights(weights),
    ...(rows.returns && measures.source !== 'returns' && { scale: measures.scale }),
    details: {
      measures: [measures.source, ...measures.companions.map(({ name }) => name)],
      members: weights.map((weight, i) => ({
        model: names[i],
        weight,
        ...(monthly !== weights && { weightAt22: monthly[i] }),
      })),
      ...(sample.pattern && { pattern: describePattern(sample.pattern) }),
    },
    notes: notes.filter((note) => typeof note === 'string'),
    state: {
      ...members,
      ...filters,
      weights,
      rungs,
      dynamics,
      ...ofRisk,
      ...ofNews,
      features,
    },
  };
}
