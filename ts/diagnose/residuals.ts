/** What a model leaves unexplained. */
import { VolcastError } from '../base/errors.js';
import { count } from '../base/text.js';
import type { Context } from '../engine/context.js';
import { fit } from '../models/api/fit.js';
import { type FitReport, reportOf } from '../models/api/fitted.js';
import type { SamplePath } from '../models/forecaster.js';
import { samplePath } from '../models/api/in-sample.js';
import { openConverged } from '../models/api/open.js';
import type { ModelSpec } from '../models/spec.js';
import { columnOf } from '../series/rows.js';
import type { Rows, Series } from '../series/series.js';

interface Residuals extends SamplePath {
  fit: FitReport;
  /** The parameters fitted to the autocorrelation of the residuals, and to that of their squares. */
  parameters: { mean: number; variance: number };
  notes: string[];
}

/** Fits a model and runs it over its own sample. Rows that the screen left out, or that have no variance, are left out. */
export async function residualsOf(
  spec: ModelSpec,
  series: Series,
  rows: Rows,
  context: Context,
): Promise<Residuals> {
  columnOf(rows, 'returns', 'Testing the residuals of a model');
  const [model, resolved] = openConverged(await fit(spec, series, context));
  const counted = (pattern: RegExp): number =>
    Object.keys(model.parameters).filter((name) => pattern.test(name)).length;
  const parameters = { mean: counted(/^(ar|ma)\d+$/), variance: counted(/^(alpha|beta)\d+$/) };
  const known = { fit: reportOf(model), parameters, notes: model.notes };

  const path = await samplePath(model, resolved, rows, context);
  if (path) {
    const hasVariance = (_: number, t: number): boolean => path.traded[t] && path.variance[t] > 0;
    return {
      ...known,
      residuals: path.residuals.filter(hasVariance),
      variance: path.variance.filter(hasVariance),
    };
  }
  const residuals = resolved.forecaster.shocks?.(model.state);
  if (!residuals) {
    const message = `${model.model} keeps no residuals to test. Choose a model such as garch.`;
    throw new VolcastError('INVALID_OPTION', message);
  }
  const note = `The residuals are the last ${count(residuals.length)} standardised returns that ${model.model} keeps.`;
  return { ...known, residuals, variance: residuals.map(() => 1), notes: [...known.notes, note] };
}
