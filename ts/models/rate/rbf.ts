/** The RBF network of Falat and others (2016) as a rate forecaster, alone and with a moving average of its errors. */
import { type Checked, integer, option } from '../../base/options.js';
import { predictRbf, RBF_TRAINING, type RbfNetwork, rbfNetwork, trainRbf } from '../../learn/networks/rbf.js';
import { iterationCount } from '../../learn/networks/training.js';
import { defineForecaster } from '../forecaster.js';
import { LONGEST_WINDOW } from './error-average.js';
import { type Family, lagged, LAGGED_OPTIONS, LAGS } from './lagged.js';

const OPTIONS = {
  ...LAGGED_OPTIONS,
  ...RBF_TRAINING,
  lags: option(LAGS, 'lags of the log change, such as 1+2+5', 1),
  epochs: option(iterationCount, 'epochs of back-propagation, and most cycles of k-means', 500),
};

const family: Family<RbfNetwork, Checked<typeof OPTIONS>> = {
  state: rbfNetwork,
  train: (examples, hidden, options, context) => trainRbf(examples, { ...options, hidden }, context),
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
  ...lagged(
    {
      ...OPTIONS,
      q: option(
        integer(1, 1000),
        `errors in the mean; by default the best up to ${LONGEST_WINDOW} on the validation rows`,
      ),
    },
    { ...family, window: ({ q }) => q },
  ),
});
