/** The paper's form as a forecaster: the variance itself, with a network that is fed its own forecasts. */
import * as v from 'valibot';
import { finite, numbers } from '../../base/options.js';
import { quiet } from '../../engine/context.js';
import { oneRow } from '../../learn/matrix.js';
import { filterSchema, smoothing, trendEnds, twoSidedTrend } from '../../series/trend.js';
import { componentPaths, componentsSchema, fitComponents, paperLambda } from './components.js';
import type { Form } from './form.js';
import { carriedForward, PROXY_FIELDS, valuesOf } from './proxy.js';

export const iteratedSchema = v.object({
  ...PROXY_FIELDS,
  components: componentsSchema,
  /** Zero for `arnn`, whose trend is then the series itself. */
  lambda: smoothing,
  filter: filterSchema,
  /** After the last row: the lags of the long component, and the short one. */
  lags: v.pipe(numbers, v.minLength(1)),
  short: finite,
});

const BEFORE_ANY_ROW = { filter: [], lags: [1], short: 0 };

export const iterated: Form<v.InferOutput<typeof iteratedSchema>> = {
  usualLambda: paperLambda,
  async fit(rows, proxy, options, context) {
    const values = carriedForward(valuesOf(rows, proxy), 1);
    const long = Float64Array.from(await twoSidedTrend(values, proxy.lambda, quiet(context)));
    const settings = { ...options, lambda: proxy.lambda };
    const { components, iterations, capped, testError } = await fitComponents(
      values,
      long,
      settings,
      context,
    );
    const { variance } = proxy;
    const limits = {
      bounds: components.bounds.map((bound) => variance * bound),
      floor: variance * components.floor,
    };
    return {
      state: { ...proxy, components, ...BEFORE_ANY_ROW },
      alpha: components.alpha,
      details: { iterations, capped, testError: variance * testError, ...limits },
      notes: proxy.measured ? [] : ["Squared returns suit the paper's form poorly."],
    };
  },
  start: (state) => ({ ...state, ...BEFORE_ANY_ROW }),
  async advance(state, rows, options, context) {
    const [{ lambda }, keep] = [state, options.lags];
    const values = carriedForward(valuesOf(rows, state), state.lags[state.lags.length - 1] + state.short);
    const [ends, filter] = await trendEnds(state.filter, values, { lambda, keep }, quiet(context));
    const short = values.map((value, i) => value - ends[(i + 1) * keep - 1]);
    const lags = { rows: values.length, columns: keep, values: Float64Array.from(ends) };
    const { total } = await componentPaths(state.components, { lags, short }, 1, options, context);
    return [{ ...state, filter, lags: ends.slice(-keep), short: short[values.length - 1] }, total];
  },
  async path({ components, lags, short }, horizon, options, context) {
    const origins = { lags: oneRow(lags), short: [short] };
    const { total, long, bounded } = await componentPaths(components, origins, horizon, options, context);
    return { total, long, bounded: bounded[0] };
  },
};
