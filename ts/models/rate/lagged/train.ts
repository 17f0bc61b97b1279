/** Fitting a rate network: its inputs, its size, and the shrinkage of its forecasts. */
import { meanSquare } from '../../../base/math.js';
import { count } from '../../../base/text.js';
import { type Context, inParallel } from '../../../engine/context.js';
import { sliceMatrix } from '../../../learn/matrix.js';
import type { Rows } from '../../../series/series.js';
import type { Estimate } from '../../forecaster.js';
import { bestWindow, corrected } from './error-average.js';
import { chooseDesign, encode, inputsFor } from './inputs.js';
import { outputsOf, restart } from './run.js';
import type { Family, LaggedState } from './state.js';
import { changesOf, checkMoves, nextVariance, pricesOf } from '../prices.js';
import { estimateShrinkage, NO_SHRINKAGE } from './shrink.js';

/** The last rows of a fit are kept from training, to choose the size, the stopping point and the weight. */
const VALIDATION_SHARE = 0.15;

/** `LAGGED_OPTIONS`, once checked. */
export interface Plan {
  lags?: number[];
  level?: boolean;
  hidden: number[];
  shrink: boolean;
  lambda: number;
}

export async function fitLagged<Network, Own>(
  family: Family<Network, Own>,
  rows: Rows,
  options: Own & Plan,
  context: Context,
): Promise<Estimate<LaggedState<Network>>> {
  const { hidden, shrink, lambda } = options;
  const [prices, changes] = [pricesOf(rows), changesOf(rows)];
  const held = Math.ceil(VALIDATION_SHARE * changes.length);
  const split = changes.length - held;
  checkMoves(changes.subarray(0, split));
  const design = await chooseDesign(prices.subarray(0, split + 1), changes.subarray(0, split), options);

  const X = inputsFor(design, [], changes, prices);
  const first = Math.max(...design.lags);
  const y = changes.subarray(first).map((change) => encode(design.change, change));
  const candidates = await inParallel(hidden, context, async (units, inner) => {
    const network = await family.train({ X: sliceMatrix(X, first), y, held }, units, options, inner);
    const outputs = await outputsOf(family.predict, { design, network }, X, inner);
    const errors = changes.map((change, i) => change - outputs[i]);
    return { units, network, outputs, errors, loss: meanSquare(errors.subarray(split)) };
  });
  const best = candidates.reduce((a, b) => (b.loss < a.loss ? b : a));

  const window = family.window ? (family.window(options) ?? bestWindow(best.errors, split)) : 0;
  const errors = new Array<number>(window).fill(0);
  const { predicted } = corrected(changes, best.outputs, errors);
  const trust = shrink ? estimateShrinkage(changes.subarray(split), predicted.subarray(split)) : NO_SHRINKAGE;
  const { weight } = trust;
  const initial = {
    design,
    network: best.network,
    trust,
    price: prices[0],
    changes: [],
    errors,
    variance: 0,
  };
  const [state, residuals] = await restart(family.predict, initial, rows, context);
  const variance = nextVariance(residuals, lambda);
  const ratio = meanSquare(residuals.subarray(split)) / meanSquare(changes.subarray(split));
  const note = `The network was no guide on the last ${count(held)} rows, so the forecast is the last price. Set shrink=false to see its own.`;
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
    notes: weight === 0 ? [note] : [],
    state: { ...state, variance },
  };
}
