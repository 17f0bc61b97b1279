/** `volcast/stats`: losses, tests and data preparation on plain lists of numbers. */
export { type ErrorCode, VolcastError } from './base/errors.js';

export {
  type AccuracyTest,
  type AccuracyTestOptions,
  clarkWest,
  dieboldMariano,
  type MincerZarnowitz,
  mincerZarnowitz,
} from './evaluate/accuracy-tests.js';
export {
  type Breaches,
  type Christoffersen,
  christoffersen,
  kupiec,
  type LikelihoodRatio,
} from './evaluate/coverage-tests.js';
export {
  absoluteErrors,
  directionAccuracy,
  dstat,
  mae,
  mape,
  mse,
  pearson,
  pinball,
  qlike,
  type QlikeForm,
  qlikeLosses,
  rmse,
  squaredErrors,
  theilU1,
  theilU2,
} from './evaluate/losses.js';
