/** A registered model as a study's baseline: fitted once, then moved through the test rows. */
import { VolcastError } from '../../base/errors.js';
import { type Context, quiet, throwIfAborted } from '../../engine/context.js';
import { yieldToEventLoop } from '../../engine/local.js';
import { type Estimate, ofVariance } from '../../models/forecaster.js';
import { checkRequirements } from '../../models/shared/requirements.js';
import type { Resolved } from '../../models/resolve.js';
import { resolveSpec } from '../../models/spec.js';
import { sliceRows } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';

type Baseline = Resolved & { estimate: Estimate<unknown> };

/** Fits a model on the rows before `first`. Throws if the fit fails. */
export async function fitBaseline(
  spec: unknown,
  rows: Rows,
  first: number,
  context: Context,
): Promise<Baseline> {
  const resolved = resolveSpec(spec);
  const training = sliceRows(rows, 0, first);
  checkRequirements(resolved, training);
  const estimate = await resolved.forecaster.fit(training, resolved.options, quiet(context));
  if (estimate.status !== 'failed') return { ...resolved, estimate };
  throw new VolcastError(
    'FIT_FAILED',
    ['The fit on the training rows failed.', ...(estimate.notes ?? [])].join(' '),
  );
}

/** For each row from `first` on, the variances that the model forecasts from the rows before it. */
export async function* forecastsOf(
  { forecaster, options, estimate }: Baseline,
  rows: Rows,
  { first, horizon }: { first: number; horizon: number },
  context: Context,
): AsyncGenerator<number[]> {
  let { state } = estimate;
  for (let row = first; row < rows.length; row++) {
    await yieldToEventLoop();
    throwIfAborted(context);
    const request = { ...quiet(context), horizon: Math.min(horizon, rows.length - row) };
    yield ofVariance(await forecaster.forecast(state, request, options)).variance;
    state = await forecaster.update(state, sliceRows(rows, row, row + 1), options, quiet(context));
    context.onProgress?.({ fraction: (row + 1 - first) / (rows.length - first) });
  }
}

/** A model's variances one row ahead: fitted on the rows before `first`, and forecast for the rest. */
export async function oneStepVariances(
  model: string,
  rows: Rows,
  first: number,
  context: Context,
): Promise<{ training: number[]; test: number[]; parameters: Record<string, number> }> {
  const baseline = await fitBaseline(model, rows, first, context);
  const { forecaster, options, estimate } = baseline;
  const fitted = await forecaster.inSample?.(
    estimate.state,
    sliceRows(rows, 0, first),
    options,
    quiet(context),
  );
  const test: number[] = [];
  for await (const [next] of forecastsOf(baseline, rows, { first, horizon: 1 }, context)) test.push(next);
  return { training: fitted?.variance ?? [], test, parameters: estimate.parameters };
}
