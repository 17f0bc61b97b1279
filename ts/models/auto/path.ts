/** The steps of a fitted `auto`: an ordinary path, times the pattern and the news of each step. */
import type { Json } from '../../base/json.js';
import { quiet } from '../../engine/context.js';
import type { Core } from '../../engine/operations.js';
import type { ForecastRequest, VariancePath } from '../forecaster.js';
import { pathThrough } from '../shared/direct-forecasts.js';
import { withBands } from '../shared/dynamics.js';
import type { Blend } from './blend.js';
import { driftFactor } from './drift.js';
import { DIRECT_HORIZONS } from './log-linear.js';
import { largestFactors, outlookOf, stepTimes } from './news.js';
import { advancePattern, factorsAhead } from './pattern.js';

/** A step is marked if news multiplies its variance by this much. */
const NOTABLE = 1.2;

/** A calm can end at once, however deep it is, which a model in logs misses. By so many steps, this share of it is gone. */
const CALM_END = { steps: 10, share: 0.07 };

/** What turns a forecast of the measure into close-to-close variance. */
export function scaleOf({ reading, drift }: Blend): number {
  return reading.scale * driftFactor(drift);
}

/** Passes of a moving average, which turn the step between two horizons' spans into a slope. */
const SMOOTHING = 3;

function eased(path: number[], longRun: number): number[] {
  let smooth = path;
  for (let pass = 0; pass < SMOOTHING; pass++)
    smooth = smooth.map((value, step, all) =>
      step < 2 ? value : (all[step - 1] + 2 * value + (all[step + 1] ?? value)) / 4,
    );
  return smooth.map(
    (value, step) =>
      value + CALM_END.share * Math.min(1, step / CALM_END.steps) * Math.max(0, longRun - value),
  );
}

/**
 * The measure at each step, with no pattern and no news. It rises only towards the long run. A forecast for a month is
 * a mean over the crises that its sample held, and would otherwise go on climbing from any height.
 */
function ordinaryPath({ rungs, dynamics, features }: Blend, horizon: number): number[] {
  const direct = rungs.map((variance, i) => ({ horizon: DIRECT_HORIZONS[i], variance }));
  const last = Math.max(...DIRECT_HORIZONS);
  const joined = pathThrough(direct, dynamics, Math.max(horizon, last) + SMOOTHING);
  // A model of release 0.1, which has no `features`, is only held down.
  const path = (features ? eased(joined, dynamics.longRun) : joined).slice(0, horizon);
  for (let step = 1; step < horizon; step++) {
    const ceiling = Math.max(path[step - 1], dynamics.longRun);
    // Past the direct forecasts it decays from where it stands, and not from where it would have stood.
    const isHeld = step >= last && path[step] > dynamics.longRun;
    const decayed = dynamics.longRun + dynamics.decay * (ceiling - dynamics.longRun);
    path[step] = Math.min(path[step], isHeld ? decayed : ceiling);
  }
  return path;
}

/** The factor of each step's weekday or time of day. */
export function patternAhead({ pattern, news }: Blend, count: number): ArrayLike<number> | undefined {
  if (!pattern || !news) return pattern && factorsAhead(pattern, count);
  return advancePattern(pattern, new Float64Array(stepTimes(news, count))).factors;
}

/** How far the pattern and the news can move each step from the ordinary. */
export function usualFactors(state: Blend, count: number): number[] | undefined {
  const pattern = patternAhead(state, count);
  if (!state.news) return pattern && Array.from(pattern);
  return largestFactors(state.news, count).map((factor, step) => factor * (pattern?.[step] ?? 1));
}

function marksOf({ factors, events, chances }: Core.Outlook, step: number): Record<string, Json> {
  const [factor, isEvent, chance] = [factors[1][step], events[step] === 1, chances[step]];
  if (!isEvent && factor < NOTABLE) return {};
  return {
    ...(isEvent && { event: true }),
    eventFactor: factor,
    ...(!isEvent && chance > 0.01 && { reportChance: chance }),
  };
}

export async function forecastBlend(state: Blend, request: ForecastRequest): Promise<VariancePath> {
  const { horizon } = request;
  const pattern = request.isHalted && !state.pattern?.stretches ? undefined : patternAhead(state, horizon);
  const outlook = state.news && (await outlookOf(state.news, horizon, quiet(request)));
  const ordinary = ordinaryPath(state, horizon);
  const steps = (scale: number, kind: number): number[] =>
    ordinary.map((value, i) => value * scale * (pattern?.[i] ?? 1) * (outlook?.factors[kind][i] ?? 1));
  const isRealized = state.reading.source === 'rv';
  const hasReturns = state.reading.columns.includes('returns');
  return {
    ...(await withBands(steps(scaleOf(state), Number(hasReturns)), state.dynamics, request)),
    ...(isRealized && state.drift && { rv: steps(1, 0) }),
    ...(outlook && { extras: ordinary.map((_, step) => marksOf(outlook, step)) }),
  };
}
