/** A fitted `auto`: its state, and moving it over new rows. Members work in the measure's units, less the pattern. */
import * as v from 'valibot';
import { combination, floored, followedBy } from '../../base/vectors.js';
import { mean, sum } from '../../base/math.js';
import { notNegative, numbers, positive } from '../../base/options.js';
import { type Context, quiet, throwIfAborted } from '../../engine/context.js';
import { yieldToEventLoop } from '../../engine/local.js';
import { responseSchema } from '../../risk/response.js';
import { sliceRows } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import { Members } from '../combine/members.js';
import { GARCH_FAMILY } from '../garch/family.js';
import { logHar } from '../har/har.js';
import { dynamicsSchema } from '../shared/dynamics.js';
import type { Forecaster } from '../forecaster.js';
import { appendShocks } from '../shared/state.js';
import { floorOver, floorsOf } from './floor.js';
import {
  featureNames,
  type Filtered,
  memorySchema,
  predict,
  predictOne,
  regressionSchema,
  DIRECT_HORIZONS,
} from './log-linear.js';
import { driftSchema, followDrift, NO_DRIFT } from './drift.js';
import { newsSchema } from './news.js';
import { observe } from './observe.js';
import { reviseSignals, signalsSchema } from './signals.js';
import { advancePattern, patternSchema } from './pattern.js';
import { type Measures, measuresSchema, type Periods } from './measure.js';

export const CLASSICAL = new Members(() => [logHar, ...GARCH_FAMILY] as unknown[] as Forecaster[]);

