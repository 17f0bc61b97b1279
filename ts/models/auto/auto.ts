import * as v from 'valibot';
import { fraction } from '../../base/options.js';
import { plural } from '../../base/text.js';
import { withReturns } from '../../series/rows.js';
import { JOINED, type Rows } from '../../series/series.js';
import {
  defineForecaster,
  type Forecaster,
  type ForecastRequest,
  ofVariance,
  type SamplePath,
  type VariancePath,
} from '../forecaster.js';
import type { RiskFigure, RiskRequest } from '../../risk/figures.js';
import { atLeast } from '../../risk/amounts.js';
import { riskAlong } from '../../risk/paths.js';
import { ewma } from '../simple/ewma.js';
import { blendSchema, reviseBlend, runBlend, updateBlend } from './blend.js';
import { estimateBlend } from './estimate.js';
import { explain } from './explain.js';
import { forecastBlend, usualFactors } from './path.js';
import { chooseSignals } from './signals.js';
import { choiceOf, measuresOf } from './measure.js';

/** With fewer rows that moved, not even the constant of a regression can be estimated. */
const LEAST_ROWS = 100;
/** With this share of zeros among its last days, a series is quoted too seldom for a blend, and needs a long memory. */
const [SPARSE, RECENT_ROWS] = [0.6, 250];
const LAMBDAS = { short: 0.94, sparse: 0.985 };

const fallbackSchema = v.object({ ewma: ewma.state, lambda: v.optional(fraction) });
const state = v.lazy((saved) => ('ewma' in Object(saved) ? fallbackSchema : blendSchema));
type State = v.InferOutput<typeof state>;

const optionsOf = ({ lambda = LAMBDAS.short }: { lambda?: number }): { lambda: number } => ({ lambda });

function countMoves(values: Float64Array = new Float64Array()): number {
  let count = 0;
  for (let row = 0; row < values.length; row++) if (values[row]) count++;
  return count;
}

/** Why a blend cannot be fitted to a series, and the λ of the `ewma` that replaces it; undefined if it can. */
function fallbackOf({ returns, rv, high, intraday }: Rows): { cause: string; lambda: number } | undefined {
  const moves = countMoves(returns ?? rv);
  const recent = !rv && !high && !intraday ? returns?.subarray(-RECENT_ROWS) : undefined;
  const lambda = recent && countMoves(recent) < (1 - SPARSE) * recent.length ? LAMBDAS.sparse : LAMBDAS.short;
  const cause = `The series shows variance on only ${plural(moves, 'row')}, and a blend needs ${LEAST_ROWS}`;
  if (moves < LEAST_ROWS) return { cause, lambda };
  return lambda === LAMBDAS.sparse ? { cause: 'Most recent returns are zero', lambda } : undefined;
}

const shocksOf = (fitted: State): number[] => ('ewma' in fitted ? fitted.ewma : fitted).shocks;

function forecast(fitted: State, request: ForecastRequest): Promise<VariancePath> {
  if ('ewma' in fitted) return ewma.forecast(fitted.ewma, request, optionsOf(fitted)).then(ofVariance);
  return forecastBlend(fitted, request);
}

/** At a level too small for the past shocks to reach, the figure under a normal law is a lower bound. */
async function risk(fitted: State, request: RiskRequest): Promise<RiskFigure[]> {
  const along = (method: RiskRequest['method']): Promise<RiskFigure[]> =>
    riskAlong(
      (ahead) => forecast(fitted, ahead),
      shocksOf(fitted),
      { ...request, method },
      'ewma' in fitted ? undefined : fitted.response,
    );
  const figures = await along(request.method);
  // Under a peg nearly every shock is zero, and the few that are not may all be rises.
  const isSparse = 'ewma' in fitted && fitted.lambda === LAMBDAS.sparse;
  const beyond = (level: number): boolean => isSparse || level * shocksOf(fitted).length < 1;
  if (request.method === 'parametric' || !request.levels.some(beyond)) return figures;
  const normal = await along('parametric');
  return figures.map((figure, i) => (beyond(figure.level) ? atLeast(figure, normal[i]) : figure));
}

/** Two log-linear models of whatever the series measures, and a classical one, weighed by their past losses. */
export const auto: Forecaster<'auto', Record<never, never>, State> = defineForecaster({
  name: 'auto',
  summary: 'A weighted blend of models that uses whatever the series has; the default',
  needs:
    'prices, returns or rv; it also uses open, high, low, volume, other measures, times, events, implied and market',
  target: 'variance',
  options: {},
  state,
  requirements(rows) {
    const least = ewma.requirements(rows, optionsOf({}));
    const used = withReturns(rows);
    if (fallbackOf(used)) return least;
    const joined = JOINED.filter((name) => used[name] && chooseSignals(used).includes(name));
    return { ...least, columns: [...choiceOf(used).columns, ...joined] };
  },
  async fit(all, _, context) {
    const rows = withReturns(all);
    const fallback = fallbackOf(rows);
    if (!fallback) {
      const previous = context.previous && 'ewma' in context.previous ? undefined : context.previous;
      return estimateBlend(rows, measuresOf(rows), { ...context, previous });
    }
    const { cause, lambda } = fallback;
    const estimate = await ewma.fit(all, { lambda }, { ...context, previous: undefined });
    return {
      ...estimate,
      details: { members: [{ model: 'ewma', weight: 1 }] },
      notes: [`${cause}, so auto falls back on ewma.`],
      state: { ewma: estimate.state, lambda },
    };
  },
  update: async (fitted, rows, _, context) =>
    'ewma' in fitted
      ? { ...fitted, ewma: await ewma.update(fitted.ewma, rows, optionsOf(fitted), context) }
      : updateBlend(fitted, rows, context),
  revise: async (fitted, row, context) => ('ewma' in fitted ? fitted : reviseBlend(fitted, row, context)),
  forecast,
  pattern: (fitted, steps) => ('ewma' in fitted ? undefined : usualFactors(fitted, steps)),
  read: (fitted, periodsPerYear) => ('ewma' in fitted ? { reads: [] } : explain(fitted, periodsPerYear)),
  shocks: shocksOf,
  riskMethod: 'historical',
  risk,
  async inSample(fitted, all, _, context) {
    if ('ewma' in fitted)
      return ewma.inSample?.(fitted.ewma, all, optionsOf(fitted), context) as Promise<SamplePath>;
    const rows = withReturns(all);
    return { variance: await runBlend(fitted, rows, context), residuals: Array.from(rows.returns ?? []) };
  },
});
