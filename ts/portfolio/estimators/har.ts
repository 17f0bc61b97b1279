/**
 * HAR-DRD (Oh and Patton 2016). Each variance follows `log-har`, and the correlations one HAR with shared weights:
 * R = (1 − Σ weights)·R̄ + day·R₁ + week·R₅ + month·R₂₂. No weight is negative, so R stays positive definite.
 */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { sum } from '../../base/math.js';
import { count } from '../../base/text.js';
import { type Context, quiet } from '../../engine/context.js';
import { leastSquares } from '../../engine/numerics.js';
import { defineEstimator } from '../estimator.js';
import { type Matrix, mix, orderOf, withVariances } from '../matrix.js';
import {
  fallbackNotes,
  fitMargins,
  forecastMargins,
  listOfLength,
  marginSchema,
  updateMargin,
} from './margins.js';
import { meanMatrix, measuredCorrelations } from './realized.js';
import { naming } from '../data/assets.js';

const SPANS = [1, 5, 22];
const LONGEST = 22;
const FEWEST_ROWS = 52;
/** The mean keeps at least the rest, which one day's singular matrix needs. */
const MOST_WEIGHT = 0.99;
/** The regression takes an even choice of pairs, up to about this many rows of them. */
const MOST_CASES = 200_000;
const MARGIN = 'log-har';

/** Least squares over all pairs, without any term whose weight would be negative. */
async function weightsOf(days: Matrix[], centre: Matrix, context: Context): Promise<number[]> {
  const size = orderOf(centre);
  const entries = Array.from({ length: size * size }, (_, at) => at).filter(
    (at) => at % size < Math.floor(at / size),
  );
  const stride = Math.ceil((entries.length * days.length) / MOST_CASES);
  const [target, ...columns] = [0, ...SPANS].map((): number[] => []);
  for (const at of entries.filter((_, i) => i % stride === 0)) {
    const totals = [0];
    days.forEach((day, row) => totals.push(totals[row] + day[at] - centre[at]));
    for (let row = LONGEST; row < days.length; row++) {
      target.push(totals[row + 1] - totals[row]);
      SPANS.forEach((span, j) => columns[j].push((totals[row] - totals[row - span]) / span));
    }
  }
  for (let used = [...SPANS.keys()]; used.length > 0;) {
    const fit = await leastSquares(
      used.map((j) => columns[j]),
      target,
      quiet(context),
    );
    if (!fit) break;
    const weights = SPANS.map((_, j) => fit.coefficients[used.indexOf(j)] ?? 0);
    if (weights.every((weight) => weight >= 0))
      return weights.map((weight) => weight * Math.min(1, MOST_WEIGHT / sum(weights)));
    used = used.filter((j) => weights[j] > 0);
  }
  return SPANS.map(() => 0);
}

/** For each step, the weight of each recent day, oldest first. The mean has the rest. */
function weightsAhead(weights: number[], horizon: number): number[][] {
  const days = Array.from({ length: LONGEST }, (_, day) =>
    Array.from({ length: LONGEST }, (_, other) => Number(day === other)),
  );
  while (days.length < LONGEST + horizon)
    days.push(mix(...SPANS.map((span, j): [number, Matrix] => [weights[j], meanMatrix(days.slice(-span))])));
  return days.slice(LONGEST);
}

export const har = defineEstimator({
  name: 'har',
  summary: 'HAR on realized variances and realized correlations (Oh and Patton)',
  options: {},
  state: (assets) =>
    v.object({
      margins: v.pipe(v.array(marginSchema), v.length(assets)),
      weights: listOfLength(SPANS.length),
      centre: listOfLength(assets * assets),
      recent: v.pipe(v.array(listOfLength(assets * assets)), v.length(LONGEST)),
    }),
  async fit(sample, _, context) {
    const days = measuredCorrelations(sample).filter((day) => day !== undefined);
    if (days.length < FEWEST_ROWS) {
      const cause = `har needs ${FEWEST_ROWS} rows on which every pair was measured, and the panel has ${count(days.length)}.`;
      throw new VolcastError(
        'TOO_FEW_ROWS',
        `${cause} Use a longer sample, and check that the dates of the files agree.`,
      );
    }
    const centre = meanMatrix(days);
    const [fitted, weights] = await Promise.all([
      fitMargins(MARGIN, sample.assets, context),
      weightsOf(days, centre, context),
    ]);
    const [day, week, month] = weights;
    const margins = fitted.map(({ member, columns }) => ({ member, columns }));
    const recent = days.slice(-LONGEST).map((matrix) => Array.from(matrix));
    return {
      status: 'converged',
      parameters: { day, week, month },
      notes: fallbackNotes(MARGIN, sample.assets, fitted),
      state: { margins, weights, centre, recent },
    };
  },
  async update(state, rows, _, context) {
    const days = measuredCorrelations(rows).flatMap((day) => (day ? [Array.from(day)] : []));
    const moved = rows.assets.map(({ name, rows: own }, i) =>
      naming(name, () => updateMargin(state.margins[i], own, context)),
    );
    return {
      ...state,
      margins: await Promise.all(moved),
      recent: [...state.recent, ...days].slice(-LONGEST),
    };
  },
  async forecast({ margins, weights, centre, recent }, horizon, _, context) {
    const [paths, ahead] = [await forecastMargins(margins, horizon, context), weightsAhead(weights, horizon)];
    return {
      covariance(step) {
        const days = recent.map((day, i): [number, Matrix] => [ahead[step][i], day]);
        return withVariances(
          mix([1 - sum(ahead[step]), centre], ...days),
          paths.map(({ variance }) => variance[step]),
        );
      },
    };
  },
  margin: ({ margins }, asset) => margins[asset].member,
});
