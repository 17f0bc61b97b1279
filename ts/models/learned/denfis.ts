import { LIMITS } from '../../base/limits.js';
import { fraction, integer, option } from '../../base/options.js';
import { denfis as learner } from '../../learn/denfis.js';
import { learnedForecaster } from './adapter.js';

/** Few, wide rules: a local line needs many rows when most of the target is noise. */
export const denfis = learnedForecaster({
  name: 'denfis',
  summary: 'Evolving clusters of recent variance and returns, each with a linear model',
  learner,
  options: {
    threshold: option(fraction, 'largest radius of a cluster, with inputs scaled from 0 to 1', 0.2),
    minRows: option(integer(1, LIMITS.matrixRows), 'fewest rows behind a rule', 500),
  },
});