export const blendSchema = v.pipe(
  v.object({
    /** The measures of variance that it reads. Saved models have them under this key. */
    reading: measuresSchema,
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
    /** The rest is absent from a model of release 0.1. Undated rows have no `news`, and only `rv` has a `drift`. */
    news: v.optional(newsSchema),
    /** The mean factor of news on variance, which `dynamics.longRun` leaves out. */
    meanNews: v.optional(positive),
    signals: v.optional(signalsSchema),
    drift: v.optional(driftSchema),
    response: v.optional(responseSchema),
    /** After the last row. */
    features: v.optional(numbers),
  }),
  v.check(({ reading: measures, regressions, classical, weights, rungs, news, signals, features }) => {
    const { length } = featureNames(measures);
    const { signals: kinds = [] } = measures;
    if (kinds.join() !== (signals?.memories.map(({ kind }) => kind).join() ?? '')) return false;
    if (kinds.includes('jumps') !== !!news || (features && features.length !== length)) return false;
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
  { source }: Measures,
  { measure, returns }: Periods,
): Rows {
  const column = source === 'rv' ? { rv: measure } : { returns };
  return { length: measure.length, regressors: {}, units, periodsPerYear, intraday, ...column };
}

type Weighted = Parts & Pick<Blend, 'reading' | 'weights' | 'floor'>;

/** A month ahead the regressions do no better on `rv` than log-HAR, which gets this share before any weights. */
const MONTHLY_HAR_SHARE = 0.6;

/** The members' weights at one of the direct horizons. */
export function weightsAt({ reading: measures, classical, weights }: Weighted, horizon: number): number[] {
  if (measures.source !== 'rv' || classical.length === 0 || horizon !== DIRECT_HORIZONS.at(-1))
    return weights;
  return weights.map(
    (weight, i) => (1 - MONTHLY_HAR_SHARE) * weight + (i === weights.length - 1 ? MONTHLY_HAR_SHARE : 0),
  );
}

/** The blended forecast at each direct horizon, from a period's level and features. */
export async function directForecasts(
  members: Weighted,
  level: number,
  features: number[],
  context: Context,
): Promise<number[]> {
  const { regressions, classical } = members;
  const horizon = DIRECT_HORIZONS[regressions.length - 1];
  const paths = await CLASSICAL.forecast(classical, { ...quiet(context), horizon });
  return regressions.map((atHorizon, i) => {
    const others = paths.map(({ variance }) => mean(variance.slice(0, DIRECT_HORIZONS[i])));
    const own = atHorizon.map((regression) => predictOne(regression, level, features));
    const weights = weightsAt(members, DIRECT_HORIZONS[i]);
    const blended = sum([...own, ...others].map((variance, member) => weights[member] * variance));
    return Math.max(blended, floorOver(members.floor ?? 0, DIRECT_HORIZONS[i]));
  });
}

/** For each member, the one-step forecast in force on each row of a sample. */
export async function sampleForecasts(
  { regressions, classical, start }: Parts & Pick<Blend, 'start'>,
  filtered: Filtered,
  rows: Rows,
  context: Context,
): Promise<Float64Array[]> {
  const others = classical.map(async (member) => {
    const { forecaster, options, state } = CLASSICAL.open(member);
    return new Float64Array(
      (await forecaster.inSample?.(state, rows, options, quiet(context)))?.variance ?? [],
    );
  });
  const own = regressions[0].map((regression) =>
    followedBy([start], predict(regression, filtered).subarray(0, -1)),
  );
  return [...own, ...(await Promise.all(others))];
}

export const lastFeatures = ({ columns }: Filtered): number[] =>
  columns.map((values) => values[values.length - 1]);

async function step(state: Blend, row: Rows, context: Context): Promise<Blend> {
  const timed = state.pattern && row.time && advancePattern(state.pattern, row.time);
  const observed = await observe(row, state.reading, timed?.factors, state, quiet(context));
  const { filters, periods, outcomes, filtered } = observed;
  const seen = classicalRows(row, state.reading, periods);
  const classical = await CLASSICAL.update(state.classical, seen, context);
  const [, floor] = floorsOf(periods.returns, state.floor);
  const drifted = state.drift && followDrift(state.drift, observed, state.rungs);
  const features = lastFeatures(filtered);
  return {
    ...state,
    floor,
    ...(timed && { pattern: timed.pattern }),
    ...filters,
    ...(drifted && { drift: drifted.drift }),
    ...(state.features && { features }),
    classical,
    rungs: await directForecasts({ ...state, classical, floor }, filtered.level[0], features, context),
    shocks: appendShocks(state.shocks, outcomes, [state.rungs[0] * (drifted?.factors[0] ?? 1)]),
  };
}

/** With no rows, it takes in only their events and holidays. */
export async function updateBlend(before: Blend, rows: Rows, context: Context): Promise<Blend> {
  let state = before;
  if (rows.length === 0 && state.news) {
    const { filters } = await observe(rows, state.reading, undefined, state, quiet(context));
    return { ...state, news: filters.news ?? state.news };
  }
  for (let row = 0; row < rows.length; row++) {
    await yieldToEventLoop();
    throwIfAborted(context);
    state = await step(state, rows.length > 1 ? sliceRows(rows, row, row + 1) : rows, context);
  }
  return state;
}

export async function reviseBlend(state: Blend, row: Rows, context: Context): Promise<Blend> {
  const revised = state.signals && (await reviseSignals(state.signals, row, quiet(context)));
  if (!revised?.signals.before || !state.features) return state;
  const features = [...state.features.slice(0, -revised.features.length), ...revised.features];
  return {
    ...state,
    signals: revised.signals,
    features,
    rungs: await directForecasts(state, revised.signals.before.level, features, context),
  };
}

/** The close-to-close forecast in force on each row of a sample. */
export async function runBlend(state: Blend, rows: Rows, context: Context): Promise<number[]> {
  const { reading: measures, pattern } = state;
  const timed =
    pattern && rows.time && advancePattern({ ...pattern, shift: 0, lastTime: -Infinity }, rows.time);
  const observed = await observe(rows, measures, timed?.factors, state.start, quiet(context));
  const { periods, filtered, expected } = observed;
  const forecasts = await sampleForecasts(state, filtered, classicalRows(rows, measures, periods), context);
  const floors = floorsOf(periods.returns);
  const ordinary = floored(combination(state.weights, forecasts, rows.length), floors);
  const drifts = state.drift && followDrift(NO_DRIFT, observed, ordinary).factors;
  return Array.from(
    ordinary,
    (value, i) =>
      value * measures.scale * (timed?.factors[i] ?? 1) * (expected?.[i] ?? 1) * (drifts?.[i] ?? 1),
  );
}
