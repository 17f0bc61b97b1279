/** The core's fit as users read it: named figures, a status, and what to know about them. */
import { ln } from '../../base/math.js';
import type { Core } from '../../engine/operations.js';
import type { Rows } from '../../series/series.js';
import type { FitSummary } from '../forecaster.js';
import { volatilityOf } from '../shared/volatility.js';
import type { GarchOptions } from './options.js';

type ErrorKind = GarchOptions['errors'];
type Settings = Pick<GarchOptions, 'errors' | 'maxIterations'>;
/** What every fit by likelihood has, and what only a GARCH fit does. */
type Fit = Omit<Core.LatentFit, 'state' | 'observations' | 'collapsed'> &
  Partial<Pick<Core.GarchFit, 'restricted' | 'restarted'>>;

export function criteria(
  { logLikelihood, estimated }: Fit,
  observations: number,
): { aic: number; bic: number } {
  return { aic: 2 * (estimated - logLikelihood), bic: estimated * ln(observations) - 2 * logLikelihood };
}

function named(
  names: string[],
  values: (number | null)[],
  keep: (value: number) => boolean = Number.isFinite,
): Record<string, number> {
  const record: Record<string, number> = {};
  values.forEach((value, i) => names[i] && value !== null && keep(value) && (record[names[i]] = value));
  return record;
}

function notesOf(fit: Fit, { errors, maxIterations }: Settings): string[] {
  if (fit.capped && !fit.verified)
    return [`The search hit its cap of ${maxIterations} iterations. Raise maxIterations to go on.`];
  if (!fit.verified) return ['No maximum of the likelihood could be confirmed.'];
  const notes = fit.binding.map((indices) => {
    const names = indices.map((index) => fit.names[index]).join(', ');
    return indices.length === 1
      ? `${names} is at its bound, so it has no standard error.`
      : `${names} lie on a constraint that they share; standard errors take it as given.`;
  });
  if (fit.restricted)
    notes.push(
      'At the highest likelihood the variance would run away, so these are the best estimates at which it does not.',
    );
  if (fit.restarted)
    notes.push(
      'The variance had run away by the last row, so the forecast starts from the recent mean square.',
    );
  if (fit.capped)
    notes.push(`The search hit its cap of ${maxIterations} iterations, though next to a maximum.`);
  if (fit.standardErrors?.[errors] === null) {
    notes.push(
      'The likelihood is flat in some direction, so there are no standard errors. A simpler model may do as well.',
    );
  }
  if (fit.persistence !== null && fit.halfLife === null) {
    notes.push('Persistence is 1 or more: shocks do not fade, and there is no long-run volatility.');
  }
  return notes;
}

export function summarize(
  fit: Fit,
  options: Settings,
  { length, periodsPerYear }: Pick<Rows, 'length' | 'periodsPerYear'>,
): FitSummary & { notes: string[] } {
  const { names, logLikelihood, persistence, halfLife, longRun } = fit;
  const { aic, bic } = criteria(fit, length);
  const standardErrorsBy: FitSummary['standardErrorsBy'] = {};
  for (const [kind, errors] of Object.entries(fit.standardErrors ?? {})) {
    if (errors)
      standardErrorsBy[kind as ErrorKind] = named(names, errors, (error) => error > 0 && error < Infinity);
  }
  const standardErrors = standardErrorsBy[options.errors];
  return {
    status: !fit.verified ? 'failed' : fit.binding.length > 0 ? 'boundary' : 'converged',
    parameters: named(names, fit.estimates),
    ...(standardErrors && { standardErrors }),
    ...(fit.standardErrors && { standardErrorsBy }),
    ...named(
      ['logLikelihood', 'aic', 'bic', 'persistence', 'halfLife'],
      [logLikelihood, aic, bic, persistence, halfLife],
    ),
    ...(longRun !== null &&
      longRun > 0 &&
      longRun < Infinity && { longRun: volatilityOf(longRun, periodsPerYear) }),
    notes: notesOf(fit, options),
  };
}
