import * as v from 'valibot';
import { LIMITS } from '../../base/limits.js';
import { mean } from '../../base/math.js';
import { integer, notNegative, numbers, option } from '../../base/options.js';
import { withReturns } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import { defineForecaster } from '../forecaster.js';
import { appendRecent, KEPT_SHOCKS } from '../shared/state.js';
import { flatPath, squaresOf, squaresRequirements } from './squares.js';

const state = v.object({ variance: notNegative, squares: numbers, returns: numbers });
type State = v.InferOutput<typeof state>;

/** Without a window the variance is an estimate, which `update` leaves alone. With one it moves. */
function advance(previous: State, rows: Rows, window: number | undefined): State {
  const kept = Math.min(window ?? KEPT_SHOCKS, KEPT_SHOCKS);
  const returns = appendRecent(previous.returns, withReturns(rows).returns ?? [], kept);
  if (window === undefined) return { ...previous, returns };
  const squares = appendRecent(previous.squares, squaresOf(rows), window);
  return { variance: mean(squares), squares, returns };
}

/** The mean squared return, over the whole sample or a moving window. The mean return is taken as zero. */
export const historical = defineForecaster({
  name: 'historical',
  summary: 'Mean squared return, over the whole sample or a moving window',
  needs: 'prices, returns or rv',
  target: 'variance',
  options: { window: option(integer(2, LIMITS.rows), 'rows in a moving window; the whole sample if absent') },
  state,
  requirements(rows, { window = 0 }) {
    const needed = squaresRequirements(rows);
    return { ...needed, minimumRows: Math.max(needed.minimumRows, window) };
  },
  async fit(rows, { window }) {
    const state = advance({ variance: mean(squaresOf(rows)), squares: [], returns: [] }, rows, window);
    return { status: 'converged', parameters: { variance: state.variance }, state };
  },
  update: async (state, rows, { window }) => advance(state, rows, window),
  forecast: async ({ variance }, request) => flatPath(variance, request),
  shocks: ({ returns, variance }) => returns.map((value) => value / Math.sqrt(variance) || 0),
});
