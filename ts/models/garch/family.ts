/** The GARCH family as forecasters. The equations are in crates/core/src/garch/recursion. */
import { without } from '../../base/objects.js';
import { call } from '../../engine/call.js';
import { defineForecaster, type Forecaster } from '../forecaster.js';
import { riskFigures, riskInput } from '../../risk/paths.js';
import { appendRecent, KEPT_SHOCKS } from '../shared/state.js';
import { estimate } from './estimate.js';
import { forecast, stepCost } from './forecast.js';
import { dataOf, futureData, initialCarry, readsMeasure, regressorNames } from './inputs.js';
import { candidates, GARCH_OPTIONS } from './options.js';
import { refit } from './refit.js';
import { type GarchState, stateSchema } from './state.js';

const MINIMUM_ROWS = 50;
const ROWS_PER_LAG = 10;

function garchFamily<const Name extends string>(
  name: Name,
  summary: string,
): Forecaster<Name, typeof GARCH_OPTIONS, GarchState> {
  return defineForecaster({
    name,
    summary,
    needs: readsMeasure(name) ? 'prices or returns, and rv' : 'prices or returns',
    target: 'variance',
    options: GARCH_OPTIONS,
    state: stateSchema,
    requirements(_, options) {
      const specs = candidates(name, options);
      const lags = Math.max(...specs.map(({ p, q, ar, ma }) => p + q + ar + ma));
      return {
        columns: readsMeasure(name) ? ['returns', 'rv'] : ['returns'],
        regressors: regressorNames(specs[0]),
        minimumRows: Math.max(MINIMUM_ROWS, ROWS_PER_LAG * lags),
      };
    },
    fit: (rows, options, context) => estimate(name, rows, options, context),
    refit: (rows, request, options) => refit(name, rows, request, options),
    async update({ spec, core, carry, shocks }, rows, options, context) {
      const next = dataOf(spec, rows, carry, options.regressorLag);
      const cost = rows.length * stepCost(spec);
      const [moved, added] = await call('garch.update', [spec, core, next.data], context, cost);
      return { spec, core: moved, carry: next.carry, shocks: appendRecent(shocks, added, KEPT_SHOCKS) };
    },
    forecast,
    shocks: (state) => state.shocks,
    async risk({ spec, core, carry, shocks }, request, options) {
      const { input, longest, steps } = riskInput(request, shocks);
      const future = futureData(spec, carry, longest, options.regressorLag);
      return riskFigures(
        request,
        await call('garch.risk', [spec, core, future, input], request, steps * stepCost(spec)),
      );
    },
    inSample({ spec, core }, rows, options, context) {
      const { data } = dataOf(spec, rows, initialCarry(spec, rows), options.regressorLag);
      return call('garch.inSample', [spec, core, data], context, rows.length * stepCost(spec));
    },
  });
}

/** ARCH has no lags of variance, so it has no option for them. */
const ARCH_OPTIONS = without(GARCH_OPTIONS, 'q');

export const GARCH_FAMILY = [
  { ...garchFamily('arch', 'ARCH: variance from past squared shocks'), options: ARCH_OPTIONS } as Forecaster<
    'arch',
    typeof ARCH_OPTIONS,
    GarchState
  >,
  garchFamily('garch', 'GARCH: variance from past squared shocks and past variance'),
  garchFamily('gjr', 'GJR-GARCH: falls raise variance more than rises do'),
  garchFamily('tarch', 'Threshold GARCH: as GJR, but in volatility and absolute shocks'),
  garchFamily('egarch', 'Exponential GARCH: log variance from the size and sign of shocks'),
  garchFamily('aparch', 'Asymmetric power ARCH: the power of volatility is estimated'),
  garchFamily('igarch', 'Integrated GARCH: shocks never fade'),
  garchFamily('cgarch', 'Component GARCH: a slow and a fast part of variance'),
  garchFamily('figarch', 'Fractionally integrated GARCH: long memory'),
  garchFamily('realized-garch', 'Realized GARCH: log variance from past rv'),
] as const;
