/** The RBF network of Falat and others (2016) as a rate forecaster, alone and with a moving average of its errors. */
import { type Checked, integer, option, withDefaults } from '../../base/options.js';
import { predictRbf, RBF_TRAINING, type RbfNetwork, rbfSchema, trainRbf } from '../../learn/networks/rbf.js';
import { defineForecaster } from '../forecaster.js';
import { LONGEST_WINDOW } from './lagged/error-average.js';
import type { Family } from './lagged/state.js';
import { lagged, LAGGED_OPTIONS, LAGS } from './lagged/lagged.js';

const OPTIONS = {
  ...LAGGED_OPTIONS,
  ...withDefaults(RBF_TRAINING, { epochs: 500 }),
  lags: option(LAGS, 'lags of the log change, such as 1+2+5', 1),
};

const WINDOW = option(
  integer(1, 1000),
  `errors in the mean; by default the best up to ${LONGEST_WINDOW} on the validation rows`,
);

const family: Family<RbfNetwork, Checked<typeof OPTIONS>> = {
  state: rbfSchema,
  train: (sample, hidden, options, context) => trainRbf(sample, { ...options, hidden }, context),
  predict: predictRbf,
};

export const rbf = defineForecaster({
  name: 'rbf',
  summary: 'Radial basis function network on lagged changes (Falat and others 2016)',
  ...lagged(OPTIONS, family),
});

export const rbfMa = defineForecaster({
  name: 'rbf-ma',
  summary: 'The RBF network plus the mean of its last q errors (Falat and others 2016)',
  ...lagged({ ...OPTIONS, q: WINDOW }, { ...family, window: ({ q }) => q }),
});
