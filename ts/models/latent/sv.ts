import * as v from 'valibot';
import { flag, option } from '../../base/options.js';
import { defineForecaster } from '../forecaster.js';
import {
  advance,
  doubtsOf,
  estimate,
  forecast,
  LATENT,
  LATENT_OPTIONS,
  pathOver,
  returnsOf,
  STATE_ENTRIES,
} from './shared.js';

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
  read: (state) => ({ warnings: doubtsOf(state) }),
  async inSample(state, rows, _, context) {
    const { variance, residuals } = await pathOver(state, returnsOf(rows), context);
    return { variance, residuals };
  },
});
