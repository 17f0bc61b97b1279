/** The models of covariance, and finding one by its specification. */
import { VolcastError } from '../base/errors.js';
import { checkOptions, findByName } from '../base/options.js';
import { formatSpec, parseSpecText } from '../models/spec-text.js';
import type { Estimator } from './estimator.js';
import { auto } from './estimators/auto.js';
import { ccc, dcc } from './estimators/dcc.js';
import { har } from './estimators/har.js';
import { ewma, sampleCovariance, shrinkage } from './estimators/moments.js';
import type { Json } from '../base/json.js';

export const ESTIMATORS = [
  auto,
  sampleCovariance,
  ewma,
  shrinkage,
  ccc,
  dcc,
  har,
] as unknown[] as Estimator[];

/** A name such as `dcc`, text such as `dcc:dist=t,margins=gjr(dist=t)`, or `{ model: 'dcc', dist: 't' }`. */
export type PortfolioSpec = string | { model: string; [option: string]: Json | undefined };

export interface Chosen {
  estimator: Estimator;
  /** Checked, with defaults filled in. */
  options: Record<string, unknown>;
  label: string;
}

export function chooseEstimator(spec: PortfolioSpec): Chosen {
  const given = typeof spec === 'string' ? parseSpecText(spec) : spec;
  if (typeof given?.model !== 'string')
    throw new VolcastError(
      'UNKNOWN_MODEL',
      "A model is a name such as 'dcc', or { model: 'dcc', ...options }.",
    );
  const { model, ...options } = given;
  const remedy = `The models of a portfolio are ${ESTIMATORS.map(({ name }) => name).join(', ')}.`;
  const estimator = findByName(ESTIMATORS, model, 'model', remedy);
  return {
    estimator,
    options: checkOptions(model, estimator.options, options, true),
    label: typeof spec === 'string' ? spec : formatSpec(given),
  };
}
