import * as v from 'valibot';
import { flag, option } from '../../base/options.js';
import { type Warning, warningOf } from '../../base/warnings.js';
import { defineForecaster } from '../forecaster.js';
import {
  advance,
  doubtsOf,
  estimate,
  forecast,
  LATENT,
  LATENT_OPTIONS,
  type LatentState,
  pathOver,
  returnsOf,
  STATE_ENTRIES,
} from './shared.js';

/** A move of so many deviations, within so many rows, is one that any other model answers. */
const [CRASH, RECENT_ROWS] = [10, 5];

/** A heavy tail can explain a crash, and then the state stays where it was. */
function absorbedMove({ spec, shocks }: LatentState): Warning[] {
  const largest = Math.max(...shocks.slice(-RECENT_ROWS).map(Math.abs));
  if (spec.dist === 'normal' || largest < CRASH) return [];
  const cause = `sv took a recent move of ${Math.round(largest)} deviations for a heavy tail, and hardly raised its forecast.`;
  return [
    warningOf('IMPLAUSIBLE', `${cause} Do not use it for risk now. Choose another model, such as auto.`),
  ];
}

/** The equations are in crates/core/src/latent/stochastic. */
export const sv = defineForecaster({
  ...LATENT,
  name: 'sv',
  summary: 'Stochastic volatility: log variance has a noise of its own',
  needs: 'prices or returns',
  options: {
    leverage: option(flag, 'whether a shock is correlated with the next move of volatility', false),
    ...LATENT_OPTIONS,
  },
  state: v.object(STATE_ENTRIES),
  requirements: () => ({ columns: ['returns'], minimumRows: 100 }),
  fit: (rows, options, context) =>
    estimate(
      { process: 'sv', size: 0, asymmetric: options.leverage },
      returnsOf(rows),
      rows,
      options,
      context,
    ),
  update: (state, rows, _, context) => advance(state, returnsOf(rows), context),
  forecast,
  read: (state) => ({ warnings: [...doubtsOf(state), ...absorbedMove(state)] }),
  async inSample(state, rows, _, context) {
    const { variance, residuals } = await pathOver(state, returnsOf(rows), context);
    return { variance, residuals };
  },
});
