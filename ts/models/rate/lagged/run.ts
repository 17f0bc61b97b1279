/** Moving a rate network over new rows, and forecasting from where it stands. */
import { exp } from '../../../base/math.js';
import type { Context } from '../../../engine/context.js';
import { type Matrix, matrixOf } from '../../../learn/matrix.js';
import { invertScale } from '../../../learn/sample.js';
import type { Rows } from '../../../series/series.js';
import type { ForecastRequest, RatePath } from '../../forecaster.js';
import { appendRecent } from '../../shared/state.js';
import { averageBefore, corrected } from './error-average.js';
import { inputAt, inputsFor, widthOf } from './inputs.js';
import type { LaggedState, Predict } from './state.js';
import { changesOf, pricesOf, ratePath } from '../prices.js';
import { weightNow, weightsOver } from './shrink.js';

/** The network's own predictions, as log changes. */
export async function outputsOf<Network>(
  predict: Predict<Network>,
  { design, network }: Pick<LaggedState<Network>, 'design' | 'network'>,
  X: Matrix,
  context: Context,
): Promise<Float64Array> {
  const outputs = await predict(network, X, context);
  return Float64Array.from(outputs, (output) => invertScale(output, design.change));
}

/** Moves a state over rows, and gives its forecast errors. `previous` is the price before them, if there is one. */
export async function advance<Network>(
  predict: Predict<Network>,
  state: LaggedState<Network>,
  rows: Rows,
  previous: number | undefined,
  context: Context,
): Promise<[LaggedState<Network>, Float64Array]> {
  const [prices, changes] = [pricesOf(rows), changesOf(rows, previous)];
  const before = changes.map((_, i) => prices[rows.length - changes.length + i - 1] ?? state.price);
  const X = inputsFor(state.design, state.changes, changes, before);
  const outputs = await outputsOf(predict, state, X, context);
  const { errors, predicted } = corrected(changes, outputs, state.errors);
  const [weights, trust] = weightsOver(state.trust, changes);
  const moved = {
    ...state,
    trust,
    price: prices[rows.length - 1],
    changes: appendRecent(state.changes, changes, Math.max(...state.design.lags)),
    errors: appendRecent([], errors, state.errors.length),
  };
  return [moved, changes.map((change, i) => change - weights[i] * predicted[i])];
}

/** As `advance`, from the start of a sample and with no memory of any other. */
export function restart<Network>(
  predict: Predict<Network>,
  state: LaggedState<Network>,
  rows: Rows,
  context: Context,
): Promise<[LaggedState<Network>, Float64Array]> {
  const errors = state.errors.map(() => 0);
  const trust = { ...state.trust, recent: state.trust.usual };
  return advance(predict, { ...state, changes: [], errors, trust }, rows, undefined, context);
}

/**
 * Feeds each forecast back as an input. Two more paths start with a shock of ±σ; half the gap between them
 * is how far one error carries to that step, and the squares of those add up to the step's variance.
 */
export async function forecastLagged<Network>(
  predict: Predict<Network>,
  state: LaggedState<Network>,
  request: ForecastRequest,
): Promise<RatePath> {
  const paths = [0, 1, -1].map((sign) => ({
    shock: sign * Math.sqrt(state.variance),
    total: 0,
    changes: [...state.changes],
    errors: [...state.errors],
  }));
  const steps: { mean: number; variance: number }[] = [];
  for (let step = 0, variance = 0; step < request.horizon; step++) {
    const X = matrixOf(paths.length, widthOf(state.design), (row, column) => {
      const { changes, total } = paths[row];
      return inputAt(state.design, column, changes, changes.length, state.price * exp(total));
    });
    const outputs = await outputsOf(predict, state, X, request);
    paths.forEach((path, i) => {
      const average = averageBefore(path.errors, path.errors.length, state.errors.length);
      const change = weightNow(state.trust) * (outputs[i] + average) + (step === 0 ? path.shock : 0);
      path.total += change;
      path.changes.push(change);
      path.errors.push(change - outputs[i]);
    });
    variance += ((paths[1].total - paths[2].total) / 2) ** 2;
    steps.push({ mean: paths[0].total, variance });
  }
  return ratePath(state.price, steps, request);
}
