/** Any network as a rate forecaster: it learns the next log change of the price from earlier ones. */
import * as v from 'valibot';
import { exp, meanSquare } from '../../base/math.js';
import { type Checked, flag, integer, listOf, option, positive, type Schema } from '../../base/options.js';
import { count } from '../../base/text.js';
import { type Context, inParallel } from '../../engine/context.js';
import { type Matrix, matrixOf, sliceMatrix } from '../../learn/matrix.js';
import type { Rows } from '../../series/series.js';
import type { Estimate, Forecaster, ForecastRequest, RatePath } from '../forecaster.js';
import { appendRecent, numbers } from '../state.js';
import { averageBefore, bestWindow } from './error-average.js';
import { chooseDesign, decode, type Design, design, encode, inputAt, lag, widthOf } from './inputs.js';
import {
  changesOf,
  checkMoves,
  errorVariance,
  LAMBDA,
  nextVariance,
  pricesOf,
  ratePath,
  samplePath,
} from './prices.js';
import { earnedTrust, FULL_TRUST, type Trust, trust, weightNow, weightsOver } from './shrink.js';

/** The last rows of a fit are kept from training, to choose the size, the stopping point and the weight. */
const VALIDATION_SHARE = 0.15;
const LEAST_ROWS = 100;

export const HIDDEN = listOf(integer(1, 100));
export const LAGS = listOf(lag);
export const LAGGED_OPTIONS = {
  lags: option(
    LAGS,
    'lags of the log change, such as 1+2+5; by default 1 and those with significant autocorrelation',
  ),
  level: option(flag, 'whether the log price is an input too; by default, if it reverts to a mean'),
  hidden: option(HIDDEN, 'hidden units; the best of a list is chosen on the validation rows', [3, 8]),
  shrink: option(flag, 'shrink the forecast change by how little it was worth on the validation rows', true),
  lambda: LAMBDA,
};
type Options = Checked<typeof LAGGED_OPTIONS>;

/** Rows for a network, of which the last `held` are for validation only. */
export interface Examples {
  X: Matrix;
  y: Float64Array;
  held: number;
}

export interface Family<Network, Own> {
  state: Schema<unknown, Network>;
  train(examples: Examples, hidden: number, options: Own, context: Context): Promise<Network>;
  predict(network: Network, X: Matrix, context: Context): Promise<number[]>;
  /** How many past errors are averaged into the forecast; undefined to choose that. None by default. */
  window?(options: Own): number | undefined;
}

export interface LaggedState<Network> {
  design: Design;
  network: Network;
  trust: Trust;
  price: number;
  /** The latest log changes, back to the longest lag. */
  changes: number[];
  /** The network's latest errors, one for each term of their moving average. */
  errors: number[];
  variance: number;
}

/** What `changes` follow: earlier changes, and the price before each. */
function inputsFor(
  design: Design,
  earlier: readonly number[],
  changes: Float64Array,
  before: ArrayLike<number>,
): Matrix {
  const all = Float64Array.from([...earlier, ...changes]);
  return matrixOf(changes.length, widthOf(design), (row, column) =>
    inputAt(design, column, { changes: all, index: earlier.length + row, price: before[row] }),
  );
}

/** The network's errors after `earlier` ones, and its predictions with their moving average added. */
function corrected(
  changes: Float64Array,
  outputs: Float64Array,
  earlier: readonly number[],
): { errors: Float64Array; predicted: Float64Array } {
  const errors = Float64Array.from([...earlier, ...changes.map((change, i) => change - outputs[i])]);
  return {
    errors,
    predicted: outputs.map((output, i) => output + averageBefore(errors, earlier.length + i, earlier.length)),
  };
}

type Operations<Entries extends v.ObjectEntries, Network> = Omit<
  Forecaster<string, Entries, LaggedState<Network>>,
  'name' | 'summary'
>;

/** All of a forecaster but its name and summary. `options` must hold `LAGGED_OPTIONS`. */
export function lagged<
  Entries extends Record<keyof typeof LAGGED_OPTIONS, v.GenericSchema> & v.ObjectEntries,
  Network,
