import * as v from 'valibot';
import { ewmaLevels, mean } from '../../base/math.js';
import { fraction, notNegative, numbers, option } from '../../base/options.js';
import { withReturns } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import { defineForecaster } from '../forecaster.js';
import { appendShocks } from '../shared/state.js';
import { flatPath, squaresOf, squaresRequirements } from './squares.js';

const state = v.object({ variance: notNegative, shocks: numbers });
type State = v.InferOutput<typeof state>;

function advance({ variance, shocks }: State, rows: Rows, lambda: number): State {
  const levels = ewmaLevels(squaresOf(rows), lambda, variance);
  const { returns = [] } = withReturns(rows);
  return { variance: levels[levels.length - 1], shocks: appendShocks(shocks, returns, levels) };
}

/** RiskMetrics: h = λ·h₋₁ + (1 − λ)·r², started at the sample's mean square. */
export const ewma = defineForecaster({
  name: 'ewma',
  summary: 'Exponentially weighted average of squared returns (RiskMetrics)',
  needs: 'prices, returns or rv',
  target: 'variance',
  options: { lambda: option(fraction, 'weight of the previous variance', 0.94) },
  state,
  requirements: squaresRequirements,
  async fit(rows, { lambda }) {
    const state = advance({ variance: mean(squaresOf(rows)), shocks: [] }, rows, lambda);
    return { status: 'converged', parameters: { lambda }, persistence: 1, state };
  },
  update: async (state, rows, { lambda }) => advance(state, rows, lambda),
  forecast: async ({ variance }, request) => flatPath(variance, request),
  shocks: (state) => state.shocks,
  async inSample(_, rows, { lambda }) {
    const squares = squaresOf(rows);
    const levels = ewmaLevels(squares, lambda, mean(squares)).subarray(0, -1);
    return { variance: Array.from(levels), residuals: Array.from(withReturns(rows).returns ?? []) };
  },
});
