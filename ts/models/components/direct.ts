/** The form for use: the same trend and remainder in logs, and a network of its own for each horizon. */
import * as v from 'valibot';
import { ascending, ewmaLevels, exp, extent, ln, mean } from '../../base/math.js';
import { LIMITS } from '../../base/limits.js';
import { finite, integer, numbers, positive } from '../../base/options.js';
import { type Context, inParallel, quiet } from '../../engine/context.js';
import { type Matrix, matrixOf, sliceMatrix, splitColumns } from '../../learn/matrix.js';
import { predictNetwork } from '../../learn/networks/network.js';
import { autocorrelations } from '../../series/autocorrelation.js';
import type { Rows } from '../../series/series.js';
import { filterSchema, smoothing, trendEnds } from '../../series/trend.js';
import { scaledColumns, scalingSchema, standardScaling } from '../learned/scaling.js';
import * as targets from '../learned/target.js';
import { pathThrough, shortSampleNotes, supportedHorizons } from '../shared/direct-forecasts.js';
import { zerosAsGaps } from '../shared/proxy.js';
import type { Form } from './form.js';
import { type ArnnOptions, shapeOf, trainArnn } from './network.js';
import { carriedForward, PROXY_FIELDS, valuesOf } from './proxy.js';

/** With the paper's ratio of 64 between them. Its own smoothing is so stiff that the trend lags a month's forecast. */
const LAMBDA = { daily: 10_000, intraday: 640_000 };
/** A squared return is too noisy for a log, so it is first averaged with this decay, which is a span of 10 rows. */
const SQUARES_DECAY = 9 / 11;
/** As a share of the training mean. It keeps the log of a run of zeros finite. */
const LEAST_VALUE = 1e-4;
/** The first rows, in which the trend and the average still depend on their start. They are not trained on. */
const WARM_UP = 22;

/**
 * A later horizon's network may have seen no crisis where the first has. Its forecast is at least that of a variance
 * which keeps this share from step to step, a half-life of three.
 */
const FASTEST_DECAY = 0.8;

const network = v.object({
  horizon: integer(1, LIMITS.horizon),
  weights: numbers,
  scaling: scalingSchema,
  calibration: targets.calibrationSchema,
});
type Network = v.InferOutput<typeof network>;

export const directSchema = v.object({
  ...PROXY_FIELDS,
  /** Zero for `arnn`. */
  lambda: smoothing,
  scalings: v.array(scalingSchema),
  /** By ascending horizon, from 1. */
  networks: v.pipe(v.array(network), v.minLength(1)),
  filter: filterSchema,
  /** After the last row: its value, the logs of the latest values with the oldest first, and their level. */
  last: positive,
  logs: numbers,
  level: finite,
});
type State = v.InferOutput<typeof directSchema>;
type Moving = Omit<State, 'scalings' | 'networks'>;

/** Whether the parts of a saved state agree in size. */
export function isWhole({ scalings, logs, lambda, networks }: State): boolean {
  const ascends = networks.every(({ horizon }, i) =>
    i > 0 ? horizon > networks[i - 1].horizon : horizon === 1,
  );
  return ascends && scalings.length === logs.length + Number(lambda > 0);
}

const BEFORE_ANY_ROW = { filter: [], last: 1, logs: [], level: 0 };

interface Origins {
  /** Each lag less the level, then the level. With no trend, the oldest lag follows from the rest, and is left out. */
  inputs: Matrix;
  /**
   * The log of a mean of the lags, in which each counts half as much as the next. Forecasts are multiples of it, so
   * they follow a crash that the network never saw.
   */
  bases: Float64Array;
}

function originsOf(logs: ArrayLike<number>, levels: ArrayLike<number>, lambda: number): Origins {
  const [lags, first] = [logs.length - levels.length + 1, lambda > 0 ? 0 : 1];
  const inputs = matrixOf(levels.length, lags + 1 - first, (i, j) =>
    first + j < lags ? logs[i + first + j] - levels[i] : levels[i],
  );
  const values = Float64Array.from(logs).map(exp);
  const bases = new Float64Array(levels.length).map((_, i) => {
    let [total, weight] = [0, 0];
    for (let lag = 0; lag < lags; lag++) [total, weight] = [total / 2 + values[i + lag], weight / 2 + 1];
    return ln(total / weight);
  });
  return { inputs, bases };
}

/** The level after each row is the end of the trend of the logs, filtered again there; or with no trend, the lags' mean. */
async function observe<Before extends Moving>(
  state: Before,
  rows: Rows,
  lags: number,
  context: Context,
): Promise<{ moved: Before; values: Float64Array; levels: Float64Array } & Origins> {
  const { measured, lambda } = state;
  const raw = valuesOf(rows, state);
  const values = carriedForward(measured ? zerosAsGaps(raw) : raw, state.last);
  const smooth = measured ? values : ewmaLevels(values, SQUARES_DECAY, state.last).subarray(1);
  const fresh = smooth.map((value) => ln(Math.max(LEAST_VALUE, value)));
  const earlier = state.logs.length > 0 ? state.logs.slice(1) : new Array<number>(lags - 1).fill(fresh[0]);
  const logs = new Float64Array(earlier.length + fresh.length);
  logs.set(earlier);
  logs.set(fresh, earlier.length);
  const [ends, filter] =
    lambda > 0
      ? await trendEnds(state.filter, fresh, { lambda, keep: 1 }, quiet(context))
      : [fresh.map((_, i) => mean(logs.subarray(i, i + lags))), state.filter];
  const [levels, end] = [Float64Array.from(ends), rows.length - 1];
  const last = Math.max(Number.MIN_VALUE, smooth[end]);
  const moved = { ...state, filter, last, logs: Array.from(logs.subarray(end)), level: levels[end] };
  return { moved, values, levels, ...originsOf(logs, levels, lambda) };
}

