/** A fitted `auto`: its state, and moving it over new rows. Members work in the measure's units, less the pattern. */
import * as v from 'valibot';
import { mean } from '../../base/math.js';
import { notNegative, numbers, positive } from '../../base/options.js';
import { type Context, quiet, throwIfAborted } from '../../engine/context.js';
import { yieldToEventLoop } from '../../engine/local.js';
import { sliceRows } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import { blend, Members } from '../combine/members.js';
import { GARCH_FAMILY } from '../garch/family.js';
import { logHar } from '../har/har.js';
import { dynamicsSchema, withBands } from '../shared/dynamics.js';
import { type Forecaster, type ForecastRequest, type VariancePath } from '../forecaster.js';
import { pathThrough } from '../shared/direct-forecasts.js';
import { appendShocks } from '../shared/state.js';
import { floorOver, floorsOf } from './floor.js';
import {
  featureNames,
  filter,
  type Filtered,
  memorySchema,
  predict,
  regressionSchema,
  DIRECT_HORIZONS,
} from './log-linear.js';
import { advancePattern, factorsAhead, patternSchema } from './pattern.js';
import { adjusted, type Periods, periodsOf, type Measure, measureSchema } from './measure.js';

export const CLASSICAL = new Members(() => [logHar, ...GARCH_FAMILY] as unknown[] as Forecaster[]);

export const blendSchema = v.pipe(
  v.object({
    reading: measureSchema,
    pattern: v.optional(patternSchema),
    /** The variance at which the filter started, and where it stands. */
    start: positive,
    memory: memorySchema,
    /** For each direct horizon, one regression for each log-linear member. */
    regressions: v.pipe(
      v.array(v.array(regressionSchema)),
      v.minLength(1),
      v.maxLength(DIRECT_HORIZONS.length),
    ),
    /** The members that are registered models. Their weights come last. */
    classical: v.array(CLASSICAL.schema),
    weights: v.array(positive),
    /** The blended forecast at each direct horizon. Saved models have it under this key. */
    rungs: v.array(positive),
    /** The least that the next forecast may be. A model of release 0.1 has none. */
    floor: v.optional(notNegative),
    dynamics: dynamicsSchema,
    shocks: numbers,
  }),
  v.check(({ reading, regressions, classical, weights, rungs }) => {
    const { length } = featureNames(reading);
    const whole = (atHorizon: (typeof regressions)[0]): boolean =>
      atHorizon.length + classical.length === weights.length &&
      atHorizon.every(({ coefficients }) => coefficients.length === length);
    return rungs.length === regressions.length && regressions.every(whole);
  }),
);
export type Blend = v.InferOutput<typeof blendSchema>;
type Parts = Pick<Blend, 'regressions' | 'classical'>;

/** The one column that a classical member reads. */
export function classicalRows(
  { units, periodsPerYear, intraday }: Rows,
  { source }: Measure,
  { measure, returns }: Periods,
): Rows {
  const column = source === 'rv' ? { rv: measure } : { returns };
  return { length: measure.length, regressors: {}, units, periodsPerYear, intraday, ...column };
}

type Weighted = Parts & Pick<Blend, 'reading' | 'weights' | 'floor'>;

/** A month ahead the regressions do no better on `rv` than log-HAR, which gets this share before any weights. */
const MONTHLY_HAR_SHARE = 0.6;

/** The members' weights at one of the direct horizons. */
export function weightsAt({ reading, classical, weights }: Weighted, horizon: number): number[] {
  if (reading.source !== 'rv' || classical.length === 0 || horizon !== DIRECT_HORIZONS.at(-1)) return weights;
  return weights.map(
    (weight, i) => (1 - MONTHLY_HAR_SHARE) * weight + (i === weights.length - 1 ? MONTHLY_HAR_SHARE : 0),
  );
}

