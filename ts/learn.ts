/** `volcast/learn`: the learners on plain matrices. */
export { type ErrorCode, VolcastError } from './base/errors.js';
export { LIMITS } from './base/limits.js';
export type { Progress, RunOptions } from './engine/context.js';
export { predict } from './learn/predict.js';
export type { LearnerName, LearnerSpec } from './learn/registry.js';
export { train, type Trained } from './learn/train.js';
