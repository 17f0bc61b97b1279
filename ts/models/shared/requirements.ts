/** Refusing a series that a model cannot use, before any work starts. */
import { VolcastError } from '../../base/errors.js';
import { count, plural } from '../../base/text.js';
import { columnOf, withReturns } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import type { Requirements } from '../forecaster.js';
import type { Resolved } from '../resolve.js';

export function requireColumns(rows: Rows, needed: Omit<Requirements, 'minimumRows'>, user: string): void {
  for (const name of needed.columns) columnOf(rows, name, user);
  const missing = needed.regressors?.find((name) => !Object.hasOwn(rows.regressors, name));
  if (missing !== undefined) {
    const remedy = `Name its column with \`regressors\`, or pass it as regressors["${missing}"].`;
    throw new VolcastError(
      'MISSING_COLUMN',
      `${user} needs the regressor ${missing}, which the series lacks. ${remedy}`,
    );
  }
}

/** Returns what the model needs of `rows`, or throws an error that names what they lack. */
export function checkRequirements(
  { forecaster, options }: Omit<Resolved, 'label'>,
  rows: Rows,
): Requirements {
  const needed = forecaster.requirements(rows, options);
  requireColumns(rows, needed, forecaster.name);
  const usesReturns = needed.columns.includes('returns');
  const { length, returns } = usesReturns ? withReturns(rows) : rows;
  if (length < needed.minimumRows) {
    const least = plural(needed.minimumRows, usesReturns ? 'return' : 'row');
    const message = `${forecaster.name} needs at least ${least}, and the series has ${count(length)}. Use a longer sample.`;
    throw new VolcastError('TOO_FEW_ROWS', message);
  }
  if (usesReturns && forecaster.target === 'variance' && returns?.every((value) => value === returns[0])) {
    const cause = returns[0] === 0 ? 'The price never changes' : `Every return is ${returns[0]}`;
    throw new VolcastError(
      'INVALID_DATA',
      `${cause}, so there is no volatility to model. Check the column and the dates.`,
    );
  }
  return needed;
}