/** The blended forecast at each direct horizon, from the last period of `filtered`. */
export async function directForecasts(
  members: Weighted,
  { memory, level, columns }: Filtered,
  context: Context,
): Promise<number[]> {
  const { regressions, classical } = members;
  const last = { memory, level: level.slice(-1), columns: columns.map((values) => values.slice(-1)) };
  const paths = await CLASSICAL.forecast(classical, {
    ...quiet(context),
    horizon: DIRECT_HORIZONS[regressions.length - 1],
  });
  return regressions.map((atHorizon, i) => {
    const others = paths.map(({ variance }) => [mean(variance.slice(0, DIRECT_HORIZONS[i]))]);
    const [blended] = blend(
      [...atHorizon.map((regression) => predict(regression, last)), ...others],
      weightsAt(members, DIRECT_HORIZONS[i]),
    );
    return Math.max(blended, floorOver(members.floor ?? 0, DIRECT_HORIZONS[i]));
  });
}

/** For each member, the one-step forecast in force on each row of a sample. */
export async function sampleForecasts(
  { regressions, classical, start }: Parts & Pick<Blend, 'start'>,
  filtered: Filtered,
  rows: Rows,
  context: Context,
): Promise<number[][]> {
  const others = classical.map(async (member) => {
    const { forecaster, options, state } = CLASSICAL.open(member);
    return (await forecaster.inSample?.(state, rows, options, quiet(context)))?.variance ?? [];
  });
  const own = regressions[0].map((regression) => [start].concat(predict(regression, filtered).slice(0, -1)));
  return [...own, ...(await Promise.all(others))];
}

async function step(state: Blend, row: Rows, context: Context): Promise<Blend> {
  const timed = state.pattern && row.time && advancePattern(state.pattern, row.time);
  const periods = adjusted(periodsOf(row, state.reading), timed?.factors);
  const filtered = await filter(state.memory, periods, quiet(context));
  const classical = await CLASSICAL.update(
    state.classical,
    classicalRows(row, state.reading, periods),
    context,
  );
  const [, floor] = floorsOf(periods.returns, state.floor);
  return {
    ...state,
    floor,
    ...(timed && { pattern: timed.pattern }),
    memory: filtered.memory,
    classical,
    rungs: await directForecasts({ ...state, classical, floor }, filtered, context),
    shocks: appendShocks(state.shocks, periods.returns, state.rungs),
  };
}

export async function updateBlend(before: Blend, rows: Rows, context: Context): Promise<Blend> {
  let state = before;
  for (let row = 0; row < rows.length; row++) {
    await yieldToEventLoop();
    throwIfAborted(context);
    state = await step(state, sliceRows(rows, row, row + 1), context);
  }
  return state;
}

export function forecastBlend(
  { rungs, dynamics, reading, pattern }: Blend,
  request: ForecastRequest,
): Promise<VariancePath> {
  const factors = pattern && factorsAhead(pattern, request.horizon);
  const path = pathThrough(
    rungs.map((variance, i) => ({ horizon: DIRECT_HORIZONS[i], variance })),
    dynamics,
    request.horizon,
  );
  return withBands(
    path.map((value, i) => value * reading.scale * (factors?.[i] ?? 1)),
    dynamics,
    request,
  );
}

/** The close-to-close forecast in force on each row of a sample. */
export async function runBlend(state: Blend, rows: Rows, context: Context): Promise<number[]> {
  const { reading, pattern } = state;
  const timed =
    pattern && rows.time && advancePattern({ ...pattern, shift: 0, lastTime: -Infinity }, rows.time);
  const periods = adjusted(periodsOf(rows, reading), timed?.factors);
  const filtered = await filter(state.start, periods, quiet(context));
  const forecasts = await sampleForecasts(state, filtered, classicalRows(rows, reading, periods), context);
  const floors = floorsOf(periods.returns);
  return blend(forecasts, state.weights).map(
    (value, i) => Math.max(value, floors[i]) * reading.scale * (timed?.factors[i] ?? 1),
  );
}
