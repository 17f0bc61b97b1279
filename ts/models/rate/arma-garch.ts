/** An ARMA model of the log change with GARCH errors, as a forecaster of the price. */
import * as v from 'valibot';
import { type Checked, checkOptions, numbers, oneOf, option, positive } from '../../base/options.js';
import type { Context } from '../../engine/context.js';
import type { Rows } from '../../series/series.js';
import {
  defineForecaster,
  type Estimate,
  type Forecaster,
  ofVariance,
  type SamplePath,
} from '../forecaster.js';
import { GARCH_FAMILY } from '../garch/family.js';
import { candidates, GARCH_OPTIONS, type GarchOptions, orders } from '../garch/options.js';
import { type GarchState, stateSchema } from '../garch/state.js';
import { type Choice, searchOrders } from './order-search.js';
import { changesOf, checkMoves, pricesOf, ratePath, rebasePrice } from './prices.js';

const OPTIONS = {
  ar: option(orders, 'lags of changes in the mean; auto tries 0 to 2', 'auto'),
  ma: option(orders, 'lags of residuals in the mean; auto tries 0 to 2', 'auto'),
  p: option(orders, 'lags of shocks in the variance; auto tries 1 and 2', 'auto'),
  q: option(orders, 'lags of variance; auto tries 1 and 2', 'auto'),
  select: option(oneOf(['aic', 'bic']), 'aic or bic: chooses among the orders', 'bic'),
  search: option(
    oneOf(['stepwise', 'all']),
    'stepwise changes one order at a time; all fits every combination',
    'stepwise',
  ),
  variance: option(
    oneOf(['garch', 'gjr', 'tarch', 'egarch', 'aparch']),
    'garch, gjr, tarch, egarch or aparch',
    'garch',
  ),
  dist: GARCH_OPTIONS.dist,
  mean: GARCH_OPTIONS.mean,
};

type Options = Checked<typeof OPTIONS>;
type Inner = Forecaster<string, typeof GARCH_OPTIONS, GarchState>;

/** The variance model that does the work, and its options. */
function innerOf({ ar, ma, p, q, dist, mean, variance }: Options): [Inner, GarchOptions] {
  const inner = GARCH_FAMILY.find(({ name }) => name === variance) as Inner;
  return [inner, checkOptions(variance, GARCH_OPTIONS, { ar, ma, p, q, dist, mean }, true)];
}

function asReturns({ periodsPerYear, intraday }: Rows, returns: Float64Array): Rows {
  return { returns, length: returns.length, regressors: {}, units: 'decimal', periodsPerYear, intraday };
}

/** How far one shock has moved the log price after 0, 1, … further steps: the running sum of the ψ weights. */
function responses(ar: number[], ma: number[], horizon: number): number[] {
  const psi = [1];
  for (let k = 1; k < horizon; k++)
    psi.push(ar.reduce((sum, phi, i) => sum + phi * (psi[k - 1 - i] ?? 0), ma[k - 1] ?? 0));
  let total = 0;
  return psi.map((weight) => (total += weight));
}

export const armaGarch = defineForecaster({
  name: 'arma-garch',
  summary: 'ARMA in the log change with GARCH errors, its orders chosen by BIC',
  needs: 'prices',
  target: 'rate',
  options: OPTIONS,
  state: v.object({ price: positive, ar: numbers, ma: numbers, garch: stateSchema }),
  requirements(rows, options) {
    const [inner, settings] = innerOf(options);
    return { columns: ['prices'], minimumRows: inner.requirements(rows, settings).minimumRows + 1 };
  },
  async fit(rows, options, context) {
    const [inner, settings] = innerOf(options);
    const changes = changesOf(rows);
    checkMoves(changes);
    const returns = asReturns(rows, changes);
    const fitOne = (choice: Choice, run: Context): Promise<Estimate<GarchState>> =>
      inner.fit(returns, { ...settings, ...choice }, { ...run, horizons: context.horizons });
    const choices = candidates(options.variance, settings).map(({ ar, ma, p, q, dist }) => ({
      ar,
      ma,
      p,
      q,
      dist,
    }));
    const { state: garch, ...summary } = await searchOrders(choices, options, fitOne, context);
    const [ar, ma] = (['ar', 'ma'] as const).map((kind) =>
      Array.from({ length: garch.spec[kind] }, (_, i) => summary.parameters[`${kind}${i + 1}`] ?? 0),
    );
    return { ...summary, state: { price: pricesOf(rows)[rows.length - 1], ar, ma, garch } };
  },
  async update(state, rows, options, context) {
    const [inner, settings] = innerOf(options);
    const garch = await inner.update(
      state.garch,
      asReturns(rows, changesOf(rows, state.price)),
      settings,
      context,
    );
    return { ...state, price: pricesOf(rows)[rows.length - 1], garch };
  },
  async forecast({ price, ar, ma, garch }, request, options) {
    const [inner, settings] = innerOf(options);
    const path = ofVariance(await inner.forecast(garch, { ...request, bands: undefined }, settings));
    const carried = responses(ar, ma, request.horizon);
    let mean = 0;
    const steps = path.variance.map((_, step) => {
      let variance = 0;
      for (let shock = 0; shock <= step; shock++)
        variance += carried[step - shock] ** 2 * path.variance[shock];
      return { mean: (mean += path.mean?.[step] ?? 0), variance };
    });
    return ratePath(price, steps, request);
  },
  rebase: rebasePrice,
  inSample({ garch }, rows, options, context) {
    const [inner, settings] = innerOf(options);
    return inner.inSample?.(
      garch,
      asReturns(rows, changesOf(rows)),
      settings,
      context,
    ) as Promise<SamplePath>;
  },
});
