import { notNegative, option, positive } from '../../base/options.js';
import { svr as learner } from '../../learn/svr.js';
import { learnedForecaster } from './adapter.js';

/** A wide kernel and a low cost: most of a variance target is noise. */
export const svr = learnedForecaster({
  name: 'svr',
  summary: 'Support vector regression on recent variance and returns',
  learner,
  options: {
    C: option(positive, 'cost of an error beyond epsilon', 0.5),
    epsilon: option(notNegative, 'half-width of the free tube, in standard deviations of the target', 0.5),
    gamma: option(positive, 'scale of the kernel, on standardised inputs', 0.02),
  },
});
