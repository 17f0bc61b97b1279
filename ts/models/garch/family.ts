/** The GARCH family as forecasters. The equations are in crates/core/src/garch/recursion. */
import { without } from '../../base/objects.js';
import { call } from '../../engine/call.js';
import { defineForecaster, type Forecaster } from '../forecaster.js';
import { riskFigures, riskInput } from '../../risk/paths.js';
import { appendRecent, KEPT_SHOCKS } from '../shared/state.js';
import { estimate } from './estimate.js';
import { forecast, stepCost } from './forecast.js';
import { dataOf, futureData, initialCarry, regressorNames } from './inputs.js';
import { candidates, GARCH_OPTIONS, type Recursion } from './options.js';
import { RECURSIONS } from './recursions.js';
import { refit, walk } from './refit.js';
import { type GarchState, stateSchema } from './state.js';

const MINIMUM_ROWS = 50;
const ROWS_PER_LAG = 10;

function garchFamily({
  name,
  summary,
  needsRv,
}: Recursion): Forecaster<string, typeof GARCH_OPTIONS, GarchState> {
  return defineForecaster({
    name,
    summary,
    needs: needsRv ? 'prices or returns, and rv' : 'prices or returns',
    target: 'variance',
    options: GARCH_OPTIONS,
    state: stateSchema,
    requirements(_, options) {
      const specs = candidates(name, options);
      const lags = Math.max(...specs.map(({ p, q, ar, ma }) => p + q + ar + ma));
      return {
        columns: needsRv ? ['returns', 'rv'] : ['returns'],
        regressors: regressorNames(specs[0]),
        minimumRows: Math.max(MINIMUM_ROWS, ROWS_PER_LAG * lags),
      };
    },
    fit: (rows, options, context) => estimate(name, rows, options, context),
    refit: (rows, request, options) => refit(name, rows, request, options),
    walk,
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
    impact: ({ spec, core, carry }, shocks, { regressorLag }, context) =>
      call('garch.impact', [spec, core, futureData(spec, carry, 2, regressorLag), shocks], context),
    inSample({ spec, core }, rows, options, context) {
      const { data } = dataOf(spec, rows, initialCarry(spec, rows), options.regressorLag);
      return call('garch.inSample', [spec, core, data], context, rows.length * stepCost(spec));
    },
  });
}

/** A recursion with no lags of variance has no option for them. */
const WITHOUT_Q = without(GARCH_OPTIONS, 'q');

type Member<R> = R extends Recursion
  ? Forecaster<R['name'], R['hasQ'] extends true ? typeof GARCH_OPTIONS : typeof WITHOUT_Q, GarchState>
  : never;

export const GARCH_FAMILY = RECURSIONS.map((recursion) => ({
  ...garchFamily(recursion),
  options: recursion.hasQ ? GARCH_OPTIONS : WITHOUT_Q,
})) as readonly Member<Recursion>[];
