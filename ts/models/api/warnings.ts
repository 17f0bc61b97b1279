/** A fitted model's warnings: what the screen found in its rows, and what the judge makes of its forecasts. */
import { isInputError } from '../../base/errors.js';
import { ln } from '../../base/math.js';
import { distinct, type Warning } from '../../base/warnings.js';
import { type Context, quiet } from '../../engine/context.js';
import { normalQuantile } from '../../engine/numerics.js';
import { findingsText } from '../../series/screen/wording.js';
import { type FittedModel, returnFactor, screenedStateOf } from './fitted.js';
import { RATE_COVERAGE, type Path } from '../forecaster.js';
import { type Evidence, implausible, priceFault, varianceFault } from '../shared/judge.js';
import { pathFrom, patternFrom, rowsHalted } from '../shared/resumption.js';
import type { Resolved } from '../resolve.js';

/** A model is judged on the default horizon. A few simulated paths are enough to show an explosive forecast. */
const TRIAL = { horizon: 10, paths: 200 };

/** What the figures of a model's next `steps` are judged against. */
export function evidenceOf(model: FittedModel, resolved: Resolved, steps: number): Evidence {
  const current = screenedStateOf(model);
  const pattern = patternFrom(resolved, current, steps);
  return { model: model.model, units: model.units, history: current.screened?.memory.history, pattern };
}

/** The variance of each step; for a rate model, the mean up to that step which its interval implies. */
async function variancesOf(model: FittedModel, path: Path, bands?: number): Promise<number[]> {
  if (path.target === 'variance') return path.variance;
  const z = await normalQuantile((1 + (bands ?? RATE_COVERAGE)) / 2);
  const earlier = rowsHalted(screenedStateOf(model));
  return path.upper.map(
    (upper, i) => ((returnFactor(model) * ln(upper / path.lower[i])) / (2 * z)) ** 2 / (earlier + i + 1),
  );
}

/** For each step of a forecast, a warning if it is implausible. `times` name the steps. */
export async function judgeSteps(
  model: FittedModel,
  resolved: Resolved,
  path: Path,
  { bands, times }: { bands?: number; times?: string[] } = {},
): Promise<(Warning | undefined)[]> {
  const variances = await variancesOf(model, path, bands);
  const evidence = evidenceOf(model, resolved, variances.length);
  const { lastPrice, screened } = model.sample;
  // While the screen is undecided on the last rows, the last price may be wrong, so nothing is measured from it.
  const from = screened?.pending ? undefined : lastPrice;
  const halted = rowsHalted(screenedStateOf(model));
  return variances.map((variance, i) => {
    let fault = varianceFault(variance, i + 1, evidence);
    if (path.target === 'rate' && from) fault ??= priceFault(path.value[i], from, halted + i + 1, evidence);
    return fault === undefined ? undefined : implausible(`At step ${i + 1},`, fault, evidence, times?.[i]);
  });
}

async function trialPath(
  model: FittedModel,
  resolved: Resolved,
  context: Context,
): Promise<Path | undefined> {
  if (model.status === 'failed') return undefined;
  try {
    return await pathFrom(resolved, screenedStateOf(model), { ...quiet(context), ...TRIAL });
  } catch (error) {
    // A forecast that is asked for will give this error itself.
    if (isInputError(error)) return undefined;
    throw error;
  }
}

/** The volatility that a model expects of the next period, or 0 if it has no forecast. */
export async function nextVolatility(
  model: FittedModel,
  resolved: Resolved,
  context: Context,
): Promise<number> {
  const path = await trialPath(model, resolved, context);
  const volatility = path ? Math.sqrt((await variancesOf(model, path))[0]) : 0;
  return Number.isFinite(volatility) ? volatility : 0;
}

/** The model with its `warnings` worked out afresh. `temporary` are those that hold only until its next rows. */
export async function withWarnings(
  model: FittedModel,
  resolved: Resolved,
  temporary: Warning[],
  context: Context,
): Promise<FittedModel> {
  const { screened, doubts = [], intraday, lastPrice, lastLevel, fingerprint } = model.sample;
  const priced = (lastPrice ?? lastLevel) !== undefined;
  const blocks = priced ? [] : fingerprint?.squares.slice(0, -1).map((sum) => sum / fingerprint.span);
  const found = screened ? findingsText(screened.memory, { intraday, priced, blocks }).warnings : [];
  const path = await trialPath(model, resolved, context);
  const steps = path ? await judgeSteps(model, resolved, path) : [];
  const judged = steps.filter((warning) => warning !== undefined).slice(0, 1);
  return { ...model, warnings: distinct([...judged, ...doubts, ...found, ...temporary]) };
}
