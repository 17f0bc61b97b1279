/** Estimating one HAR regression by ordinary or weighted least squares. */
import { combination, logs, products, smallest } from '../../base/vectors.js';
import { VolcastError } from '../../base/errors.js';
import { exp, ln, meanSquare } from '../../base/math.js';
import type { Context } from '../../engine/context.js';
import { leastSquares } from '../../engine/numerics.js';
import type { Core } from '../../engine/operations.js';
import { forwardMeans } from '../../series/rows.js';
import type { HarKind } from './days.js';
import { type Design, forecastOf, linearPart, type Regression } from './design.js';

interface Problem {
  kind: HarKind;
  method: 'ols' | 'wls';
  design: Design;
  /** The measure of each day of the design. */
  measure: Float64Array;
}

interface Solution {
  regression: Regression;
  standardErrors(): number[];
}

async function solve(
  kind: HarKind,
  columns: Float64Array[],
  target: Float64Array,
  context: Context,
): Promise<Core.LeastSquares> {
  const solved = await leastSquares(columns, target, context);
  if (solved) return solved;
  const cause = `The regressors of ${kind} are constant or repeat each other, so it has no unique fit.`;
  throw new VolcastError('INVALID_DATA', `${cause} Check the columns, or choose a simpler model.`);
}

function residualsOf(
  { coefficients }: Core.LeastSquares,
  columns: Float64Array[],
  target: Float64Array,
): Float64Array {
  return combination([1, -1], [target, combination(coefficients, columns, target.length)], target.length);
}

/** White's standard errors (HC0): the errors of a variance are far from homoskedastic. */
function robustErrors(solved: Core.LeastSquares, columns: Float64Array[], target: Float64Array): number[] {
  const residuals = residualsOf(solved, columns, target);
  return columns.map((_, j) => {
    const row = solved.unscaledCovariance.slice(j * columns.length);
    const influence = residuals.map((residual, day) => residual * linearPart(row, columns, day));
    return Math.sqrt(meanSquare(influence) * influence.length);
  });
}

/** Regresses the mean of the next `horizon` measures on each day's regressors. */
export async function regress(problem: Problem, horizon: number, context: Context): Promise<Solution> {
  const { kind, design } = problem;
  const future = forwardMeans(problem.measure, 0, horizon);
  const target = kind === 'log-har' ? logs(future) : future;
  const columns = design.columns.map((values) => values.subarray(0, target.length));
  const floor = smallest(future);
  const regressionOf = (solved: Core.LeastSquares): Regression => ({
    horizon,
    coefficients: solved.coefficients,
    residualVariance:
      (problem.method === 'ols'
        ? solved.residualSquares
        : meanSquare(residualsOf(solved, columns, target)) * target.length) /
      (target.length - columns.length),
    floor,
  });

  const ordinary = await solve(kind, columns, target, context);
  const first = regressionOf(ordinary);
  if (problem.method === 'ols')
    return { regression: first, standardErrors: () => robustErrors(ordinary, columns, target) };

  // Harvey's (1976) weights: the error variance is a power of the forecast, estimated from the first residuals.
  const logForecasts = target.map((_, day) =>
    ln(forecastOf(kind, first, linearPart(first.coefficients, columns, day), design.level[day])),
  );
  const logSquares = residualsOf(ordinary, columns, target).map((residual) =>
    ln(residual * residual + Number.EPSILON * first.residualVariance),
  );
  const [offset, power] = (await solve(kind, [columns[0], logForecasts], logSquares, context)).coefficients;
  const weights = logForecasts.map((value) => exp(-(offset + power * value) / 2));
  const [weightedTarget, ...weighted] = [target, ...columns].map((values) => products(values, weights));
  const solved = await solve(kind, weighted, weightedTarget, context);
  return {
    regression: regressionOf(solved),
    standardErrors: () => robustErrors(solved, weighted, weightedTarget),
  };
}
