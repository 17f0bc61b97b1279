/** Models of one series, as the variances of a panel's assets. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { numbers, oneOf } from '../../base/options.js';
import { someNames } from '../../base/summaries.js';
import { type Context, inParallel, quiet } from '../../engine/context.js';
import { type Member, Members, type MemberSpec } from '../../models/combine/members.js';
import type { FitSummary, VariancePath } from '../../models/forecaster.js';
import { forecasters } from '../../models/registry.js';
import { checkRequirements, requireColumns } from '../../models/shared/requirements.js';
import { COLUMNS, type Rows } from '../../series/series.js';
import type { Placed } from '../data/align.js';
import { naming } from '../data/assets.js';

/** Asked for as a backtest would, a fit skips its standard errors. */
const HORIZONS = [1, 5, 22];

export const SERIES_MODELS = new Members(forecasters);

export const marginSchema = v.object({ member: SERIES_MODELS.schema, columns: v.array(oneOf(COLUMNS)) });
export type Margin = v.InferOutput<typeof marginSchema>;

/** A list of so many finite numbers. */
export const listOfLength = (length: number): v.GenericSchema<number[]> => v.pipe(numbers, v.length(length));

/** Fits the first of `specs` that the rows are enough for, and that converges. */
export async function fitMargin(
  specs: MemberSpec[],
  rows: Rows,
  context: Context,
): Promise<FitSummary & Margin> {
  const [spec, ...others] = specs;
  try {
    const resolved = SERIES_MODELS.resolve(spec);
    const { columns } = checkRequirements(resolved, rows);
    const [fitted] = await SERIES_MODELS.fit([spec], rows, { ...quiet(context), horizons: HORIZONS });
    if (fitted.status !== 'failed') return { ...fitted, columns };
    throw new VolcastError(
      'FIT_FAILED',
      [`The ${resolved.label} fit failed.`, ...(fitted.notes ?? [])].join(' '),
    );
  } catch (error) {
    const mayPass = error instanceof VolcastError && ['TOO_FEW_ROWS', 'FIT_FAILED'].includes(error.code);
    if (mayPass && others.length > 0) return fitMargin(others, rows, context);
    throw error;
  }
}

/** An asset that is too new for `spec`, or that defeats it, gets `ewma`. */
export async function fitMargins(
  spec: MemberSpec,
  assets: Placed[],
  context: Context,
): Promise<(FitSummary & Margin)[]> {
  SERIES_MODELS.resolve(spec);
  return inParallel(assets, context, ({ name, rows }, own) =>
    naming(name, () => fitMargin(assets.length > 1 ? [spec, 'ewma'] : [spec], rows, own)),
  );
}

export async function updateMargin(
  { member, columns }: Margin,
  rows: Rows,
  context: Context,
): Promise<Margin> {
  if (rows.length === 0) return { member, columns };
  requireColumns(rows, { columns }, 'Updating its model');
  const [moved] = await SERIES_MODELS.update([member], rows, context);
  return { member: moved, columns };
}

export function forecastMargins(
  margins: Margin[],
  horizon: number,
  context: Context,
): Promise<VariancePath[]> {
  return SERIES_MODELS.forecast(
    margins.map(({ member }) => member),
    { ...quiet(context), horizon },
  );
}

/** Names the assets that fell back on `ewma`. */
export function fallbackNotes(spec: MemberSpec, assets: Placed[], fitted: { member: Member }[]): string[] {
  const names = assets.flatMap(({ name }, i) => (fitted[i].member.spec === spec ? [] : name));
  return names.length > 0
    ? [`${someNames(names)}: ${SERIES_MODELS.resolve(spec).label} could not be fitted, so ewma stands in.`]
    : [];
}
