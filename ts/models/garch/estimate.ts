/** Fitting each candidate in the core, and keeping the best. */
import type { Json } from '../../base/json.js';
import { plural } from '../../base/text.js';
import { call } from '../../engine/call.js';
import { inParallel } from '../../engine/context.js';
import type { Core } from '../../engine/operations.js';
import { columnOf, withReturns } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import type { Estimate, FitContext } from '../forecaster.js';
import { KEPT_SHOCKS } from '../shared/state.js';
import { dataOf, initialCarry } from './inputs.js';
import { candidates, factsOf, type GarchOptions, type Spec } from './options.js';
import type { GarchState } from './state.js';
import { criteria, summarize } from './summary.js';

/** Microseconds of fitting for each row, at first order, on the plain kernel. */
const PLAIN_COST = 6;
/** The same where it sums a thousand lags on every row. */
const LONG_MEMORY_COST = 200;
/** A larger share of zero returns distorts the likelihood. */
const USUAL_ZEROS = 0.2;
/** Below this many returns, estimates scatter widely. */
const SHORT_SAMPLE = 250;

export function costOf(spec: Spec, rows: number): number {
  const { recursion, p, q, ar, ma, inMean, regressors, meanRegressors } = spec;
  const terms = p + q + ar + ma + regressors.length + meanRegressors.length;
  const { tunedCost, longMemory } = factsOf(recursion);
  const tuned = !inMean && regressors.length === 0 ? tunedCost : null;
  const each = tuned ?? (longMemory ? LONG_MEMORY_COST : PLAIN_COST);
  return 1e-3 * rows * each * Math.max(1, terms - 1) * (spec.dist === 'normal' ? 1 : 2);
}

/** What makes any fit by likelihood unreliable. */
export function sampleCaveats(returns: Float64Array): string[] {
  const notes = [];
  let zeros = 0;
  for (let at = returns.indexOf(0); at >= 0; at = returns.indexOf(0, at + 1)) zeros++;
  if (zeros > USUAL_ZEROS * returns.length) {
    notes.push(
      `${Math.round((100 * zeros) / returns.length)}% of the returns are zero, which makes the estimates unreliable. Try longer periods.`,
    );
  }
  if (returns.length < SHORT_SAMPLE)
    notes.push(`With only ${returns.length} returns, the estimates are uncertain.`);
  return notes;
}

function caveats(spec: Spec, rows: Rows): string[] {
  const { needsRv, logarithmic } = factsOf(spec.recursion);
  const notes = sampleCaveats(columnOf(rows, 'returns', spec.recursion));
  const gaps = needsRv ? (rows.rv?.filter((value) => !(value > 0)).length ?? 0) : 0;
  if (gaps > 0)
    notes.push(`rv is zero or missing on ${plural(gaps, 'row')}, where the value before it was used.`);
  if (logarithmic && ['t', 'skewt'].includes(spec.dist)) {
    notes.push(
      "Under t errors this model's expected variance past one step is infinite, so forecasts count a future shock as at most 10 standard deviations.",
    );
  }
  return notes;
}

function choiceOf({ p, q, dist, ar, ma }: Spec): Record<string, Json> {
  return { p, q, dist, ar, ma };
}

/** The part of the core's request that is the same for every candidate and window. */
export function fitSettings(
  options: Pick<GarchOptions, 'fixed' | 'maxIterations'>,
  { horizons }: Pick<FitContext<unknown>, 'horizons'>,
): Omit<Core.FitRequest, 'spec' | 'data' | 'previous'> {
  return {
    fixed: Object.entries(options.fixed ?? {}),
    maxIterations: options.maxIterations,
    inference: !horizons,
    // A backtest takes risk from the fitted law, and carrying the shocks would slow every refit.
    keptShocks: horizons ? 0 : KEPT_SHOCKS,
  };
}

export async function estimate(
  recursion: string,
  all: Rows,
  options: GarchOptions,
  context: FitContext<GarchState>,
): Promise<Estimate<GarchState>> {
  const specs = candidates(recursion, options);
  const rows = withReturns(all);
  const { data, carry } = dataOf(specs[0], all, initialCarry(specs[0], all), options.regressorLag);
  const previous = specs.length === 1 ? context.previous?.core : undefined;
  const settings = fitSettings(options, context);
  const fits = await inParallel(specs, context, (spec, inner) =>
    call('garch.fit', { ...settings, spec, data, previous }, inner, costOf(spec, rows.length)),
  );

  const criterion = options.select ?? 'bic';
  const scores = fits.map((fit) => (fit.verified ? criteria(fit, rows.length)[criterion] : Infinity));
  const best = scores.indexOf(Math.min(...scores));
  const [spec, fit] = [specs[best], fits[best]];
  const summary = summarize(fit, options, rows);
  if (!context.horizons) summary.notes.push(...caveats(spec, rows));
  if (factsOf(recursion).needsRv && fit.verified) {
    summary.details = { returnsLogLikelihood: fit.logLikelihood - fit.measureLogLikelihood };
  }
  if (specs.length > 1) {
    const tried = specs.map((candidate, i) => ({
      ...choiceOf(candidate),
      [criterion]: fits[i].verified ? scores[i] : null,
    }));
    summary.details = { ...summary.details, criterion, chosen: choiceOf(spec), candidates: tried };
  }
  // A failed search can end on numbers that JSON cannot hold. Nothing is forecast from it.
  const core = fit.verified
    ? fit.state
    : { ...fit.state, memory: fit.state.memory.map((value) => (Number.isFinite(value) ? value : 0)) };
  return { ...summary, state: { spec, core, carry, shocks: fit.verified ? fit.shocks : [] } };
}