/** For each row of `inputs`, the mean variance over the network's horizon, and whether it was held in range. */
async function forecastsOf(
  { weights, calibration, ...target }: Network,
  { inputs, bases, scalings }: Origins & Pick<State, 'scalings'>,
  options: ArnnOptions,
  context: Context,
): Promise<{ variances: Float64Array; held: boolean }> {
  const X = scaledColumns(inputs, scalings);
  const outputs = await predictNetwork(shapeOf(options), weights, X, quiet(context));
  const variances = Float64Array.from(outputs).map(
    (output, i) => exp(bases[i]) * targets.meanRatio(output, target, calibration),
  );
  const logRatio = target.scaling.spread * outputs[0];
  return { variances, held: logRatio < calibration.low || logRatio > calibration.high };
}

export const direct: Form<State> = {
  usualLambda: ({ intraday }) => LAMBDA[intraday ? 'intraday' : 'daily'],
  async fit(rows, proxy, options, context) {
    const observed = await observe({ ...proxy, ...BEFORE_ANY_ROW }, rows, options.lags, context);
    const [values, levels, bases] = [observed.values, observed.levels, observed.bases].map((all) =>
      all.subarray(WARM_UP),
    );
    const inputs = sliceMatrix(observed.inputs, WARM_UP);
    const columns = splitColumns(inputs);
    const scalings = columns.map(standardScaling);
    const X = scaledColumns(inputs, scalings);
    const wanted = ascending([1, ...options.horizons]);
    const horizons = supportedHorizons(wanted, X.rows);

    const fits = await inParallel(horizons, context, async (horizon, inner) => {
      const ratios = targets.ratiosAhead(values, horizon, bases);
      const target = targets.ratioScale(ratios, horizon, proxy.measured ? 'rv' : 'squares');
      const y = ratios.map((ratio) => targets.targetValue(ratio, target));
      const origins = sliceMatrix(X, 0, y.length);
      const trained = await trainArnn({ X: origins, y }, options, inner);
      const { weights } = trained;
      const outputs = await predictNetwork(shapeOf(options), weights, origins, quiet(inner));
      const calibration = targets.calibrate(Float64Array.from(outputs), ratios, target);
      return { ...trained, network: { horizon, weights, scaling: target.scaling, calibration } };
    });

    const [{ iterations, capped, firstTested, tested, network: first }] = fits;
    const errors = tested.map((output, i) => {
      const forecast = exp(bases[firstTested + i]) * targets.meanRatio(output, first, first.calibration);
      return (forecast - values[firstTested + i + 1]) ** 2;
    });
    const [, alpha] = await autocorrelations(columns[options.lags - 1], 1);
    const { variance } = proxy;
    return {
      state: { ...observed.moved, scalings, networks: fits.map(({ network }) => network) },
      alpha,
      details: {
        ...{ horizons, iterations, capped, testError: variance * Math.sqrt(mean(errors)) },
        bounds: extent(levels).map((level) => variance * exp(level)),
        floor: variance * LEAST_VALUE,
      },
      notes: shortSampleNotes(horizons, wanted),
    };
  },
  start: (state) => ({ ...state, ...BEFORE_ANY_ROW }),
  async advance(state, rows, options, context) {
    const { moved, ...seen } = await observe(state, rows, options.lags, context);
    const origins = { ...seen, scalings: state.scalings };
    return [moved, (await forecastsOf(state.networks[0], origins, options, context)).variances];
  },
  async path({ networks, scalings, logs, level, lambda, dynamics }, horizon, options, context) {
    // The long component is what would be forecast if every lag lay on the trend.
    const [actual, onTrend] = [logs, logs.map(() => level)].map((lags) => originsOf(lags, [level], lambda));
    const values = Float64Array.of(...actual.inputs.values, ...onTrend.inputs.values);
    const bases = Float64Array.of(actual.bases[0], level);
    const origins = { inputs: { ...actual.inputs, rows: 2, values }, bases, scalings };
    const found = await Promise.all(networks.map((each) => forecastsOf(each, origins, options, context)));
    const [total, long] = [0, 1].map((row) => {
      let [step, sum, steps] = [found[0].variances[row], 0, 0];
      const means = networks.map(({ horizon }, k) => {
        for (; steps < horizon; steps++, step *= FASTEST_DECAY) sum += step;
        return { horizon, variance: Math.max(found[k].variances[row], sum / horizon) };
      });
      return pathThrough(means, dynamics, horizon);
    });
    const held = found.findIndex(({ held }) => held);
    return { total, long, bounded: held < 0 ? 0 : (networks[held - 1]?.horizon ?? 0) + 1 };
  },
};
