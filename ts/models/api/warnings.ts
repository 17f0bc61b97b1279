/** A fitted model's warnings: what the screen found in its rows, and what the judge makes of its forecasts. */
import { isInputError } from '../../base/errors.js';
import { ln } from '../../base/math.js';
import { distinct, type Warning } from '../../base/warnings.js';
import { type Context, quiet } from '../../engine/context.js';
import { normalQuantile } from '../../engine/numerics.js';
import { findingsText } from '../../series/screen/wording.js';
import { type FittedModel, positionOf, returnFactor } from './fitted.js';
import { RATE_COVERAGE, type Path } from '../forecaster.js';
import { type Evidence, implausible, priceFault, varianceFault } from '../shared/judge.js';
import { pathFrom, patternFrom, rowsHalted } from '../shared/resumption.js';
import type { Resolved } from '../resolve.js';

/** A model is judged on the default horizon. Where that is simulated, few paths show a runaway as well as many. */
const TRIAL = { horizon: 10, paths: 200 };

/** What the figures of a model's next `steps` are judged against. */
export function evidenceOf(model: FittedModel, resolved: Resolved, steps: number): Evidence {
  const position = positionOf(model);
  const pattern = patternFrom(resolved, position, steps);
  return { model: model.model, units: model.units, history: position.screened?.memory.history, pattern };
}

/** The variance of each step; for a rate model, the mean up to that step which its interval implies. */
async function variancesOf(model: FittedModel, path: Path, bands?: number): Promise<number[]> {
  if (path.target === 'variance') return path.variance;
  const reach = await normalQuantile((1 + (bands ?? RATE_COVERAGE)) / 2);
  const earlier = rowsHalted(positionOf(model));
  return path.upper.map(
    (upper, i) => ((returnFactor(model) * ln(upper / path.lower[i])) / (2 * reach)) ** 2 / (earlier + i + 1),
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
  // A last close that may have been left out is no price to measure from.
  const from = screened?.pending ? undefined : lastPrice;
  return variances.map((variance, i) => {
    const fault =
      varianceFault(variance, i + 1, evidence) ??
      (path.target === 'rate' && from
        ? priceFault(path.value[i], from, rowsHalted(positionOf(model)) + i + 1, evidence)
        : undefined);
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
    return await pathFrom(resolved, positionOf(model), { ...quiet(context), ...TRIAL });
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

/** The model with its `warnings` worked out afresh. `passing` are those that hold only until its next rows. */
export async function withWarnings(
  model: FittedModel,
  resolved: Resolved,
  passing: Warning[],
  context: Context,
): Promise<FittedModel> {
  const { screened, doubts = [], intraday, lastPrice, fingerprint } = model.sample;
  const priced = lastPrice !== undefined;
  const blocks = priced ? [] : fingerprint?.squares.slice(0, -1).map((sum) => sum / fingerprint.span);
  const found = screened ? findingsText(screened.memory, { intraday, priced, blocks }).warnings : [];
  const path = await trialPath(model, resolved, context);
  const steps = path ? await judgeSteps(model, resolved, path) : [];
  const judged = steps.filter((warning) => warning !== undefined).slice(0, 1);
  return { ...model, warnings: distinct([...judged, ...doubts, ...found, ...passing]) };
}
