/** The models whose forecast is one matrix for every step. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { demeaned, pow } from '../../base/math.js';
import { fraction, oneOf, option } from '../../base/options.js';
import { call } from '../../engine/call.js';
import { type Context, quiet } from '../../engine/context.js';
import type { Sample } from '../data/sample.js';
import { defineEstimator, type Estimator, type Outlook } from '../estimator.js';
import { decayingWeights, gram, matrixOf, mix, nonlinearShrinkage, rowOf } from '../matrix.js';
import { listOfLength } from './margins.js';
import { realizedCovariances } from './realized.js';

interface State {
  covariance: number[];
}

const FLAT: Pick<Estimator<Record<never, never>, State>, 'state' | 'update' | 'forecast'> = {
  state: (assets) => v.object({ covariance: listOfLength(assets * assets) }),
  update: async (state) => state,
  forecast: async ({ covariance }): Promise<Outlook> => ({ covariance: () => covariance, isFlat: true }),
};

export function requireReturns({ returns }: Sample, model: string): Float64Array[] {
  if (returns.length > 0) return returns;
  const cause = `${model} needs prices or returns, and the panel has only realized measures.`;
  throw new VolcastError('MISSING_COLUMN', `${cause} Add the prices, or choose har.`);
}

/** Σ weight·r·r′, with realized covariances in place of r·r′ for a panel that has no returns. */
function weighted(sample: Sample, weights: Float64Array, context: Context): Promise<number[]> | number[] {
  if (sample.returns.length > 0) return gram(sample.returns, weights, context);
  return mix(...realizedCovariances(sample).map((matrix, row): [number, number[]] => [weights[row], matrix]));
}

const equalWeights = (length: number, divisor = length): Float64Array =>
  new Float64Array(length).fill(1 / divisor);

async function linearShrinkage(returns: Float64Array[], context: Context): Promise<[number[], number]> {
  return call(
    'portfolio.linearShrinkage',
    returns,
    quiet(context),
    1e-6 * returns[0].length * returns.length ** 2,
  );
}

export const sampleCovariance = defineEstimator({
  ...FLAT,
  name: 'sample',
  summary: 'The covariance of the whole sample',
  options: {},
  async fit(sample, _, context) {
    const { returns, length, assets } = sample;
    if (returns.length > 0 && length <= assets.length) {
      const [covariance] = await linearShrinkage(returns, context);
      const notes = [
        'With no more rows than assets the sample covariance is singular, so it was shrunk linearly.',
      ];
      return { status: 'converged', parameters: {}, notes, state: { covariance } };
    }
    const weights = equalWeights(length, returns.length > 0 ? length - 1 : length);
    const covariance = await weighted({ ...sample, returns: returns.map(demeaned) }, weights, context);
    return { status: 'converged', parameters: {}, state: { covariance } };
  },
});

export const shrinkage = defineEstimator({
  ...FLAT,
  name: 'shrinkage',
  summary: "The sample's covariance, with its noise shrunk away (Ledoit and Wolf)",
  options: { method: option(oneOf(['nonlinear', 'linear']), 'nonlinear or linear', 'nonlinear') },
  async fit(sample, { method }, context) {
    const returns = requireReturns(sample, 'shrinkage');
    if (method === 'nonlinear')
      return {
        status: 'converged',
        parameters: {} as Record<string, number>,
        state: { covariance: await nonlinearShrinkage(returns, context) },
      };
    const [covariance, intensity] = await linearShrinkage(returns, context);
    return { status: 'converged', parameters: { intensity }, state: { covariance } };
  },
});

/** RiskMetrics: Σ = λ·Σ₋₁ + (1 − λ)·r·r′, started at the sample's mean of r·r′. */
export const ewma = defineEstimator({
  ...FLAT,
  name: 'ewma',
  summary: 'An exponentially weighted mean of the products of returns (RiskMetrics)',
  options: { lambda: option(fraction, 'weight of the previous covariance', 0.94) },
  async fit(sample, { lambda }, context) {
    const { length, assets } = sample;
    const start = pow(lambda, length) / length;
    const weights = decayingWeights(length, lambda).map((weight) => weight + start);
    const isThin = sample.returns.length > 0 && assets.length > (1 + lambda) / (1 - lambda) / 2;
    const notes = isThin
      ? ['ewma remembers too few rows for so many assets: use it for risk, and not to choose weights.']
      : [];
    return {
      status: 'converged',
      parameters: { lambda },
      notes,
      state: { covariance: await weighted(sample, weights, context) },
    };
  },
  async update(state, rows, { lambda }) {
    const size = rows.assets.length;
    const measured = rows.returns.length > 0 ? undefined : realizedCovariances(rows, state.covariance);
    let { covariance } = state;
    for (let row = 0; row < rows.length; row++) {
      const [before, own] = [covariance, rowOf(rows.returns, row)];
      covariance = matrixOf(
        size,
        (i, j) =>
          lambda * before[i * size + j] + (1 - lambda) * (measured?.[row][i * size + j] ?? own[i] * own[j]),
      );
    }
    return { covariance };
  },
});
