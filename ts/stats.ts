/** `volcast/stats`: losses, tests and data preparation on plain lists of numbers. */
export { type ErrorCode, VolcastError } from './base/errors.js';

export {
  type AccuracyTest,
  type AccuracyTestOptions,
  clarkWest,
  dieboldMariano,
  type MincerZarnowitz,
  mincerZarnowitz,
} from './evaluate/stats/accuracy-tests.js';
export {
  type BootstrapOptions,
  type ConfidenceSetOptions,
  type Membership,
  modelConfidenceSet,
  type Superiority,
  superiorPredictiveAbility,
} from './evaluate/stats/bootstrap-tests.js';
export {
  type Breaches,
  type Christoffersen,
  christoffersen,
  kupiec,
  type LikelihoodRatio,
} from './evaluate/stats/coverage-tests.js';
export {
  acerbiSzekely,
  fz0,
  mcneilFrey,
  noldeZiegel,
  type RiskRecord,
  type ShortfallTest,
  trafficLight,
  type TrafficLight,
} from './evaluate/stats/shortfall-tests.js';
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
} from './evaluate/stats/losses.js';
export { type Bars, garmanKlass, parkinson, rogersSatchell, yangZhang } from './series/range.js';

export { bds, type BdsOptions, type BdsTest } from './diagnose/bds.js';
export {
  acf,
  type CorrelogramOptions,
  type LagChoiceOptions,
  ljungBox,
  type LjungBoxOptions,
  pacf,
  significantLags,
} from './diagnose/correlation.js';
export {
  archLm,
  type ArchLmOptions,
  signBias,
  type SignBiasOptions,
  type SignBiasTest,
} from './diagnose/heteroskedasticity.js';
export { jarqueBera, type Moments, moments } from './diagnose/moments.js';
export type { SeriesTest } from './diagnose/result.js';
export { adf, dfgls, kpss, phillipsPerron, type UnitRootOptions } from './diagnose/unit-root.js';
export {
  applySteps,
  fitSteps,
  type FittedStep,
  invertSteps,
  type PreparedValues,
  type StepSpec,
} from './series/steps.js';
export { hodrickPrescott, type HodrickPrescottOptions } from './diagnose/hodrick-prescott.js';