>(options: Entries, family: Family<Network, Checked<Entries>>): Operations<Entries, Network> {
  type State = LaggedState<Network>;
  const common = (checked: Checked<Entries>): Options => checked as unknown as Options;

  async function outputsOf(
    { design, network }: Pick<State, 'design' | 'network'>,
    X: Matrix,
    context: Context,
  ): Promise<Float64Array> {
    return Float64Array.from(await family.predict(network, X, context), (output) =>
      decode(design.change, output),
    );
  }

  /** Moves a state over new changes, and gives the errors of its forecasts of them. */
  async function advance(
    state: State,
    rows: Rows,
    changes: Float64Array,
    context: Context,
  ): Promise<[State, Float64Array]> {
    const prices = pricesOf(rows);
    const before = changes.map((_, i) => prices[rows.length - changes.length + i - 1] ?? state.price);
    const outputs = await outputsOf(state, inputsFor(state.design, state.changes, changes, before), context);
    const { errors, predicted } = corrected(changes, outputs, state.errors);
    const [weights, trust] = await weightsOver(state.trust, changes);
    const moved = {
      ...state,
      trust,
      price: prices[rows.length - 1],
      changes: appendRecent(state.changes, changes, Math.max(...state.design.lags)),
      errors: appendRecent([], errors, state.errors.length),
    };
    return [moved, changes.map((change, i) => change - weights[i] * predicted[i])];
  }

  function restart(state: State, rows: Rows, context: Context): Promise<[State, Float64Array]> {
    const start = {
      ...state,
      price: pricesOf(rows)[0],
      changes: [],
      errors: state.errors.map(() => 0),
      trust: { ...state.trust, recent: state.trust.usual },
    };
    return advance(start, rows, changesOf(rows), context);
  }

  async function fit(rows: Rows, checked: Checked<Entries>, context: Context): Promise<Estimate<State>> {
    const { hidden, shrink, lambda, ...given } = common(checked);
    const [prices, changes] = [pricesOf(rows), changesOf(rows)];
    const held = Math.ceil(VALIDATION_SHARE * changes.length);
    const split = changes.length - held;
    checkMoves(changes.subarray(0, split));
    const design = await chooseDesign(prices.subarray(0, split + 1), changes.subarray(0, split), given);

    const X = inputsFor(design, [], changes, prices);
    const first = Math.max(...design.lags);
    const y = changes.subarray(first).map((change) => encode(design.change, change));
    const candidates = await inParallel(hidden, context, async (units, inner) => {
      const network = await family.train({ X: sliceMatrix(X, first), y, held }, units, checked, inner);
      const outputs = await outputsOf({ design, network }, X, inner);
      const errors = changes.map((change, i) => change - outputs[i]);
      return { units, network, outputs, errors, loss: meanSquare(errors.subarray(split)) };
    });
    const best = candidates.reduce((a, b) => (b.loss < a.loss ? b : a));

    const window = family.window ? (family.window(checked) ?? bestWindow(best.errors, split)) : 0;
    const errors = new Array<number>(window).fill(0);
    const { predicted } = corrected(changes, best.outputs, errors);
    const trust = shrink ? earnedTrust(changes.subarray(split), predicted.subarray(split)) : FULL_TRUST;
    const { weight } = trust;
    const blank = {
      design,
      network: best.network,
      trust,
      price: prices[0],
      changes: [],
      errors,
      variance: 0,
    };
    const [state, misses] = await restart(blank, rows, context);
    const variance = await nextVariance(misses, lambda);
    const ratio = meanSquare(misses.subarray(split)) / meanSquare(changes.subarray(split));
    return {
      status: 'converged',
      parameters: { weight, sigma: Math.sqrt(variance) },
      details: {
        hidden: best.units,
        ...(window > 0 && { q: window }),
        lags: design.lags,
        level: design.level !== undefined,
        validationRows: held,
        validationMseRatio: Number.isFinite(ratio) ? ratio : null,
      },
      notes:
        weight === 0
          ? [
              `The network was no guide on the last ${count(held)} rows, so the forecast is the last price. Set shrink=false to see its own.`,
            ]
          : [],
      state: { ...state, variance },
    };
  }

  /**
   * Feeds each forecast back as an input. Two more paths start with a shock of ±σ; half the gap between them
   * is how far one error carries to that step, and the squares of those add up to the step's variance.
   */
  async function forecast(state: State, request: ForecastRequest): Promise<RatePath> {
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
        return inputAt(state.design, column, {
          changes,
          index: changes.length,
          price: state.price * exp(total),
        });
      });
      const outputs = await outputsOf(state, X, request);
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

  return {
    needs: 'prices',
    target: 'rate',
    options,
    state: v.object({
      design,
      network: family.state,
      trust,
      price: positive,
      changes: numbers,
      errors: numbers,
      variance: errorVariance,
    }) as Schema<unknown, State>,
    requirements: (_, checked) => ({
      columns: ['prices'],
      minimumRows: Math.max(LEAST_ROWS, 3 * Math.max(...(common(checked).lags ?? []))),
    }),
    fit,
    async update(state, rows, checked, context) {
      const [moved, misses] = await advance(state, rows, changesOf(rows, state.price), context);
      return { ...moved, variance: await nextVariance(misses, common(checked).lambda, state.variance) };
    },
    forecast,
    inSample: async (state, rows, checked, context) =>
      samplePath((await restart(state, rows, context))[1], common(checked).lambda),
  };
}
