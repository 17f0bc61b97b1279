/** Every learner. Whatever is listed here is in `volcast/learn` and its types. */
import { VolcastError } from '../base/errors.js';
import { checkOptions, findByName, type Input } from '../base/options.js';
import { denfis } from './denfis.js';
import { forest, quantileForest } from './forest.js';
import { fuzzySvr, gaSvr } from './fuzzy/fuzzy-svr.js';
import type { Learner } from './learner.js';
import { gmdh } from './networks/gmdh.js';
import { grnn } from './networks/grnn.js';
import { mlp } from './networks/mlp.js';
import { psoQrnn, qrnn } from './networks/qrnn.js';
import { rbf } from './networks/rbf.js';
import { svr } from './svr.js';

export const LEARNERS = [
  // Kernels and trees
  svr,
  gaSvr,
  fuzzySvr,
  denfis,
  forest,
  quantileForest,

  // Networks
  mlp,
  qrnn,
  psoQrnn,
  grnn,
  gmdh,
  rbf,
] as const;

type Registered = (typeof LEARNERS)[number];
type SpecOf<L> = L extends Registered ? { model: L['name'] } & Input<L['options']> : never;

/** The name of a learner that `train` takes. */
export type LearnerName = Registered['name'];
/** A name, or `{ model: name, ...options }`. */
export type LearnerSpec = LearnerName | SpecOf<Registered>;

/** Finds the learner of a specification, and checks its options. */
export function resolveLearner(spec: unknown): { learner: Learner; options: Record<string, unknown> } {
  const { model, ...options } = typeof spec === 'string' ? { model: spec } : Object(spec);
  const names = LEARNERS.map(({ name }) => name);
  const remedy = `Pass a name or { model: name, ...options }, with one of ${names.join(', ')}.`;
  if (typeof model !== 'string') throw new VolcastError('UNKNOWN_MODEL', `No learner was named. ${remedy}`);
  const learner = findByName(LEARNERS as readonly unknown[] as readonly Learner[], model, 'learner', remedy);
  return { learner, options: checkOptions(model, learner.options, options, true) };
}
