/** A registered model as a study's baseline: fitted once, then moved through the test rows. */
import { VolcastError } from '../../base/errors.js';
import { type Context, quiet, throwIfAborted } from '../../engine/context.js';
import { yieldToEventLoop } from '../../engine/local.js';
import { type Estimate, type FitSummary, ofVariance } from '../../models/forecaster.js';
import { checkRequirements } from '../../models/shared/requirements.js';
import type { Resolved } from '../../models/resolve.js';
import { resolveSpec } from '../../models/spec.js';
import { sliceRows } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import type { Setup } from '../paper.js';

type Fitted = Resolved & { estimate: Estimate<unknown> };

type Split = Pick<Setup, 'sample'> & { rows: Rows };

/** Fits a model on the `training` rows. Throws if the fit fails. */
export async function fitBaseline(spec: unknown, training: Rows, context: Context): Promise<Fitted> {
  const resolved = resolveSpec(spec);
  checkRequirements(resolved, training);
  const estimate = await resolved.forecaster.fit(training, resolved.options, quiet(context));
  if (estimate.status !== 'failed') return { ...resolved, estimate };
  const reasons = ['The fit on the training rows failed.', ...(estimate.notes ?? [])];
  throw new VolcastError('FIT_FAILED', reasons.join(' '));
}

/** For each test row, the variances that the model forecasts from the rows before it. */
export async function* forecastsOf(
  { forecaster, options, estimate }: Fitted,
  { rows, sample }: Split,
  horizon: number,
  context: Context,
): AsyncGenerator<number[]> {
  let { state } = estimate;
  for (let row = sample.train; row < rows.length; row++) {
    await yieldToEventLoop();
    throwIfAborted(context);
    const request = { ...quiet(context), horizon: Math.min(horizon, rows.length - row) };
    yield ofVariance(await forecaster.forecast(state, request, options)).variance;
    state = await forecaster.update(state, sliceRows(rows, row, row + 1), options, quiet(context));
    context.onProgress?.({ fraction: (row + 1 - sample.train) / sample.test });
  }
}

/** A model's variances one row ahead: in sample on the training rows, and forecast on the test rows. */
export async function oneStepVariances(
  model: string,
  data: Split,
  context: Context,
): Promise<{ training: number[]; test: number[] } & Pick<FitSummary, 'parameters' | 'notes'>> {
  const training = sliceRows(data.rows, 0, data.sample.train);
  const fitted = await fitBaseline(model, training, context);
  const { forecaster, options, estimate } = fitted;
  const inSample = await forecaster.inSample?.(estimate.state, training, options, quiet(context));
  const test: number[] = [];
  for await (const [next] of forecastsOf(fitted, data, 1, context)) test.push(next);
  return { training: inSample?.variance ?? [], test, parameters: estimate.parameters, notes: estimate.notes };
}
